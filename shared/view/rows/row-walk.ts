import type { Searchable } from '../../query/searchable.ts';
import { RecordText } from '../../records/record-text.ts';
import { RANK, REWRITTEN, type Digests } from '../held/digests.ts';
import type { Selection } from '../selection.ts';

/** The most older rows that are counted. More would change the totals, but hardly the picture. */
const MAX_OLDER_ROWS = 200_000;
const STEP_ROWS = 100;

/** The record that begins at a line, unless that is one of our own notes. */
export function searchableAt(digests: Digests, seq: number): Searchable | undefined {
  const chunk = digests.buffer.chunkOf(seq);
  if (!chunk || chunk.stream === 'event') return undefined;
  const mark = digests.of(chunk).marks[seq - chunk.seq] ?? 0;
  const text = digests.shownAt(chunk, seq);
  const written = mark & REWRITTEN ? digests.recordAt(seq)?.record.lines : undefined;
  const original = written ? new RecordText(written, text.inHouse) : text;
  return { origin: chunk, rank: mark & RANK, text, original };
}

/** Gives a selection's rows to something that counts them, in steps: new ones as they come, and older ones backwards. */
export class RowWalk<Counter extends { add(record: Searchable): unknown }> {
  private oldest: number;
  private newest: number;
  private olderRows = 0;

  /** `from` is the line to start beside; by default, the last. */
  constructor(
    private readonly selection: Selection,
    readonly counter: Counter,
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
    this.olderRows += older.length;
    for (const seq of [...newer, ...older]) {
      const record = searchableAt(this.selection.digests, seq);
      if (record) this.counter.add(record);
    }
  }

  private next(): { newer: Float64Array; older: Float64Array } {
    const { index, walkedFrom } = this.selection;
    const [from, to] = [index.indexOf(this.newest + 1), index.indexOf(this.oldest)];
    // Hits from history may come before the held lines have all been searched, and wait for those.
    const floor = Math.max(
      index.indexOf(walkedFrom),
      to - (this.olderRows < MAX_OLDER_ROWS ? STEP_ROWS : 0),
    );
    return { newer: index.slice(from, from + STEP_ROWS), older: index.slice(floor, to) };
  }
}
