// Words a pattern for its three uses: to be read, to be searched for, and to be highlighted.
import type { Level } from '../log/level.ts';
import { quoteValue, regexTerm } from '../query/print.ts';
import type { LogPattern } from './pattern.ts';
import { ANY, HOLE, labelOf, regexOf, withoutEscapable } from './shape.ts';
import { HIGHEST_CLASS } from './statement.ts';

export interface PatternSummary {
  id: number;
  source: string;
  level: Level;
  count: number;
  /** Such as `payment <n> was accepted`. */
  label: string;
  /**
   * A query for all of the pattern's records, and none of another level or class of status. It
   * names no source.
   */
  query: string;
  /** Matches its message, or its request's path, in a line as that is written. */
  regex: string;
}

/** What else is in the log, which a pattern's query should leave alone. */
export interface Surroundings {
  others: { pattern: LogPattern; shape: string }[];
  /** Some record of the pattern's source and level has had a status. */
  hasStatuses: boolean;
}

export function summaryOf(pattern: LogPattern, surroundings: Surroundings): PatternSummary {
  const { id, source, level, count, statusClass, traits } = pattern;
  const { request, isVerbatim } = traits;
  const { shape } = pattern.template;
  const written = (each: string): string => (isVerbatim ? each : withoutEscapable(each));
  const terms = [
    `level:${level}`,
    ...(request ? requestTerms(request, written(request.path)) : []),
    ...messageTerms(pattern, written(shape), surroundings),
    ...statusTerms(statusClass, surroundings.hasStatuses),
  ];
  const regex = request
    ? `${regexOf(written(request.path))}(?:[^\\w/.-]|$)`
    : regexOf(written(shape)) || '^\\s*$';
  const label = [
    labelOf(shape),
    request && `${request.method} ${labelOf(request.path)}`,
    request && statusClass && `${statusClass}xx`,
  ];
  return {
    id,
    source,
    level,
    count,
    label: label.filter(Boolean).join(' ') || '(blank)',
    query: terms.join(' '),
    regex,
  };
}

const inQuotes = (text: string): string => `"${text.replace(/["”\\]/g, '\\$&')}"`;

/** The stretches between a shape's holes that are worth searching for. */
function phrasesOf(shape: string): string[] {
  const stretches = shape
    .split(HOLE)
    .map((each) => each.replace(/^[\s"'),.:;\]]+|[\s"'([,]+$/g, ''));
  const wordy = stretches.filter((each) => /[\p{L}\d]{3}/u.test(each));
  return [...new Set(wordy.length > 0 ? wordy : stretches.filter(Boolean))];
}

function requestTerms(
  { method, path }: { method: string; path: string },
  written: string,
): string[] {
  const terms = HOLE.test(path) ? phrasesOf(written).map(inQuotes) : [`path=${quoteValue(path)}`];
  return [`method=${method}`, ...terms];
}

function statusTerms(statusClass: number | undefined, mayMeetStatuses: boolean): string[] {
  if (statusClass === undefined) return mayMeetStatuses ? ['-status>=100'] : [];
  const lowest = `status>=${statusClass}00`;
  return statusClass === HIGHEST_CLASS ? [lowest] : [lowest, `status<${statusClass + 1}00`];
}

/**
 * The query's terms for the message. They are phrases, unless those would also find another pattern
 * that a regex can tell from this one.
 */
function messageTerms(pattern: LogPattern, shape: string, { others }: Surroundings): string[] {
  const { request, isVerbatim, endsLine } = pattern.traits;
  const phrases = phrasesOf(shape);
  if (request) return phrases.map(inQuotes);
  const isAnchored = isVerbatim && endsLine;
  const end = isAnchored ? '$' : '';
  // Without a phrase, the query would find the whole level.
  if (phrases.length === 0) return [shape ? regexTerm(regexOf(shape) + end) : '-/\\S/'];

  const wanted = phrases.map((phrase) => phrase.toLowerCase());
  const isMistaken = ({
    pattern: other,
    shape: theirs,
  }: Surroundings['others'][number]): boolean => {
    if (other === pattern || other.source !== pattern.source || other.level !== pattern.level)
      return false;
    if (other.statusClass !== pattern.statusClass) return false;
    const lower = theirs.toLowerCase();
    return wanted.every((phrase) => lower.includes(phrase)) && !isWithin(shape, theirs, isAnchored);
  };
  if (!others.some(isMistaken)) return phrases.map(inQuotes);
  const start = isVerbatim && /^[A-Za-z]/.test(shape) ? '\\b' : '';
  return [regexTerm((start + regexOf(shape) + end).replace(/^\.\*|(?<!\\)\.\*\$?$/g, ''))];
}

/** Whether the regex of a shape would match a message of another shape. */
function isWithin(shape: string, other: string, isAnchored: boolean): boolean {
  const pieces = shape.split(ANY);
  let position = 0;
  for (const [index, piece] of pieces.entries()) {
    const start = other.indexOf(piece, position);
    if (start < 0 || (index === 0 && /\w/.test(other[start - 1] ?? ''))) return false;
    position = start + piece.length;
  }
  return !isAnchored || other.endsWith(pieces.at(-1) ?? '');
}
