// This folder runs one command until its whole process group is gone. Start with `run`, here: it
// spawns the command on pipes (`fifos.ts`, `sockets.ts`) or a terminal (`pty.ts`), and stops it
// with `group.ts`. `guardian.ts` stops the children if the server dies, and `ssh/` runs a command
// on another machine. The other files support those, and ask the system about processes, ports and
// free descriptors.

import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/wording/errors.ts';
import { aborted } from './aborted.ts';
import { OWN_LIMIT_REACHED } from './descriptors.ts';
import type { Ending } from './ending.ts';
import { spawnOnFifos } from './fifos.ts';
import { after, signalGroup, stopGroup, waitUntilEmpty } from './group.ts';
import { Guardian } from './guardian.ts';
import { LaunchError, type Launch, type Leader, type OnOutput } from './launch.ts';
import { platform } from './platform.ts';
import { spawnOnPty } from './pty.ts';
import { spawnOnSockets } from './sockets.ts';
import { startWhenPossible } from './start-queue.ts';

/** After the leader exits, the rest of its pipeline has this long to finish or to detach. */
export const STRAGGLER_GRACE_MS = 250;

/** How long to wait for the leader's exit to be reported, once its group has been stopped. */
const EXIT_NOTICE_MS = 2000;

export interface RunOptions {
  guardian: Guardian;
  /** Aborted to stop the command, with its stop signal and then SIGKILL. */
  stop: AbortSignal;
  /** Cuts the wait before SIGKILL short. */
  hurry: AbortSignal;
  /**
   * Called with the reason if the run has to wait for file descriptors. A run without this
   * callback, such as a probe, is assumed to serve another run, and may use some of the reserved
   * descriptors.
   */
  onShortage?(description: string): void;
  onSpawn?(leader: Leader): void;
  onOutput: OnOutput;
}

export interface RunResult {
  ending: Ending;
  /** Whether any process had to be ended with SIGKILL. */
  killed: boolean;
}

interface Started {
  leader: Leader;
  /** Tells the guardian that the group is gone. */
  release(): void;
}

function start(launch: Launch, { guardian, onOutput, onSpawn }: RunOptions): Promise<Started> {
  const spawnOnPipes = platform.usesFifos ? spawnOnFifos : spawnOnSockets;
  return guardian.whileStarting(async (mark) => {
    const marked = { ...launch, env: { ...launch.env, ...mark } };
    const leader = await (launch.tty ? spawnOnPty : spawnOnPipes)(marked, onOutput);
    const release = (leader.terminal ? new Guardian(leader.terminal) : guardian).guard(leader.pid);
    onSpawn?.(leader);
    return { leader, release };
  });
}

function unstartable(reason: string, code = 1): RunResult {
  return { ending: { kind: 'unstartable', reason, code }, killed: false };
}

/** Runs a command to its end: until its whole group is gone and all its output is delivered. */
export async function run(launch: Launch, options: RunOptions): Promise<RunResult> {
  const { stop, hurry, onShortage } = options;
  const work = onShortage ? 'source' : 'errand';
  let started: Started | undefined;
  try {
    started = await startWhenPossible(() => start(launch, options), { work, stop, onShortage });
  } catch (error) {
    return unstartable(messageOf(error), error instanceof LaunchError ? error.exitCode : 1);
  }
  if (!started) return unstartable(OWN_LIMIT_REACHED);

  const { leader, release } = started;
  const group = leader.pid;
  let exited = false;
  const exit = leader.exited.finally(() => (exited = true));
  await Promise.race([exit, aborted(stop)]);
  // A terminal's first process makes its group itself, a moment after it is forked.
  while (!exited && launch.tty && !signalGroup(group, 0)) await sleep(1);
  const lingered = after(STRAGGLER_GRACE_MS);
  if (exited) await waitUntilEmpty([group], () => stop.aborted || lingered());

  const killed = await stopGroup(group, launch.stop, hurry);
  const unkillable: Ending = { kind: 'signalled', signal: 9 };
  const ending = await Promise.race([exit, sleep(EXIT_NOTICE_MS, unkillable, { ref: false })]);
  await leader.drain();
  release();
  return { ending, killed };
}
