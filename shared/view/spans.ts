import { recordFields, tellingFields, type Field } from '../log/fields.ts';
import { StyledText, type Span } from '../log/styled-text.ts';
import type { Query, Range } from '../query/query.ts';

/** Laying out a megabyte of text would stall the page, and so would a span for every letter. */
const MAX_ROW_LENGTH = 2000;
const MAX_SPANS = 300;

const LINK = /\bhttps?:\/\/[^\s"'<>`\\]*[^\s"'<>`\\.,;:!?)\]}]/g;

export interface RowSpan extends Span {
  /** It is what the search found. */
  hit?: boolean;
  /** It is part of a record's field, and not of its message. */
  role?: 'key' | 'value';
  /** An http or https address. */
  link?: string;
}

export interface Content {
  spans: RowSpan[];
  /** How many characters are left off its end. */
  omitted: number;
  /** It is shown as a message and fields, and not as it was written. */
  isRecord: boolean;
}

export interface ContentOptions {
  query?: Query;
  records?: boolean;
  maxLength?: number;
}

/** How a line is drawn. */
export function contentOf(
  coded: string,
  { query, records, maxLength = MAX_ROW_LENGTH }: ContentOptions = {},
): Content {
  const styled = StyledText.parse(coded);
  const fields = records ? recordFields(styled.text) : undefined;
  const isFound = ({ start, end }: Field): boolean =>
    Boolean(query?.ranges(styled.text.slice(start, end)).length);
  const shown = fields && tellingFields(fields, isFound);
  const spans: RowSpan[] = [];
  let [room, omitted] = [maxLength, 0];
  const put = (start: number, end: number, role?: RowSpan['role'], quoted = false): void => {
    const cut = spans.length < MAX_SPANS ? Math.min(end, start + Math.max(0, room)) : start;
    room -= cut - start;
    omitted += end - cut;
    for (const span of decorate(styled, start, cut, query)) {
      if (spans.length >= MAX_SPANS) omitted += span.text.length;
      else spans.push({ ...span, role, text: quoted ? unescapeSimply(span.text) : span.text });
    }
  };

  if (!shown?.length) put(0, styled.text.length);
  for (const { key, start, end, quoted, isMessage } of shown ?? []) {
    if (!isMessage && room > 0 && spans.length < MAX_SPANS) {
      const label = `${spans.length > 0 ? ' ' : ''}${key.slice(0, 100)}=`;
      spans.push({ text: label, style: '', role: 'key' });
      room -= label.length;
    }
    put(start, end, isMessage ? undefined : 'value', quoted);
  }
  return { spans, omitted, isRecord: Boolean(shown?.length) };
}

function unescapeSimply(text: string): string {
  return text.replace(/\\(["\\/])/g, '$1');
}

/** Part of a line, split wherever its colour changes or a hit or a link begins or ends. */
function decorate(
  styled: StyledText,
  start: number,
  end: number,
  query: Query | undefined,
): RowSpan[] {
  const text = styled.text.slice(start, end);
  const hits = query?.ranges(text).slice(0, MAX_SPANS) ?? [];
  const links = [...text.matchAll(LINK)].map(({ 0: found, index }): Range => [
    index,
    index + found.length,
  ]);
  const edges = [...new Set([0, text.length, ...hits.flat(), ...links.flat()])].sort(
    (a, b) => a - b,
  );
  return edges.slice(1).flatMap((to, index) => {
    const from = edges[index] ?? 0;
    const around = (ranges: Range[]): Range | undefined =>
      ranges.find(([a, b]) => a <= from && to <= b);
    const link = around(links);
    const extras = { hit: around(hits) && true, link: link && text.slice(...link) };
    return styled.spans(start + from, start + to).map((span) => ({ ...span, ...extras }));
  });
}
