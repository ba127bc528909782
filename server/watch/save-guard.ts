import type { Stats } from 'node:fs';
import { beginPending } from './pending-changes.ts';

/** How long a file that has been emptied has to get its new contents. */
const REFILL_MS = 1000;

/**
 * Saving in place empties a file, and then fills it. This holds back the change in between, so that
 * nothing runs on a file that is half saved. A file that was empty already is not held back.
 */
export class SaveGuard {
  private readonly empty = new Set<string>();
  private readonly held = new Map<string, { timer: NodeJS.Timeout; endPending(): void }>();

  /** Notes how a file now stands, or that it is gone, in place of any change that was held back. */
  settle(path: string, stats?: Stats): void {
    clearTimeout(this.held.get(path)?.timer);
    this.held.get(path)?.endPending();
    this.held.delete(path);
    if (stats?.size === 0) this.empty.add(path);
    else this.empty.delete(path);
  }

  changed(path: string, stats: Stats | undefined, report: () => void): void {
    const release = (): void => {
      this.settle(path, stats);
      report();
    };
    if (stats?.size !== 0 || this.empty.has(path)) release();
    else if (!this.held.has(path))
      this.held.set(path, { timer: setTimeout(release, REFILL_MS), endPending: beginPending() });
  }

  cancel(): void {
    for (const path of this.held.keys()) this.settle(path);
  }
}
