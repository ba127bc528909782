// This folder runs commands on another machine, which needs only `sh`. Start with `SshConnection`,
// here: one login that runs `keeper.sh`, the script that stops the commands when told to or when
// our heartbeat ends. `run-remotely.ts` runs each command as a further session of that login, from
// a script that `script.ts` writes. `arguments.ts` builds ssh's command lines, `logins.ts` queues
// logins, and `failures.ts` explains a failed one.

import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { pidOf } from '../child.ts';
import { OWN_LIMIT_REACHED, withSpareDescriptors } from '../descriptors.ts';
import { signalGroup } from '../group.ts';
import type { Guardian } from '../guardian.ts';
import { programsNamed } from '../programs.ts';
import { startWhenPossible } from '../start-queue.ts';
import { masterArguments, sessionArguments, type ConnectionSpec } from './arguments.ts';
import { ConnectionError, explainFailure } from './failures.ts';
import keeper from './keeper.sh?raw';

const HEARTBEAT_MS = 2000;

/** How long the keeper has to tidy up once its input has ended. */
const FAREWELL_MS = 3000;

/**
 * Extra time for a login to finish. ssh's own timeout covers only the first exchange, and a login
 * can hang after it.
 */
const LOGIN_MS = 5000;

const sshEnvironment = (): NodeJS.ProcessEnv => ({ ...process.env, SSH_ASKPASS_REQUIRE: 'never' });

/** Removes a private folder. A failure, as for lack of a descriptor, leaves only litter. */
function discard(folder: string): void {
  try {
    withSpareDescriptors(() => rmSync(folder, { recursive: true, force: true }));
  } catch {
    // The system clears its temporary folder in time.
  }
}

/** One login to another machine. All sessions of a run share it, so it is checked and paid for once. */
export class SshConnection {
  /** The keeper's folder on the other machine. */
  folder = '';
  readonly env = sshEnvironment();
  readonly closed: Promise<unknown>;
  private readonly news = new EventEmitter();
  private stderr = '';
  readonly forwardingRefused = once(this.news, 'forwarding refused');

  private constructor(
    private readonly spec: ConnectionSpec,
    private readonly master: ChildProcessWithoutNullStreams,
    private readonly socket: string,
    onClosed: () => void,
  ) {
    master.stdin.on('error', () => undefined);
    master.stderr.on('data', (bytes) => {
      this.stderr = (this.stderr + bytes).slice(-10_000);
      if (this.folder && this.stderr.includes('administratively prohibited'))
        this.news.emit('forwarding refused');
    });
    createInterface({ input: master.stdout }).on('line', (line) => {
      const [, subject, value] = /^(\S+ \S+) (.*)/.exec(line) ?? [];
      if (subject) this.news.emit(subject, value);
    });
    const heartbeat = setInterval(() => this.folder && this.send(': >"$dir/beat"'), HEARTBEAT_MS);
    this.closed = new Promise((resolve) =>
      master.once('close', resolve).once('error', resolve),
    ).then(() => {
      clearInterval(heartbeat);
      onClosed();
    });
    master.once('exit', () => this.kill());
  }

  private static async start(
    spec: ConnectionSpec,
    guardian: Guardian,
    mark: NodeJS.ProcessEnv,
  ): Promise<{ connection: SshConnection; keys: string }> {
    const local = mkdtempSync(join(tmpdir(), 'jaffle-'));
    const [keys, socket] = [join(local, 'keys'), join(local, 's')];
    try {
      mkdirSync(keys);
      // With no terminal of its own, neither it nor an ssh that it starts can ask for anything.
      const master = spawn('ssh', masterArguments(spec, keys, socket), {
        env: { ...sshEnvironment(), ...mark },
        detached: true,
      });
      const release = guardian.guard(await pidOf(master));
      const connection = new SshConnection(spec, master, socket, () => {
        release();
        discard(local);
      });
      return { connection, keys };
    } catch (error) {
      discard(local);
      throw error;
    }
  }

  /**
   * Logs in and starts the keeper. `onShortage` is called with the reason if the login has to wait
   * for file descriptors.
   */
  static async open(
    spec: ConnectionSpec,
    guardian: Guardian,
    stop: AbortSignal,
    onShortage?: (description: string) => void,
  ): Promise<SshConnection> {
    if (programsNamed('ssh', '.', process.env.PATH ?? '').length === 0) {
      throw new ConnectionError('there is no ssh on PATH. Install the OpenSSH client', true);
    }
    if (stop.aborted) throw new ConnectionError('it was stopped', true);
    const started = await startWhenPossible(
      () => guardian.whileStarting((mark) => SshConnection.start(spec, guardian, mark)),
      { work: 'source', stop, onShortage },
    );
    if (!started) throw new ConnectionError(OWN_LIMIT_REACHED, true);
    const { connection, keys } = started;
    // The braces make the shell read the whole script before it runs any of it.
    connection.send(`{\n${keeper}\n}`);
    const limitMs = spec.timeoutMs * (spec.bastion ? 2 : 1) + LOGIN_MS;
    const folder = await Promise.race([
      connection.hear('jaffle-keeper folder'),
      sleep(limitMs, null, { signal: stop, ref: false }).catch(() => null),
    ]);
    discard(keys);
    if (folder) return Object.assign(connection, { folder });

    connection.kill();
    await connection.closed;
    throw explainFailure(
      folder === null ? 'the login did not finish in time' : connection.stderr,
      spec,
    );
  }

  /** Has the keeper's shell run a command. */
  send(command: string): void {
    this.master.stdin.write(`${command}\n`);
  }

  /**
   * Resolves to the value in the keeper's next line on a subject, such as "3 exited", or to
   * undefined if the connection ends first.
   */
  hear(subject: string): Promise<string | undefined> {
    return Promise.race([
      once(this.news, subject).then(([value]) => String(value)),
      this.closed.then(() => undefined),
    ]);
  }

  /** The command line of a further session. */
  session(flags: string[], command?: string): string[] {
    return [
      'ssh',
      ...sessionArguments(this.socket),
      ...flags,
      '--',
      this.spec.host,
      ...(command ? [command] : []),
    ];
  }

  /** A connection to a port of the other machine's own loopback. */
  async dial(port: number, signal: AbortSignal): Promise<Duplex> {
    const [program = '', ...args] = this.session(['-v', '-W', `localhost:${port}`]);
    const child = spawn(program, args, { env: this.env, signal });
    if (child.pid === undefined) await pidOf(child);
    const stream = Duplex.from({ readable: child.stdout, writable: child.stdin }).on(
      'error',
      () => undefined,
    );
    stream.once('close', () => child.kill());
    return new Promise((resolve, reject) => {
      // ssh has no other way to say that the far end has accepted.
      createInterface({ input: child.stderr }).on(
        'line',
        (line) => line.includes('master session id') && resolve(stream),
      );
      child.once('error', reject).once('close', () => reject(new Error('connection refused')));
    });
  }

  async close(): Promise<void> {
    this.master.stdin.end();
    await Promise.race([this.closed, sleep(FAREWELL_MS, undefined, { ref: false })]);
    this.kill();
    await this.closed;
  }

  /** Kills the login's ssh, and with it any ssh to a bastion, which is in the same group. */
  kill(): void {
    const { pid, stdout, stderr } = this.master;
    if (pid && !(stdout.closed && stderr.closed)) signalGroup(pid, 'SIGKILL');
  }
}
