import { Miner } from '../patterns/miner.ts';
import type { LogPattern } from '../patterns/pattern.ts';
import { RecordText } from '../records/record-text.ts';
import { RANK, REWRITTEN } from './digests.ts';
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
    for (const seq of [...newer, ...older]) this.add(seq);
  }

  /** Gives the miner the record that begins at a line, unless that is one of our own notes. */
  add(seq: number): LogPattern | undefined {
    const { digests } = this.selection;
    const chunk = digests.buffer.chunkOf(seq);
    if (!chunk || chunk.stream === 'event') return undefined;
    const mark = digests.of(chunk).marks[seq - chunk.seq] ?? 0;
    const text = digests.shownAt(chunk, seq);
    const written = mark & REWRITTEN ? digests.recordAt(seq)?.record.lines : undefined;
    const original = written ? new RecordText(written, text.inHouse) : text;
    return this.miner.add({ origin: chunk, rank: mark & RANK, text, original });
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
