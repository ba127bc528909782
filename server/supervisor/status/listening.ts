import { listeners } from '../../process/listeners.ts';
import { processTable, treeOf } from '../../process/process-table.ts';
import type { Group } from './usage.ts';

/**
 * Servers open their ports soon after they start. They may close them just after an error. So the time
 * between looks is a share of the time since the last of these, which keeps an idle project idle.
 */
const INTERVAL = { askedMs: 250, shareOfAge: 1 / 3, mostMs: 60_000 };

/** The ports that whole process trees really listen on. */
export class ListeningPorts {
  /** The ports last found, by the pid of each tree's first process. */
  latest: ReadonlyMap<number, number[]> = new Map();
  /** The last ports that each tree had, even if it has none now. */
  private lastOpen: ReadonlyMap<number, number[]> = new Map();
  private lookedAt = 0;
  private looking: Promise<void> | undefined;

  /** The ports that a tree has listened on, if it now listens on none. */
  closedBy(pid: number): number[] {
    return this.latest.get(pid)?.length === 0 ? (this.lastOpen.get(pid) ?? []) : [];
  }

  /**
   * Looks for ports again if the last result is too old. `isAsked` means that a request is waiting,
   * and lowers that age.
   */
  async refresh(groups: Group[], isAsked: boolean, lastErrorAt: number): Promise<void> {
    const now = Date.now();
    const age = now - Math.max(lastErrorAt, ...groups.map(({ startedAt }) => startedAt));
    const intervalMs = isAsked
      ? INTERVAL.askedMs
      : Math.min(age * INTERVAL.shareOfAge, INTERVAL.mostMs);
    if (groups.length > 0 && now - this.lookedAt >= intervalMs)
      this.looking ??= this.look(groups).finally(() => {
        this.looking = undefined;
        this.lookedAt = Date.now();
      });
    await this.looking;
  }

  private async look(groups: Group[]): Promise<void> {
    const table = processTable();
    const trees = new Map(
      groups.map(({ pid }) => [pid, treeOf(pid, table ?? []).map((entry) => entry.pid)]),
    );
    const found = table && (await listeners([...trees.values()].flat()));
    if (!found) return;
    const portsOf = (tree: number[]): number[] =>
      [...new Set(found.filter(({ pid = 0 }) => tree.includes(pid)).map(({ port }) => port))].sort(
        (a, b) => a - b,
      );
    this.latest = new Map([...trees].map(([pid, tree]) => [pid, portsOf(tree)]));
    this.lastOpen = new Map(
      [...this.latest].map(([pid, open]) => [pid, open.length > 0 ? open : this.closedBy(pid)]),
    );
  }
}
