import { setTimeout as sleep } from 'node:timers/promises';
import { birthOf, processTable, treeOf, type ProcessEntry } from './process-table.ts';

const FIRST_POLL_MS = 4;
const SLOWEST_POLL_MS = 50;

/**
 * How long to wait after SIGKILL, which cannot end a process that is stuck in the kernel or is
 * another user's.
 */
const KILL_TIMEOUT_MS = 3000;

export interface StopPolicy {
  signal: NodeJS.Signals;
  timeoutMs: number;
  /** The first process gets the signal alone. The rest get it only once that one has gone. */
  isParentOnly?: boolean;
}

function signalProcess(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

/** Signals a process group, and returns whether it had any process to signal. */
export function signalGroup(group: number, signal: NodeJS.Signals | 0): boolean {
  return signalProcess(-group, signal);
}

function occupied(groups: number[]): number[] {
  const candidates = groups.filter((group) => signalGroup(group, 0));
  const table = candidates.length > 0 ? processTable() : [];
  // Without the table, a group of zombies cannot be told from a live one.
  return candidates.filter((group) => !table || table.some((entry) => entry.group === group));
}

/** Waits for the groups to be empty. Returns false if `giveUp` turns true first. */
export async function waitUntilEmpty(groups: number[], giveUp: () => boolean): Promise<boolean> {
  for (let delay = FIRST_POLL_MS; occupied(groups).length > 0; delay *= 2) {
    if (giveUp()) return false;
    await sleep(Math.min(delay, SLOWEST_POLL_MS));
  }
  return true;
}

export function after(milliseconds: number): () => boolean {
  const deadline = performance.now() + milliseconds;
  return () => performance.now() >= deadline;
}

/**
 * Ends a process group, and the groups that its descendants have made for themselves. Those are
 * signalled only after their parents have gone, since a parent usually passes the signal on.
 * Gives whether it came to SIGKILL. Whoever stops many groups at once can share one `table`.
 */
export async function stopGroup(
  group: number,
  policy: StopPolicy,
  hurry?: AbortSignal,
  table = processTable(),
): Promise<boolean> {
  const timedOut = after(policy.timeoutMs);
  const giveUp = (): boolean => timedOut() || hurry?.aborted === true;
  const groupsOfTree = (entries: ProcessEntry[] = []): number[] => [
    group,
    ...treeOf(group, entries).map((entry) => entry.group),
  ];
  const ask = async (groups: number[]): Promise<boolean> => {
    if (groups.length === 0) return true;
    for (const each of groups) {
      signalGroup(each, policy.signal);
      // A suspended process acts on no signal until it is continued.
      signalGroup(each, 'SIGCONT');
    }
    // Most are gone by then, and a look at once would only cost a reading of the process table.
    await sleep(FIRST_POLL_MS);
    return waitUntilEmpty(groups, giveUp);
  };

  const askLeader = async (): Promise<boolean> => {
    const isAlive = (): boolean =>
      table?.some(({ pid, birth }) => pid === group && birthOf(pid) === birth) ?? false;
    if (!policy.isParentOnly || !isAlive()) return true;
    signalProcess(group, policy.signal);
    signalGroup(group, 'SIGCONT');
    while (isAlive() && !giveUp()) await sleep(SLOWEST_POLL_MS);
    return !isAlive();
  };

  const groups = [...new Set(groupsOfTree(table))];
  const strays = groups.filter((each) => each !== group);
  if (
    (await askLeader()) &&
    (await ask(signalGroup(group, 0) ? [group] : [])) &&
    (await ask(occupied(strays)))
  )
    return false;

  const remaining = occupied([...new Set([...groups, ...groupsOfTree(processTable())])]);
  for (const each of remaining) signalGroup(each, 'SIGKILL');
  await waitUntilEmpty(remaining, after(KILL_TIMEOUT_MS));
  return true;
}
