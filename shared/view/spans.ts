import { colorsOf, linkOf } from '../log/style.ts';
import { StyledText } from '../log/styled-text.ts';
import type { Query, Range } from '../query/query.ts';
import type { PresentedSpan } from '../records/presentation.ts';

/** Laying out a megabyte of text would stall the page, and so would a span for every letter. */
const MAX_ROW_LENGTH = 2000;
const MAX_SPANS = 300;

const LINK = /\bhttps?:\/\/[^\s"'<>`\\]*[^\s"'<>`\\.,;:!?)\]}]/g;

export interface RowSpan extends PresentedSpan {
  /** It is what the search found. */
  hit?: boolean;
  /** An http or https address. */
  link?: string;
}

export interface Content {
  spans: RowSpan[];
  /** How many characters are left off its end. */
  omitted: number;
}

export interface ContentOptions {
  query?: Query;
  maxLength?: number;
}

/** How a line is drawn as it was written. */
export function contentOf(coded: string, options?: ContentOptions): Content {
  return contentOfSpans(StyledText.parse(coded).spans(), options);
}

/** Cuts a line to what a row can hold, and splits it wherever a hit or a link begins or ends. */
export function contentOfSpans(
  given: PresentedSpan[],
  { query, maxLength = MAX_ROW_LENGTH }: ContentOptions = {},
): Content {
  const whole = given.map((span) => span.text).join('');
  const text = whole.slice(0, maxLength);
  const hits = query?.ranges(text).slice(0, MAX_SPANS) ?? [];
  const links = [...text.matchAll(LINK)].map(({ 0: found, index }): Range => [
    index,
    index + found.length,
  ]);
  const edges = [...new Set([...hits.flat(), ...links.flat()])].sort((a, b) => a - b);

  const spans: RowSpan[] = [];
  let [from, nextEdge] = [0, 0];
  for (const span of given) {
    const end = Math.min(text.length, from + span.text.length);
    while (from < end && spans.length < MAX_SPANS) {
      while ((edges[nextEdge] ?? Infinity) <= from) nextEdge++;
      const [start, to] = [from, Math.min(end, edges[nextEdge] ?? Infinity)];
      const around = (ranges: Range[]): Range | undefined =>
        ranges.find(([a, b]) => a <= start && to <= b);
      const link = around(links);
      spans.push({
        ...span,
        text: text.slice(start, to),
        style: colorsOf(span.style),
        hit: around(hits) && true,
        link: linkOf(span.style) || (link && text.slice(...link)),
      });
      from = to;
    }
  }
  return { spans, omitted: whole.length - from };
}
