import { colorsOf, linkOf } from '../../log/style.ts';
import { StyledText } from '../../log/styled-text.ts';
import type { Query, Range } from '../../query/query.ts';
import type { PresentedSpan } from '../../records/presentation.ts';
import { accentsIn, type Accent, type AccentOptions, type AccentRange } from './accents.ts';

/**
 * Limits on one drawn line. A megabyte of text, or a span for every letter, would stall the page.
 */
const MAX_ROW_LENGTH = 2000;
const MAX_SPANS = 300;

const LINK = /\bhttps?:\/\/[^\s"'<>`\\]*[^\s"'<>`\\.,;:!?)\]}]/g;

export interface RowSpan extends PresentedSpan, Accent {
  /** Whether the search matched this span. */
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
  /** How to find accents. If absent, only links and the search's hits are marked. */
  accents?: AccentOptions;
}

/** How a line is drawn as it was written. */
export function contentOf(coded: string, options?: ContentOptions): Content {
  return contentOfSpans(StyledText.parse(coded).spans(), options);
}

/** Cuts a line to what a row can hold, and splits it wherever a hit, a link or an accent begins or ends. */
export function contentOfSpans(
  given: PresentedSpan[],
  { query, maxLength = MAX_ROW_LENGTH, accents: wanted }: ContentOptions = {},
): Content {
  const whole = given.map((span) => span.text).join('');
  const text = whole.slice(0, maxLength);
  const hits = query?.ranges(text).slice(0, MAX_SPANS) ?? [];
  const links = [...text.matchAll(LINK)].map(({ 0: found, index }): Range => [
    index,
    index + found.length,
  ]);
  const accents = wanted ? fitting(accentsIn(text, wanted), hits, links, given.length) : [];
  const accentEdges = accents.flatMap(({ start, end }) => [start, end]);
  const edges = [...new Set([...hits.flat(), ...links.flat(), ...accentEdges])].sort(
    (a, b) => a - b,
  );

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
        ...accentAt(accents, start),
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

/**
 * The accents that a line has room for, since none is worth cutting its text short. An address
 * stays whole, and so does a part with a hit, unless the hit is the whole of an id.
 */
function fitting(
  accents: AccentRange[],
  hits: Range[],
  links: Range[],
  spans: number,
): AccentRange[] {
  const room = Math.floor((MAX_SPANS - spans) / 2) - hits.length - links.length;
  const isWholeId = ([a, b]: Range): boolean =>
    accents.some(({ id, start, end }) => id && start === a && end === b);
  return accents
    .filter(({ start, end, place, drawnAs }) => {
      const overlaps = ([a, b]: Range): boolean => a < end && start < b;
      if (links.some(overlaps)) return place !== undefined;
      const wouldHide = (hit: Range): boolean =>
        overlaps(hit) && !(isWholeId(hit) && hit[0] <= start && end <= hit[1]);
      return drawnAs === undefined || !hits.some(wouldHide);
    })
    .slice(0, Math.max(0, room));
}

/** All that applies to the span that starts at a position. */
function accentAt(accents: AccentRange[], position: number): Accent | undefined {
  let found: Accent | undefined;
  for (const range of accents) {
    if (position < range.start || position >= range.end) continue;
    const { start, end: _, ...accent } = range;
    // A shortened part may be several spans, and its short form is drawn only once.
    found = { ...found, ...accent, ...(accent.drawnAs && position > start && { drawnAs: '' }) };
  }
  return found;
}
