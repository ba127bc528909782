// Words a log for a coding agent. What fits is given as it is. What does not is summarised: errors
// whole, repeats as patterns with counts, and then the last records.
import { counted, formatCount } from '../wording/format.ts';
import { formatClock, formatDay, isSameDay } from '../log/clock.ts';
import { isForeign } from '../records/dependencies.ts';
import { isFrame } from '../records/grammar.ts';
import { placesIn } from '../records/places.ts';
import {
  asData,
  firstThatFit,
  fits,
  shareOf,
  shortened,
  without,
  withoutMiddle,
  type Budget,
} from './budget.ts';
import type { BriefRecord, Kind, LogDigest } from './log-digest.ts';

export interface Brief {
  /** What the programs wrote. */
  data: string[];
  /** What was left out, in a few words for each thing. */
  omissions: string[];
}

/** Lines are cut to the first of these that lets every record fit. */
const LINE_LENGTHS = [Infinity, 2000, 600, 300];
const SUMMARY_LINE_LENGTH = { error: 500, other: 200 };

/** The parts of a summary each get at most this share of the room that is left for them. */
const SHARES = { errors: 0.7, patterns: 0.55 };

const isForeignFrame = (line: string): boolean =>
  isFrame(line) && placesIn(line).some(({ path }) => isForeign(path));

function timeOf(time: number): string {
  const clock = formatClock(time).slice(0, 8);
  return isSameDay(time, Date.now()) ? clock : `${formatDay(time).slice(0, 10)}T${clock}`;
}

/**
 * Writes a record. Only its first line begins with `#`, so a program cannot forge a record of
 * another source.
 */
export function recordLines(record: BriefRecord, length: number, count = 1): string[] {
  const { seq, time, source, level, lines } = record;
  const head = `#${seq} ${timeOf(time)} ${source} ${level}${count > 1 ? ` (${formatCount(count)} times)` : ''}: `;
  return lines.map(
    ({ text, focus }, index) =>
      (index === 0 ? head : '  ') + asData(shortened(text, length, focus)),
  );
}

function shortenings(records: BriefRecord[], length: number): string[] {
  const count = records
    .flatMap(({ lines }) => lines)
    .filter(({ text }) => text.length > length).length;
  return count > 0 ? [`the ends of ${counted(count, 'long line')}`] : [];
}

/** All the records, if they fit with their long lines shortened. A gap between them is `undefined`. */
export function wholeBrief(
  records: (BriefRecord | undefined)[],
  budget: Budget,
): Brief | undefined {
  const present = records.filter((record) => record !== undefined);
  for (const length of LINE_LENGTHS) {
    const data = records.flatMap((record) => (record ? recordLines(record, length) : '--'));
    if (fits(data, budget)) return { data, omissions: shortenings(present, length) };
  }
  return undefined;
}

/**
 * Writes an error within `room`. One that is too long loses its dependencies' frames, and then its
 * middle.
 */
function errorLines({ example, count }: Kind, room: Budget): { lines: string[]; isCut: boolean } {
  const whole = recordLines(example, Math.min(SUMMARY_LINE_LENGTH.error, room.bytes / 8), count);
  if (fits(whole, room)) return { lines: whole, isCut: false };
  const own = whole.filter((line, index) => index < 2 || !isForeignFrame(line));
  const note =
    own.length < whole.length
      ? [`    [${whole.length - own.length} frames of dependencies left out]`]
      : [];
  return { lines: [...withoutMiddle(own, without(room, note)), ...note], isCut: true };
}

function errorsPart(errors: Kind[], budget: Budget): Brief & { shown: BriefRecord[] } {
  // An exception says more than a failed request does, and a rare error more than a constant one.
  const ranked = errors.toSorted(
    (a, b) =>
      Number(b.hasStack) - Number(a.hasStack) ||
      Math.min(a.count, 2) - Math.min(b.count, 2) ||
      b.example.seq - a.example.seq,
  );
  const room = shareOf(budget, ranked.filter(({ hasStack }) => hasStack).length > 1 ? 0.5 : 0.9);
  const written = ranked
    .slice(0, budget.lines)
    .map((kind) => ({ kind, ...errorLines(kind, room) }));
  const kept = firstThatFit(written, ({ lines }) => lines, budget).sort(
    (a, b) => a.kind.example.seq - b.kind.example.seq,
  );
  const shown = kept.map(({ kind }) => kind.example);
  const cut = kept.filter(({ isCut }) => isCut).length;
  return {
    shown,
    data: kept.flatMap(({ lines }) => lines),
    omissions: [
      ...(kept.length < errors.length
        ? [`${counted(errors.length - kept.length, 'more kind')} of error`]
        : []),
      ...(cut > 0 ? [`part of ${counted(cut, 'long error')}`] : []),
      ...shortenings(shown, SUMMARY_LINE_LENGTH.error),
    ],
  };
}

function patternLine({ count, label, example }: Kind): string {
  const { other } = SUMMARY_LINE_LENGTH;
  if (count === 1) return recordLines(example, other)[0] ?? '';
  return `${formatCount(count)}× ${example.source} ${example.level}: ${asData(shortened(label, other))} (e.g. #${example.seq})`;
}

function patternsPart(others: Kind[], budget: Budget): Brief {
  // The commonest say what the noise is. Warnings and rare records say what has happened.
  const telling = others
    .toReversed()
    .sort((a, b) => Number(b.example.level === 'warning') - Number(a.example.level === 'warning'));
  const inTurn = new Set(others.flatMap((kind, index) => [kind, telling[index] ?? kind]));
  const kept = new Set(firstThatFit([...inTurn], (kind) => [patternLine(kind)], budget));
  return {
    data: others.filter((kind) => kept.has(kind)).map(patternLine),
    omissions:
      kept.size < others.length ? [counted(others.length - kept.size, 'more pattern')] : [],
  };
}

/** Summarises a log that does not fit. `last` has the newest records, oldest first. */
export function summaryBrief(digest: LogDigest, last: BriefRecord[], budget: Budget): Brief {
  const titles = [
    'Errors, the latest of each kind:',
    'Other records, by pattern:',
    'The last records:',
  ] as const;
  const room = without(budget, [...titles]);
  const errors = errorsPart(
    digest.errors,
    shareOf(room, digest.others.length > 0 ? SHARES.errors : 1),
  );
  const patterns = patternsPart(
    digest.others,
    shareOf(without(room, errors.data), SHARES.patterns),
  );
  const left = without(room, [...errors.data, ...patterns.data]);
  const linesOf = (record: BriefRecord): string[] => {
    const lines = recordLines(record, SUMMARY_LINE_LENGTH.other);
    const isAbove = lines.length > 1 && errors.shown.some(({ seq }) => seq === record.seq);
    return isAbove ? [`${lines[0]} [see above]`] : withoutMiddle(lines, shareOf(left, 0.5));
  };
  const end = firstThatFit(last.toReversed(), linesOf, left).reverse();

  const whole = new Set(
    [...errors.shown, ...end].filter(({ isContext }) => !isContext).map(({ seq }) => seq),
  );
  const folded = digest.records - whole.size - digest.unsorted;
  const parts = [errors.data, patterns.data, end.flatMap(linesOf)];
  return {
    data: parts.flatMap((lines, index) =>
      lines.length > 0 ? [titles[index] ?? '', ...lines] : [],
    ),
    omissions: [
      ...(folded > 0 ? [`${counted(folded, 'record')} folded into counts`] : []),
      ...(digest.unsorted > 0 ? [`${counted(digest.unsorted, 'record')} too varied to count`] : []),
      ...errors.omissions,
      ...patterns.omissions,
    ],
  };
}
