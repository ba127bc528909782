import { colorsOf, linkOf } from '../../log/style.ts';
import { StyledText } from '../../log/styled-text.ts';
import type { Query, Range } from '../../query/query.ts';
import type { PresentedFragment } from '../../records/presentation.ts';
import { accentsIn, type Accent, type AccentOptions, type AccentRange } from './accents.ts';

/**
 * Limits on one drawn line. A megabyte of text, or a fragment for every letter, would stall the page.
 */
const MAX_ROW_LENGTH = 2000;
const MAX_SPANS = 300;

const LINK = /\bhttps?:\/\/[^\s"'<>`\\]*[^\s"'<>`\\.,;:!?)\]}]/g;

export interface RowFragment extends PresentedFragment, Accent {
  /** Whether the search matched this fragment. */
  hit?: boolean;
  /** An http or https address. */
  link?: string;
}

export interface Content {
  fragments: RowFragment[];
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
  return contentOfFragments(StyledText.parse(coded).fragments(), options);
}

/** Cuts a line to what a row can hold, and splits it wherever a hit, a link or an accent begins or ends. */
export function contentOfFragments(
  given: PresentedFragment[],
  { query, maxLength = MAX_ROW_LENGTH, accents: wanted }: ContentOptions = {},
): Content {
  const whole = given.map((fragment) => fragment.text).join('');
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

  const fragments: RowFragment[] = [];
  let [from, nextEdge] = [0, 0];
  for (const fragment of given) {
    const end = Math.min(text.length, from + fragment.text.length);
    while (from < end && fragments.length < MAX_SPANS) {
      while ((edges[nextEdge] ?? Infinity) <= from) nextEdge++;
      const [start, to] = [from, Math.min(end, edges[nextEdge] ?? Infinity)];
      const around = (ranges: Range[]): Range | undefined =>
        ranges.find(([a, b]) => a <= start && to <= b);
      const link = around(links);
      fragments.push({
        ...fragment,
        ...accentAt(accents, start),
        text: text.slice(start, to),
        style: colorsOf(fragment.style),
        hit: around(hits) && true,
        link: linkOf(fragment.style) || (link && text.slice(...link)),
      });
      from = to;
    }
  }
  return { fragments, omitted: whole.length - from };
}

/**
 * The accents that a line has room for, since none is worth cutting its text short. An address
 * stays whole, and so does a part with a hit, unless the hit is the whole of an id.
 */
function fitting(
  accents: AccentRange[],
  hits: Range[],
  links: Range[],
  fragments: number,
): AccentRange[] {
  const room = Math.floor((MAX_SPANS - fragments) / 2) - hits.length - links.length;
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

/** All that applies to the fragment that starts at a position. */
function accentAt(accents: AccentRange[], position: number): Accent | undefined {
  let found: Accent | undefined;
  for (const range of accents) {
    if (position < range.start || position >= range.end) continue;
    const { start, end: _, ...accent } = range;
    // A shortened part may be several fragments, and its short form is drawn only once.
    found = { ...found, ...accent, ...(accent.drawnAs && position > start && { drawnAs: '' }) };
  }
  return found;
}
