import { firstIndexWhere } from '../binary-search.ts';
import { lastSeqOf } from '../log/chunk.ts';
import type { Gap } from '../protocol.ts';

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

  append(seqs: number[]): void {
    if (this.end + seqs.length > this.store.length) this.grow(seqs.length);
    this.store.set(seqs, this.end);
    this.end += seqs.length;
  }

  prepend(seqs: number[]): void {
    if (this.start < seqs.length) this.grow(seqs.length);
    this.start -= seqs.length;
    this.store.set(seqs, this.start);
  }

  /** Puts `seqs` in the place of the rows within a range. */
  replace(range: Gap, seqs: number[]): void {
    if (this.end + seqs.length > this.store.length) this.grow(seqs.length);
    const from = this.start + this.indexOf(range.seq);
    const to = this.start + this.indexOf(lastSeqOf(range) + 1);
    this.store.copyWithin(from + seqs.length, to, this.end);
    this.store.set(seqs, from);
    this.end += from + seqs.length - to;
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
