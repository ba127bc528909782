import { firstIndexWhere } from '../../log/binary-search.ts';
import { lastSeqOf } from '../../log/chunk.ts';
import type { Gap } from '../../protocol.ts';

const SMALLEST_MARGIN = 4096;

/**
 * The sequence numbers of the rows in a view, in order. It grows at both ends: at the end as lines
 * arrive, and at the start as a search works its way back.
 */
export class RowIndex {
  private store = new Float64Array(0);
  private start = 0;
  private end = 0;

  get length(): number {
    return this.end - this.start;
  }

  slice(from: number, to: number): Float64Array {
    return this.store.subarray(this.start, this.end).subarray(from, to);
  }

  /** The place of the first row at or after `seq`. */
  indexOf(seq: number): number {
    return firstIndexWhere(this.slice(0, this.length), (each) => each >= seq);
  }

  /** The rows within a range. */
  within(range: Gap): Float64Array {
    return this.slice(this.indexOf(range.seq), this.indexOf(lastSeqOf(range) + 1));
  }

  /** Puts `seqs` in the place of the rows within a range. It moves the shorter side, so either end is quick. */
  replace(range: Gap, seqs: number[]): void {
    if (Math.min(this.start, this.store.length - this.end) < seqs.length) this.grow(seqs.length);
    const { store, start, end } = this;
    const placeOf = (seq: number): number =>
      seq <= (store[start] ?? 0)
        ? start
        : seq > (store[end - 1] ?? 0)
          ? end
          : start + this.indexOf(seq);
    const [from, to] = [placeOf(range.seq), placeOf(lastSeqOf(range) + 1)];
    const added = seqs.length - (to - from);
    if (from - start < end - to) {
      store.copyWithin((this.start -= added), start, from);
      store.set(seqs, from - added);
    } else {
      store.copyWithin(to + added, to, end);
      store.set(seqs, from);
      this.end += added;
    }
  }

  /** Drops the rows in `ranges`, which are in order. */
  remove(ranges: Gap[]): void {
    let kept = this.start;
    let next = 0;
    for (const seq of this.slice(0, this.length)) {
      let range = ranges[next];
      while (range && lastSeqOf(range) < seq) range = ranges[++next];
      if (!range || seq < range.seq) this.store[kept++] = seq;
    }
    this.end = kept;
  }

  private grow(needed: number): void {
    const rows = this.slice(0, this.length);
    const margin = Math.max(needed, SMALLEST_MARGIN, rows.length >> 1);
    this.store = new Float64Array(rows.length + 2 * margin);
    this.store.set(rows, margin);
    this.start = margin;
    this.end = margin + rows.length;
  }
}
