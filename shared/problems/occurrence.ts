import { placesIn, type WrittenPlace } from '../records/places.ts';
import { prefixOf, withoutPrefix } from '../records/prefix.ts';
import { RecordText } from '../records/record-text.ts';
import type { LogRecord } from '../records/record.ts';
import type { ShownRecord } from '../rules/shown-record.ts';
import { causeOf } from './cause.ts';
import { shortened } from './message.ts';
import type { Occurrence } from './problem-list.ts';
import type { Place } from './problem.ts';
import { roleOf } from './roles.ts';

/** What is kept of a problem's record. A longer one loses its middle. */
const MAX_KEPT = { lines: 120, characters: 64 * 1024 };

/** Knows a source's folder, and which files there are. */
export interface Locator {
  /** The first of these places that is in the project's own code. */
  firstOwn(places: WrittenPlace[]): Place | undefined;
  isOwn(place: WrittenPlace): boolean;
  /** A text without the project's folder in its paths. */
  relativize(text: string): string;
}

/**
 * The service named in a line's prefix. A program's own tag, such as `[vite]`, does not count, but
 * concurrently's numbers do.
 */
export function serviceOf(line: string): string | undefined {
  const prefix = prefixOf(line);
  return prefix && (!prefix.isOptional || /^\d+$/.test(prefix.service))
    ? prefix.service
    : undefined;
}

export function requestIn(text: RecordText): string {
  const [method, path, status] = ['method', 'path', 'status'].map((name) => text.field(name));
  return `${[method, path].filter(Boolean).join(' ') || 'A request'} answered ${status}`;
}

function kept(lines: readonly string[]): string[] {
  const half = MAX_KEPT.lines / 2;
  const cut = lines.length - MAX_KEPT.lines;
  const some =
    cut > 0 ? [...lines.slice(0, half), `… ${cut} more lines`, ...lines.slice(-half)] : lines;
  const most = MAX_KEPT.characters / some.length;
  // A line is cut between words, so that no part of a secret is left for screening to miss.
  return some.map((line) =>
    line.length > most ? `${line.slice(0, most).replace(/[^\s,]{0,4000}$/, '')}…` : line,
  );
}

/** What some tools print ahead of an error, and not in it. */
interface Context {
  /** The last line that was only a path. */
  heading?: string;
  /** The record before it in its stream. */
  before?: LogRecord;
}

/** What Sidekiq puts before a warning. */
const SIDEKIQ = /^.{0,80} tid=\w+ (?:\w+=\S+ ){0,5}WARN: /;

/** Whether a record is the stack of a job that has failed, which Sidekiq logs as a mere warning. */
export function isFailedJob({ level, lines: [first = ''] }: LogRecord): boolean {
  return level === 'warning' && SIDEKIQ.test(first) && / WARN: \S+:\d+:in /.test(first);
}

/** A record's lines, with those of the record before it where a tool tells one error in two. */
function wholeError(record: LogRecord, before: LogRecord | undefined): string[] {
  const [first = '', earlier = ''] = [record.lines[0], before?.lines[0]];
  if (isFailedJob(record)) {
    const heading = / WARN: [A-Z][\w:]*: /.test(earlier) ? [earlier] : [];
    return [...heading, ...record.lines].map((line) => line.replace(SIDEKIQ, ''));
  }
  // With -v, Go prints what a test has to say before the line that says it failed.
  const isAfterwards = /^\s*--- FAIL/.test(first) && earlier.startsWith('=== RUN');
  return isAfterwards && before ? [...record.lines, ...before.lines.slice(1)] : record.lines;
}

export function occurrenceOf(
  { record, original: own }: ShownRecord,
  time: number,
  locate: Locator,
  { heading, before }: Context,
): Occurrence {
  const first = record.lines[0] ?? '';
  const lines = wholeError(record, before);
  const original = lines === record.lines ? own : new RecordText(lines);
  const cause = causeOf(original);
  const role = roleOf(original, cause);
  const [, line, column] = /^ +(\d+):(\d+) +error/.exec(withoutPrefix(first)) ?? [];
  if (line && heading)
    cause.places.unshift({ path: heading, line: Number(line), column: Number(column) });
  return {
    role,
    seq: record.seq,
    time,
    message: shortened(role === 'request' ? requestIn(original) : locate.relativize(cause.message)),
    place: role === 'request' && !cause.isThrown ? undefined : locate.firstOwn(cause.places),
    isThrown: cause.isThrown,
    service: serviceOf(first),
    details() {
      const written = [...lines, ...original.presented].flatMap(placesIn);
      const ownPaths = new Set(
        written.filter((place) => locate.isOwn(place)).map(({ path }) => path),
      );
      return { lines: kept(lines), ownPaths: [...ownPaths] };
    },
  };
}
