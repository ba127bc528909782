import { lastSeqOf, type Chunk, type Origin, type Stream } from '../log/chunk.ts';
import { rankOf, type Level } from '../log/level.ts';
import { visibleText } from '../log/styled-text.ts';
import type { UnfinishedLine } from '../protocol.ts';
import { FOLDED, HIDDEN } from './digests.ts';
import { isChunk } from './line-buffer.ts';
import type { Selection } from './selection.ts';
import { contentOf, type Content } from './spans.ts';

/** A runaway recursion has thousands of frames, all alike. */
const MAX_OPEN_FRAMES = 200;

export interface LineRow extends Content {
  kind: 'line';
  /** 0 for a line that has not ended. */
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level;
  /** The stack trace folded under it. Its lines are given only while it is open. */
  trace?: { count: number; lines?: Content[] };
  /** How many lines just before it this reader has had to drop. */
  dropped?: number;
}

export type Row = LineRow | { kind: 'gap'; seq: number; count: number };

/** Makes the rows of a selection, when they come on screen. */
export class RowMaker {
  /** The rows last asked for, since a rule may be slow and the next frame wants mostly the same. */
  private lastRows = new Map<number, LineRow>();

  constructor(private readonly selection: Selection) {}

  rows(from: number, to: number, open: readonly number[]): Row[] {
    const { index, digests } = this.selection;
    const { buffer } = digests;
    const made = new Map<number, LineRow>();
    const rows = [...index.slice(from, to)].flatMap((seq): Row | [] => {
      const place = buffer.indexOf(seq);
      const [block, before] = [buffer.blocks[place], buffer.blocks[place - 1]];
      if (!block) return [];
      if (!isChunk(block)) return { kind: 'gap', seq, count: block.count };
      const row = this.lastRows.get(seq) ?? this.rowOf(block, seq, buffer.lineOf(block, seq));
      if (!row) return [];
      made.set(seq, row);
      const dropped = before && seq === block.seq ? seq - 1 - lastSeqOf(before) : 0;
      return { ...row, dropped, trace: this.traceUnder(block, seq, open.includes(seq)) };
    });
    this.lastRows = made;
    return rows;
  }

  unfinishedRows(lines: UnfinishedLine[]): LineRow[] {
    const { criteria, digests } = this.selection;
    const { query, shows, minimumRank, range } = criteria;
    return lines.flatMap((line) => {
      const shown = !range && shows(line.source) && digests.pipeline.lensFor(line)(line.text);
      if (!shown) return [];
      const rank = rankOf(shown.level);
      const matches =
        query?.test({ ...line, rank, text: shown.text, original: () => visibleText(line.text) }) ??
        true;
      return (matches && rank >= minimumRank && this.rowOf(line, 0, line.text)) || [];
    });
  }

  private rowOf(origin: Origin & { time: number }, seq: number, raw: string): LineRow | undefined {
    const { digests, criteria } = this.selection;
    const line = digests.pipeline.lensFor(origin)(raw);
    if (!line) return undefined;
    const { time, source, stream } = origin;
    const content = contentOf(line.coded, { query: criteria.query, records: !criteria.plain });
    return { kind: 'line', seq, time, source, stream, level: line.level, ...content };
  }

  private traceUnder(head: Chunk, seq: number, isOpen: boolean): LineRow['trace'] {
    const { digests, criteria } = this.selection;
    if (criteria.plain || (digests.of(head).marks[seq - head.seq] ?? 0) & FOLDED) return undefined;
    const frames = [...framesAfter(this.selection, head, seq)];
    if (frames.length === 0) return undefined;
    const lines = isOpen
      ? frames
          .slice(0, MAX_OPEN_FRAMES)
          .flatMap(([chunk, at]) => this.rowOf(chunk, at, digests.buffer.lineOf(chunk, at)) ?? [])
      : undefined;
    return { count: frames.length, lines };
  }
}

/** The lines that are folded under one, each with its chunk. */
export function* framesAfter(
  { digests }: Pick<Selection, 'digests'>,
  head: Chunk,
  seq: number,
): Generator<[Chunk, number]> {
  let index = seq - head.seq + 1;
  for (
    let chunk: Chunk | undefined = head;
    chunk;
    chunk = digests.buffer.sameStream(chunk, 1), index = 0
  ) {
    const { marks } = digests.of(chunk);
    for (; index < marks.length; index++) {
      const mark = marks[index] ?? 0;
      if (!(mark & FOLDED)) return;
      if (!(mark & HIDDEN)) yield [chunk, chunk.seq + index];
    }
  }
}
