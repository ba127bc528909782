import { Miner } from '../patterns/miner.ts';

import type { Selection } from './selection.ts';

/** Older lines than these would change the counts, and hardly the patterns. */
const MAX_OLDER_LINES = 200_000;
const STEP_LINES = 100;

/** Feeds a selection's rows to a miner in steps: new ones as they come, and older ones backwards. */
export class PatternWalk {
  readonly miner = new Miner();
  private oldest: number;
  private newest: number;
  private olderLines = 0;

  /** `from` is the line to start beside; by default, the last. */
  constructor(
    private readonly selection: Selection,
    from = selection.digests.buffer.newest,
  ) {
    [this.oldest, this.newest] = [from + 1, from];
  }

  get isComplete(): boolean {
    const { newer, older } = this.next();
    return newer.length + older.length === 0;
  }

  step(): void {
    const { newer, older } = this.next();
    this.newest = newer.at(-1) ?? this.newest;
    this.oldest = older[0] ?? this.oldest;
    this.olderLines += older.length;
    const { digests } = this.selection;
    for (const seq of [...newer, ...older]) {
      const chunk = digests.buffer.chunkOf(seq);
      if (!chunk || chunk.stream === 'event') continue;
      this.miner.add(chunk.source, digests.shownAt(chunk, seq).lines[0] ?? '');
    }
  }

  private next(): { newer: Float64Array; older: Float64Array } {
    const { index } = this.selection;
    const [from, to] = [index.indexOf(this.newest + 1), index.indexOf(this.oldest)];
    const room = this.olderLines < MAX_OLDER_LINES ? STEP_LINES : 0;
    return {
      newer: index.slice(from, from + STEP_LINES),
      older: index.slice(Math.max(0, to - room), to),
    };
  }
}
