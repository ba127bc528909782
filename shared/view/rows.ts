import type { ChunkHeader, Stream } from '../log/chunk.ts';
import type { Level } from '../log/level.ts';
import { StyledText, type Span } from '../log/styled-text.ts';
import type { ShownLine } from '../rules/pipeline.ts';
import type { Search } from './search.ts';

/** Laying out a megabyte of text would stall the page, and nobody reads it in a row. */
const MAX_SHOWN_LENGTH = 4000;

export interface RowSpan extends Span {
  /** It is what the search found. */
  hit?: boolean;
}

export interface LineRow {
  kind: 'line';
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level;
  spans: RowSpan[];
  /** How many characters are left off its end. */
  omitted: number;
}

export type Row = LineRow | { kind: 'gap'; seq: number; count: number };

export function lineRow(
  { seq, time, source, stream }: Omit<ChunkHeader, 'count'>,
  line: ShownLine,
  search: Search | undefined,
): LineRow {
  const styled = StyledText.parse(line.coded);
  const length = Math.min(styled.text.length, MAX_SHOWN_LENGTH);
  const spans: RowSpan[] = [];
  let position = 0;
  for (const [start, end] of search?.ranges(styled.text.slice(0, length)) ?? []) {
    spans.push(...styled.spans(position, start));
    spans.push(...styled.spans(start, end).map((span) => ({ ...span, hit: true })));
    position = end;
  }
  spans.push(...styled.spans(position, length));
  const omitted = styled.text.length - length;
  return { kind: 'line', seq, time, source, stream, level: line.level, spans, omitted };
}
