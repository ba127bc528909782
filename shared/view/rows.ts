import { lastSeqOf, type Chunk, type Origin, type Stream } from '../log/chunk.ts';
import type { Level } from '../log/level.ts';
import type { UnfinishedLine } from '../protocol.ts';
import { recordOfLine } from '../records/record.ts';
import type { ShownRecord } from '../rules/shown-record.ts';
import type { Digest } from './digests.ts';
import { isChunk } from './line-buffer.ts';
import { contentsOf, type RecordContents } from './record-contents.ts';
import type { Selection } from './selection.ts';

/** One record. Its own spans are those of its first line. */
export interface LineRow extends RecordContents {
  kind: 'line';
  /** 0 for a line that has not ended. */
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level;
  /** How many lines just before it this reader has had to drop. */
  dropped?: number;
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
    const rows = [...index.slice(from, to)].flatMap((seq): Row | [] => {
      const place = buffer.indexOf(seq);
      const [block, before] = [buffer.blocks[place], buffer.blocks[place - 1]];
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
      return { ...row, dropped: before && seq === block.seq ? seq - 1 - lastSeqOf(before) : 0 };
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

  private rowAt(chunk: Chunk, seq: number, isOpen: boolean): LineRow | undefined {
    const { digests } = this.selection;
    const record = digests.recordAt(seq)?.record;
    const shown = record?.seq === seq ? digests.showFor(chunk)(record) : undefined;
    return shown && this.rowOf(chunk, shown, isOpen);
  }

  private rowOf(origin: Origin & { time: number }, shown: ShownRecord, isOpen: boolean): LineRow {
    const { query, plain } = this.selection.criteria;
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
      ...contentsOf(lines, { query, plain, isOpen, time }),
    };
  }
}
