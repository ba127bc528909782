// Processes and idle connections stop short of the limit on open files. What they leave is for
// Jaffle's own work: writing history, loading code, answering its owner and stopping the project.
import { setTimeout as sleep } from 'node:timers/promises';
import { countFreeDescriptors } from './descriptors.ts';

/** How many descriptors have to be free for each kind of work to begin. */
const FREE_NEEDED = {
  /** Whatever holds descriptors for a whole run. */
  source: 44,
  /** What a run needs once it has begun, such as a probe. It must not wait behind other runs. */
  errand: 24,
  /** Node reads the modules of a package many at a time. */
  code: 20,
};

export type Work = keyof typeof FREE_NEEDED;

/**
 * How many of the descriptors that sources leave free are for the dashboard: two browsers' worth of
 * connections.
 */
export const CONNECTION_SHARE = 12;

const POLL_MS = 100;

/** Counting is slow with many open, so an estimate serves while it is recent and far from the limit. */
const ESTIMATE = { lastsMs: 1000, atLeast: 128, costOfWork: 8 };
let estimate = { free: 0, at: 0 };

/** The dashboard's connections, of which the idle ones give way to other work. */
export interface Connections {
  readonly count: number;
  /** Closes the one that has been idle longest, and gives false if none can be spared. */
  closeOne(): boolean;
}

let connections: Connections | undefined;

export function shareDescriptorsWith(open: Connections): void {
  connections = open;
}

/** How many descriptors are free beyond what the work needs. Idle connections are closed to make room. */
export function roomFor(work: Work): number {
  const isRecent = performance.now() - estimate.at < ESTIMATE.lastsMs;
  if (work !== 'code' && isRecent && estimate.free > ESTIMATE.atLeast)
    estimate.free -= ESTIMATE.costOfWork;
  else estimate = { free: countFreeDescriptors(), at: performance.now() };

  const shared = work === 'source' ? Math.min(connections?.count ?? 0, CONNECTION_SHARE) : 0;
  let room = estimate.free + shared - FREE_NEEDED[work];
  while (room < 0 && connections?.closeOne()) room++;
  return room;
}

export const hasRoomFor = (work: Work): boolean => roomFor(work) >= 0;

const polls = new Map<Work, Promise<void>>();

/** Resolves after a pause, once there is room. All who wait for one kind of work share one poll. */
export function nextRoomFor(work: Work): Promise<void> {
  const poll = async (): Promise<void> => {
    do await sleep(POLL_MS);
    while (!hasRoomFor(work));
    polls.delete(work);
  };
  const polling = polls.get(work) ?? poll();
  polls.set(work, polling);
  return polling;
}

/** Runs an `import()` once it can succeed, because Node never tries a failed module again. */
export async function importWhenPossible<T>(load: () => Promise<T>): Promise<T> {
  if (!hasRoomFor('code')) await nextRoomFor('code');
  return load();
}
