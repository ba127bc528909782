import { relative, resolve } from 'node:path';
import type { CommandSpec, ReadySpec, StopSpec } from '../../config/specs/source-spec.ts';
import { formatSeconds } from '../../../shared/wording/format.ts';
import { Capture } from '../../feed/capture/capture.ts';
import { decodingWithNote } from '../../feed/capture/transcoder.ts';
import { aborted } from '../../process/aborted.ts';
import { describeEnding, exitCodeOf, type Ending } from '../../process/ending.ts';
import { capturesOutput, withOutputDefaults } from '../../process/environment.ts';
import type { Launch, OnOutput } from '../../process/launch.ts';
import { run } from '../../process/run.ts';
import { shellHint } from '../../process/shell-hint.ts';
import { Daemon } from './daemon.ts';
import type { Dial } from '../readiness/network-probes.ts';
import { PortHolder } from '../readiness/port-holders.ts';
import { Probing } from '../readiness/probing.ts';
import { Readiness } from '../readiness/readiness.ts';
import { reportShortage } from './report-shortage.ts';
import type { RunContext } from './run-context.ts';
import type { Outcome } from '../state-machine.ts';
import { tryStopCommand, type Stoppable } from './stop-command.ts';

/**
 * The most bytes of file names that a job is given: half of what macOS allows for arguments and
 * environment together.
 */
const MAX_ARGUMENT_BYTES = 512 * 1024;

/** How to run commands and reach ports, on this machine or over ssh. */
export interface Runner {
  run: typeof run;
  dial?: Dial;
}

/** One run of a process or a job. */
export function runCommand(
  spec: CommandSpec,
  context: RunContext,
  runner: Runner = { run },
): Promise<Outcome> {
  return new CommandRun(spec, context, runner).toEnd();
}

class CommandRun {
  private readonly launch: Launch;
  private readonly probing: Probing;
  private holders: PortHolder[] = [];
  /** Aborted when the run or its probes give up, so that each ends the other. */
  private readonly over = new AbortController();

  constructor(
    private readonly spec: CommandSpec,
    private readonly context: RunContext,
    private readonly runner: Runner,
  ) {
    const latestStop = (): StopSpec => this.stop;
    this.launch = {
      ...spec.launch,
      env: withOutputDefaults(
        spec.launch.env,
        context.color && !capturesOutput(spec.launch.command),
      ),
      args: argumentsFor(spec, context),
      get stop() {
        return latestStop();
      },
    };
    this.probing = new Probing(spec.name, context, (ready) => this.readinessFor(ready));
  }

  /**
   * How to stop the run. This is read only at that moment, so a reload can change it until then.
   */
  private get stop(): StopSpec {
    const latest = this.context.latestSpec();
    return 'stop' in latest ? latest.stop : this.spec.stop;
  }

  async toEnd(): Promise<Outcome> {
    const { spec, context, over } = this;
    this.holders = await PortHolder.of(spec, context.neighbors);
    for (const { port, name } of this.holders)
      context.note(
        `port ${port} is in use already, by ${name}. Stop that, or choose another port`,
        'warning',
      );
    await this.probing.prepare();
    void aborted(context.stop).then(() => over.abort());

    const { ending, probed } = await this.runInForeground();
    const isDaemon =
      spec.kind === 'process' &&
      this.stop.command &&
      exitCodeOf(ending) === 0 &&
      !over.signal.aborted;
    const lost = isDaemon ? await this.runInBackground(probed) : undefined;
    over.abort();
    const { command, cwd, connection } = spec.launch;
    const hint = (code: number): string =>
      shellHint(code, { command, cwd: connection ? undefined : cwd });
    return (
      (await probed) ??
      lost ?? { exitCode: exitCodeOf(ending), description: describeEnding(ending, hint) }
    );
  }

  /** Runs the command until its process group is gone. `probed` gives a failure if it was not ready in time. */
  private async runInForeground(): Promise<{
    ending: Ending;
    probed?: Promise<Outcome | undefined>;
  }> {
    const { spec, context, launch, over } = this;
    const { feed, guardian, hurry, note } = context;
    const captures = this.capture(launch.tty, this.probing);
    const [signal, ended] = [new AbortController(), new AbortController()];
    let probed: Promise<Outcome | undefined> | undefined;
    const stopped = Promise.race([aborted(over.signal), aborted(ended.signal)]).then(async () => {
      const isRunning = probed && !ended.signal.aborted;
      const trouble = isRunning && (await this.tryStopCommand(() => aborted(ended.signal)));
      if (trouble && !ended.signal.aborted)
        note(`${trouble}, so it gets ${this.stop.signal}`, 'warning');
      signal.abort();
    });

    const { ending, killed } = await this.runner.run(launch, {
      guardian,
      hurry,
      stop: signal.signal,
      onShortage: reportShortage(context),
      onOutput(stream, bytes) {
        captures[stream].write(bytes);
        context.echo(bytes);
        return feed.isOutrunningUs();
      },
      onSpawn: (leader) => {
        const { connection } = spec.launch;
        const where = connection ? `on ${connection.host}` : `with pid ${leader.pid}`;
        note(`started ${where}${spec.port ? ` on port ${spec.port}` : ''}`);
        context.spawned(leader);
        probed = this.probing.run(over);
      },
    });
    captures.stdout.end();
    captures.stderr.end();
    ended.abort();
    await stopped;
    const { signal: name, timeoutMs } = this.stop;
    if (killed && !hurry.aborted && name !== 'SIGKILL')
      note(`killed, as ${name} had not ended it in ${formatSeconds(timeoutMs)}`, 'warning');
    return { ending, probed };
  }

  /**
   * Keeps the run open for a daemon that the command has left behind. Returns a failure if the
   * daemon ends without being asked to.
   */
  private async runInBackground(
    probed: Promise<unknown> | undefined,
  ): Promise<Outcome | undefined> {
    const { context, over } = this;
    context.detached();
    context.note('its command has ended, so it is taken to run in the background');
    await probed;
    const latest = context.latestSpec();
    const daemon = new Daemon('ready' in latest ? latest.ready : undefined, (ready) =>
      this.readinessFor(ready),
    );
    await daemon.whenGone(over.signal, 'whileRunning');
    if (!over.signal.aborted)
      return { exitCode: 1, description: 'failed: it no longer answers its ready probe' };

    const trouble = await this.tryStopCommand(
      async (stop) => daemon.canBeSeen && daemon.whenGone(stop, 'whileStopping'),
    );
    if (trouble)
      context.note(`${trouble}. No signal reaches a daemon, so it may still be running`, 'warning');
    return undefined;
  }

  private tryStopCommand(whenGone: Stoppable['whenGone']): Promise<string | undefined> {
    const runAside: Stoppable['runAside'] = async (command, stop) => {
      const captures = this.capture(false);
      const ending = await this.runAside(command, stop, (stream, bytes) =>
        captures[stream].write(bytes),
      );
      captures.stdout.end();
      captures.stderr.end();
      return ending;
    };
    return tryStopCommand(
      { stop: this.stop, holders: this.holders, runAside, whenGone },
      this.context,
    );
  }

  private readinessFor(ready: ReadySpec): Promise<Readiness> {
    return Readiness.create(
      ready,
      this.holders,
      (command, stop) => this.runAside(command, stop),
      this.runner.dial,
    );
  }

  /** Runs a probe or a stop command, in the run's folder and environment. */
  private async runAside(
    command: string | string[],
    stop: AbortSignal,
    onOutput: OnOutput = () => undefined,
  ): Promise<Ending> {
    const { guardian, hurry } = this.context;
    const launch: Launch = {
      ...this.launch,
      command,
      args: [],
      tty: false,
      stop: { signal: 'SIGKILL', timeoutMs: 0 },
    };
    return (await this.runner.run(launch, { guardian, hurry, stop, onOutput })).ending;
  }

  private capture(isTerminal: boolean, reader?: Probing): Record<'stdout' | 'stderr', Capture> {
    const { feed, note } = this.context;
    const decoding = decodingWithNote(this.spec.launch.encoding, 'attribute', (text) =>
      note(text, 'warning'),
    );
    const capture = (stream: 'stdout' | 'stderr'): Capture =>
      new Capture(feed, { source: this.spec.name, stream }, { isTerminal, reader, decoding });
    return { stdout: capture('stdout'), stderr: capture('stderr') };
  }
}

function argumentsFor({ watch, launch }: CommandSpec, { request, note }: RunContext): string[] {
  const args = request.targets
    .map((target) =>
      launch.connection ? target : relative(launch.cwd, resolve(watch?.directory ?? '', target)),
    )
    // A file's name must not pass for an option.
    .map((path) => (path.startsWith('-') ? `./${path}` : path));
  if (Buffer.byteLength(args.join(' ')) <= MAX_ARGUMENT_BYTES) return args;
  note(`${args.length} files are too many for one command line, so it gets none`, 'warning');
  return [];
}
