import { setTimeout as sleep } from 'node:timers/promises';
import { aborted } from '../aborted.ts';
import type { Ending } from '../ending.ts';
import type { Launch } from '../launch.ts';
import { run, STRAGGLER_GRACE_MS, type RunOptions, type RunResult } from '../run.ts';
import { quote } from './arguments.ts';
import type { SshConnection } from './connection.ts';
import { runScript } from './script.ts';

/** Beyond the stop timeout, how long the other machine has to answer before the connection is cut. */
const ANSWER_MS = 3000;

/** How long the last output has to arrive, once the remote processes have ended. */
const LAST_OUTPUT_MS = 5000;

let runs = 0;

const pause = (milliseconds: number): Promise<undefined> =>
  sleep(milliseconds, undefined, { ref: false });

function endingOf(exit: string | undefined, stopped: string | undefined, { cwd }: Launch): Ending {
  if (exit === 'nowhere')
    return {
      kind: 'unstartable',
      reason: `there is no folder ${cwd} on the other machine. Create it, or correct "cwd"`,
      code: 1,
    };
  if (exit !== undefined) return { kind: 'exited', code: Number(exit) };
  return stopped === 'killed' ? { kind: 'signalled', signal: 9 } : { kind: 'disconnected' };
}

/** Like `run`, on the other end of a connection. The local process is only the ssh that carries its input and output. */
export async function runRemotely(
  connection: SshConnection,
  launch: Launch,
  options: RunOptions,
): Promise<RunResult> {
  const id = ++runs;
  const path = quote(`${connection.folder}/${id}`);
  const written = connection.hear(`${id} script`);
  connection.send(
    `printf %s ${quote(runScript(launch, connection.folder, id))} >${path}; tell ${id} script written`,
  );
  if (!(await Promise.race([written, aborted(options.stop)])))
    return { ending: { kind: 'disconnected' }, killed: false };

  let exit: string | undefined;
  const exited = connection.hear(`${id} exited`).then((news) => (exit = news));
  const cut = new AbortController();
  const carrier = run(
    {
      command: connection.session(
        ['-q', '-e', 'none', launch.tty ? '-tt' : '-T'],
        `exec sh ${path}`,
      ),
      cwd: '/',
      env: connection.env,
      tty: launch.tty,
      stop: { signal: 'SIGKILL', timeoutMs: 0 },
    },
    // The login has waited its turn for descriptors, and this must not wait behind other logins.
    { ...options, stop: cut.signal, onShortage: undefined },
  );
  await Promise.race([
    carrier,
    aborted(options.stop),
    exited.then(() => pause(STRAGGLER_GRACE_MS)),
  ]);

  const { signal, timeoutMs } = launch.stop;
  const answer = connection.hear(`${id} ended`);
  const halt = (name: string, milliseconds: number): Promise<undefined> => {
    connection.send(
      `stop ${id} ${name.slice('SIG'.length)} ${Math.ceil(milliseconds / 100)} </dev/null &`,
    );
    return pause(milliseconds + ANSWER_MS);
  };
  const stopped = await Promise.race([
    answer,
    halt(signal, timeoutMs),
    aborted(options.hurry).then(() => halt('SIGKILL', 0)),
  ]);
  // With no answer, the connection is cut. The keeper then sees its input end, or misses our
  // heartbeat, and stops the command.
  if (!stopped) connection.kill();
  await Promise.race([carrier, pause(LAST_OUTPUT_MS)]);
  cut.abort();
  const { ending } = await carrier;
  return {
    ending: ending.kind === 'unstartable' ? ending : endingOf(exit, stopped, launch),
    killed: stopped === 'killed',
  };
}
