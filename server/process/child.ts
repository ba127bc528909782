import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import type { Ending } from './ending.ts';

/** The id of a child that has just been spawned. If it could not be, this throws the reason. */
export async function pidOf(child: ChildProcess): Promise<number> {
  if (child.pid === undefined) throw (await once(child, 'error'))[0];
  return child.pid;
}

export function endingOf(child: ChildProcess): Promise<Ending> {
  return new Promise((resolve) => {
    child.once('exit', (code, signal) => {
      if (signal) resolve({ kind: 'signalled', signal: constants.signals[signal] });
      else resolve({ kind: 'exited', code: code ?? 1 });
    });
  });
}
