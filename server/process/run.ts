import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/errors.ts';
import { aborted } from './aborted.ts';
import type { Ending } from './ending.ts';
import { after, signalGroup, stopGroup, waitUntilEmpty } from './group.ts';
import { Guardian } from './guardian.ts';
import { LaunchError, type Launch, type Leader, type OnOutput } from './launch.ts';
import { spawnOnPipes } from './pipes.ts';
import { spawnOnPty } from './pty.ts';

/** After the leader exits, the rest of its pipeline has this long to finish or to detach. */
export const STRAGGLER_GRACE_MS = 250;

/** After its group is empty, the leader's exit is only a matter of being told. */
const EXIT_NOTICE_MS = 2000;

export interface RunOptions {
  guardian: Guardian;
  /** Asks it to stop, with its stop signal and then SIGKILL. */
  stop: AbortSignal;
  /** Cuts the wait before SIGKILL short. */
  hurry: AbortSignal;
  onSpawn?(leader: Leader): void;
  onOutput: OnOutput;
}

export interface RunResult {
  ending: Ending;
  /** Something outlasted the stop timeout. */
  killed: boolean;
}

/** Runs a command to its end: until its whole group is gone and all its output is delivered. */
export async function run(launch: Launch, options: RunOptions): Promise<RunResult> {
  const { guardian, stop, hurry } = options;
  let leader: Leader;
  try {
    leader = await (launch.tty ? spawnOnPty : spawnOnPipes)(launch, options.onOutput);
  } catch (error) {
    const code = error instanceof LaunchError ? error.exitCode : 1;
    return { ending: { kind: 'unstartable', reason: messageOf(error), code }, killed: false };
  }

  const group = leader.pid;
  const release = (leader.terminal === undefined ? guardian : new Guardian(leader.terminal)).guard(
    group,
  );
  options.onSpawn?.(leader);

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
  leader.drain();
  release();
  return { ending, killed };
}
