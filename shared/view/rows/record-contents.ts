// Lays a record out as a row: its first line, and under it those of its other lines that say
// something. Stack frames, and whatever is too much, wait behind a button.
import { StyledText } from '../../log/styled-text.ts';
import type { Query } from '../../query/query.ts';
import { errorIn } from '../../records/error.ts';
import type { Field } from '../../records/fields.ts';
import { isFrame } from '../../records/grammar.ts';
import { withoutPrefix } from '../../records/prefix.ts';
import { presentedFragments, type PresentedFragment } from '../../records/presentation.ts';
import { contentOfFragments, type Content } from './fragments.ts';

/** A folded row shows this many lines under its first, and more only where the search has hits. */
const MAX_FOLDED_LINES = 12;
const MAX_HIT_LINES = 50;

/** The most lines that an unfolded row shows. A field can hold a stack of any length. */
const MAX_OPEN_LINES = 1000;

export interface RecordLine extends Content {
  /** In an exception, a `heading` says what went wrong, and a `preamble` only leads up to that. */
  part?: 'heading' | 'preamble';
}

export interface RecordContents extends RecordLine {
  /** Whether the first line is shown as a message and fields, and not as it was written. */
  isData: boolean;
  /** The lines that are drawn under the first. Absent if the record has no others. */
  below?: {
    lines: RecordLine[];
    /** How many are left out while the row is folded. */
    folded: number;
    isOpen: boolean;
  };
}

interface Options {
  query?: Query;
  plain: boolean;
  isOpen: boolean;
  /** When the record arrived, which its row shows. */
  time?: number;
}

const textOf = (fragments: PresentedFragment[]): string =>
  fragments.map(({ text }) => text).join('');

/** Which lines are the bulk of a stack: its frames, what is indented under them, and blank lines. */
function stackLines(lines: string[]): boolean[] {
  let isInStack = false;
  return lines.map((line, index) => {
    if (!line.trim()) return true;
    // Go puts each function on a line of its own, above its place.
    const next = lines[index + 1] ?? '';
    const isCall = /^\S+$|\)$|^created by /.test(line) && /^\t\S+\.go:/.test(next) && index > 0;
    const isUnder =
      isInStack &&
      /^(?:\s|["}\]]+$|Node\.js v|Bun v)/.test(line) &&
      !/^[\s|]*(?:\[?[Cc]ause|[\w.]*(?:Error|Exception)\b)/.test(line);
    return (isInStack = isFrame(line) || isCall || isUnder);
  });
}

/** Node begins with the place of the `throw` and its source line, and Python with a banner. */
const PREAMBLE = /^(?:node:\S+:\d+|Traceback \(most recent call last\):)$/;

/** The part that each line has in the record's exceptions. */
function partsOf(lines: string[], isStack: boolean[]): RecordLine['part'][] {
  const exceptions = lines.some(isFrame) ? (errorIn(lines)?.exceptions ?? []) : [];
  const headings = exceptions.filter(({ isNamed }) => isNamed).map(({ heading }) => heading);
  const isHeading = lines.map(
    (line, index) =>
      !(isStack[index] && isFrame(line)) &&
      headings.some((heading) => heading && line.replace(/ \{$/, '').trimEnd().endsWith(heading)),
  );
  const first = isHeading.indexOf(true);
  const hasPreamble = PREAMBLE.test(lines[0] ?? '');
  return lines.map((line, index) => {
    if (isHeading[index]) return 'heading';
    return (index < first && hasPreamble) || PREAMBLE.test(line) ? 'preamble' : undefined;
  });
}

/** Lays out a record. `coded` holds its lines after the rules, with their colour codes. */
export function contentsOf(
  coded: string[],
  { query, plain, isOpen, time }: Options,
): RecordContents {
  const hasHit = (text: string): boolean => Boolean(query?.ranges(text).length);
  let isData = false;
  const lines = coded.flatMap((line, index) => {
    const styled = StyledText.parse(line);
    const isFound = ({ start, end }: Field): boolean => hasHit(styled.text.slice(start, end));
    const presented = plain ? undefined : presentedFragments(styled, isFound);
    isData ||= index === 0 && presented !== undefined;
    return presented ?? [styled.fragments()];
  });
  const accents = { isTidy: !plain, time };
  const first = {
    ...contentOfFragments(lines[0] ?? [], { query, accents }),
    isData,
  };
  if (lines.length === 1) return first;

  const texts = lines.map(textOf);
  const bare = texts.map(withoutPrefix);
  const length = plain ? lines.length : bare.findLastIndex((text) => text.trim()) + 1;
  const rest = lines.slice(1, length);
  const isStack = stackLines(bare);
  const parts = plain ? [] : partsOf(bare, isStack);
  let count = 0;
  const telling = rest.filter((_, index) => {
    const limit =
      parts[index + 1] === 'heading' || hasHit(texts[index + 1] ?? '')
        ? MAX_HIT_LINES
        : isStack[index + 1]
          ? 0
          : MAX_FOLDED_LINES;
    return count < limit && ++count;
  });
  // A button in the place of nothing but blank lines would only be in the way.
  const hasBulk = rest.some((line, index) => bare[index + 1]?.trim() && !telling.includes(line));
  const folded = plain || !hasBulk ? 0 : rest.length - telling.length;
  const drawn = folded > 0 && !isOpen ? telling : rest.slice(0, MAX_OPEN_LINES);
  const below = drawn.map((line) => ({
    ...contentOfFragments(line, { query, accents }),
    part: parts[lines.indexOf(line)],
  }));
  return { ...first, part: parts[0], below: { lines: below, folded, isOpen } };
}
