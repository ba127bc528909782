// This folder makes the rows that the page draws, one for each record. Start at `RowMaker` below.
// record-contents.ts chooses a record's lines, fragments.ts cuts each line into pieces to draw, and
// accents.ts finds the parts that stand out. row-index.ts keeps the order of a selection's rows,
// and row-walk.ts goes through them to count patterns or fields.

import { valueIn } from '../../fields/values.ts';
import { lastSeqOf, type Chunk, type Origin, type SeqRange, type Stream } from '../../log/chunk.ts';
import type { Level } from '../../log/level.ts';
import type { UnfinishedLine } from '../../protocol.ts';
import { recordOfLine } from '../../records/record.ts';
import type { ShownRecord } from '../../rules/shown-record.ts';
import type { Digest } from '../held/digests.ts';
import { isChunk } from '../held/line-buffer.ts';
import { contentsOf, type RecordContents } from './record-contents.ts';
import type { Selection } from '../selection.ts';

/** A row looks back over this many blocks for lines that are not held. */
const MAX_BLOCKS_BETWEEN_ROWS = 100;

/** A cell's text is cut to this length, which is more than a column has room for. */
const MAX_CELL_LENGTH = 200;

/** One record. Its own fragments are those of its first line. */
export interface LineRow extends RecordContents {
  kind: 'line';
  /** The sequence number of the record's first line, or 0 for an unfinished line. */
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level;
  /** The lines just before it that this reader does not hold. */
  hole?: SeqRange;
  /** The record's value for each field that is shown as a column. */
  cells: string[];
}

export type Row = LineRow | { kind: 'gap'; seq: number; count: number };

/** Makes the rows of a selection, when they come on screen. */
export class RowMaker {
  /** The rows last asked for, since a rule may be slow and the next frame wants mostly the same. */
  private lastRows = new Map<number, { row: LineRow; digest: Digest; isOpen: boolean }>();

  constructor(private readonly selection: Selection) {}

  rows(from: number, to: number, open: readonly number[]): Row[] {
    const { index, digests } = this.selection;
    const { buffer } = digests;
    const made: typeof this.lastRows = new Map();
    const rows = [...index.slice(from, to)].flatMap((seq, offset): Row | [] => {
      const place = buffer.indexOf(seq);
      const block = buffer.chunkOf(seq) ?? buffer.blocks[place];
      if (!block) return [];
      if (!isChunk(block)) return { kind: 'gap', seq, count: block.count };
      const [digest, isOpen, last] = [
        digests.of(block),
        open.includes(seq),
        this.lastRows.get(seq),
      ];
      const row =
        last?.digest === digest && last.isOpen === isOpen
          ? last.row
          : this.rowAt(block, seq, isOpen);
      if (!row) return [];
      made.set(seq, { row, digest, isOpen });
      return { ...row, hole: this.holeBefore(from + offset, seq) };
    });
    this.lastRows = made;
    return rows;
  }

  unfinishedRows(lines: UnfinishedLine[]): LineRow[] {
    const { criteria, digests } = this.selection;
    const { query, shows, minimumRank, range } = criteria;
    return lines.flatMap((line) => {
      if (range || !shows(line.source)) return [];
      const { pipeline } = digests;
      const shown = pipeline.showFor(line)(recordOfLine(line, pipeline.readingOf(line), line.text));
      const isWanted = shown && shown.rank >= minimumRank && (query?.test(shown) ?? true);
      return isWanted ? this.rowOf(line, shown, false) : [];
    });
  }

  /**
   * The range of lines just before a row that are not held. A search has no such holes, because it
   * covers history too.
   */
  private holeBefore(position: number, seq: number): SeqRange | undefined {
    const { index, digests, criteria } = this.selection;
    if (criteria.query || position === 0) return undefined;
    const { blocks } = digests.buffer;
    const first = digests.buffer.indexOf(index.slice(position - 1, position)[0] ?? 0);
    const last = digests.buffer.indexOf(seq);
    for (let place = last; place > Math.max(first, last - MAX_BLOCKS_BETWEEN_ROWS); place--) {
      const [before, block] = [blocks[place - 1], blocks[place]];
      if (before && block && lastSeqOf(before) + 1 < block.seq)
        return { from: lastSeqOf(before) + 1, to: block.seq - 1 };
    }
    return undefined;
  }

  private rowAt(chunk: Chunk, seq: number, isOpen: boolean): LineRow | undefined {
    const { digests } = this.selection;
    const record = digests.recordAt(seq)?.record;
    const shown = record?.seq === seq ? digests.showFor(chunk)(record) : undefined;
    return shown && this.rowOf(chunk, shown, isOpen);
  }

  private rowOf(origin: Origin & { time: number }, shown: ShownRecord, isOpen: boolean): LineRow {
    const { query, plain, columns = [] } = this.selection.criteria;
    const { time, source, stream } = origin;
    const { seq, level } = shown.record;
    const lines = shown.coded.filter((line) => line !== undefined);
    return {
      kind: 'line',
      seq,
      time,
      source,
      stream,
      level,
      cells: columns.map((field) => valueIn(shown, field)?.slice(0, MAX_CELL_LENGTH) ?? ''),
      ...contentsOf(lines, { query, plain, isOpen, time }),
    };
  }
}
