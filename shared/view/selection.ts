import { lastSeqOf, type Chunk } from '../log/chunk.ts';
import type { UnfinishedLine } from '../protocol.ts';
import type { Pipeline } from '../rules/pipeline.ts';
import { isChunk, type Block, type LineBuffer } from './line-buffer.ts';
import { RowIndex } from './row-index.ts';
import { lineRow, type LineRow, type Row } from './rows.ts';
import type { Search } from './search.ts';

export interface Criteria {
  pipeline: Pipeline;
  search?: Search;
  /** Absent for all sources. */
  sources?: ReadonlySet<string>;
}

/** The rows that one set of criteria picks from a buffer. It is built in steps, newest lines first. */
export class Selection {
  readonly index = new RowIndex();
  /** The lines from `oldest` to `newest` have been looked at. */
  private oldest: number;
  private newest: number;
  private readonly hiddenIn = new Map<Block, number>();
  private hiddenTotal = 0;
  /** The rows last asked for, since a rule may be slow and the next frame wants mostly the same. */
  private lastRows = new Map<number, Row>();

  constructor(
    private readonly buffer: LineBuffer,
    private readonly criteria: Criteria,
  ) {
    const last = buffer.blocks.at(-1);
    this.newest = last ? lastSeqOf(last) : 0;
    this.oldest = last ? this.newest + 1 : Infinity;
  }

  /** How many lines the rules have hidden. */
  get hidden(): number {
    return this.hiddenTotal;
  }

  get isComplete(): boolean {
    return !this.nextNewer() && !this.nextOlder();
  }

  /** Looks at one more block at each end, so that a flood of new lines cannot starve a search. */
  step(): void {
    const newer = this.nextNewer();
    if (newer) {
      this.index.append(this.pick(newer));
      this.newest = lastSeqOf(newer);
      this.oldest = Math.min(this.oldest, newer.seq);
    }
    const older = this.nextOlder();
    if (older) {
      this.index.prepend(this.pick(older));
      this.oldest = older.seq;
    }
  }

  forget(evicted: Block[]): void {
    this.index.remove(evicted);
    for (const block of evicted) {
      this.hiddenTotal -= this.hiddenIn.get(block) ?? 0;
      this.hiddenIn.delete(block);
    }
  }

  rows(from: number, to: number): Row[] {
    const rows = new Map<number, Row>();
    let split: { chunk: Chunk; lines: string[] } | undefined;
    for (const seq of this.index.slice(from, to)) {
      const block = this.buffer.blocks[this.buffer.indexOf(seq)];
      let row = this.lastRows.get(seq);
      if (!row && block && isChunk(block)) {
        if (split?.chunk !== block) split = { chunk: block, lines: block.text.split('\n') };
        row = this.rowOf({ ...block, seq, text: split.lines[seq - block.seq] ?? '' });
      } else if (!row && block) {
        row = { kind: 'gap', seq, count: block.count };
      }
      if (row) rows.set(seq, row);
    }
    this.lastRows = rows;
    return [...rows.values()];
  }

  unfinishedRows(lines: UnfinishedLine[]): LineRow[] {
    const { sources, search } = this.criteria;
    return lines
      .filter(({ source }) => sources?.has(source) ?? true)
      .flatMap((line) => this.rowOf({ ...line, seq: 0 }) ?? [])
      .filter(({ spans }) => !search || spans.some(({ hit }) => hit));
  }

  private rowOf(line: Omit<Chunk, 'count'>): LineRow | undefined {
    const shown = this.criteria.pipeline.lensFor(line)(line.text);
    return shown && lineRow(line, shown, this.criteria.search);
  }

  private nextNewer(): Block | undefined {
    return this.buffer.blocks[this.buffer.indexOf(this.newest + 1)];
  }

  private nextOlder(): Block | undefined {
    return this.oldest === Infinity
      ? undefined
      : this.buffer.blocks[this.buffer.indexOf(this.oldest) - 1];
  }

  private pick(block: Block): number[] {
    const { pipeline, search, sources } = this.criteria;
    if (!isChunk(block)) return search || sources ? [] : [block.seq];
    if (sources?.has(block.source) === false) return [];

    const picked: number[] = [];
    let { seq } = block;
    if (!search && !pipeline.mayHide(block)) {
      while (picked.length < block.count) picked.push(seq++);
      return picked;
    }
    const show = pipeline.lensFor(block, !search);
    let hidden = 0;
    for (const raw of block.text.split('\n')) {
      const line = show(raw);
      if (!line) hidden++;
      else if (!search || search.matches(line.text)) picked.push(seq);
      seq++;
    }
    if (hidden > 0) this.hiddenIn.set(block, hidden);
    this.hiddenTotal += hidden;
    return picked;
  }
}
