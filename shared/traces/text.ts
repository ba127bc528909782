// A trace in words, for the terminal, for agents and for the page.
import { counted } from '../wording/format.ts';
import { isErrorLevel } from '../log/level.ts';
import { failureOf, isSpan } from './entry.ts';
import type { Trace, TraceRow } from './tree.ts';

/** Deeper rows are indented no further, or they would have no room for their names. */
export const MAX_INDENT = 24;

/** Such as "0.42 ms", "153 ms" and "2.10 s". */
export function formatDuration(milliseconds: number): string {
  if (milliseconds >= 999.5) return `${(milliseconds / 1000).toFixed(2)} s`;
  const digits = milliseconds >= 10 ? 0 : milliseconds >= 1 ? 1 : 2;
  return `${Number(milliseconds.toFixed(digits))} ms`;
}

export function describeTrace({ duration, spans, failedSpans, rows, sources }: Trace): string {
  return [
    formatDuration(duration),
    counted(spans, 'span') + (failedSpans > 0 ? ` (${failedSpans} failed)` : ''),
    counted(rows.length - spans, 'log'),
    counted(sources.length, 'source'),
  ].join(', ');
}

/** Gives a function that writes a row: when it began, how long it took, its source, and its name in the tree. */
export function rowWriter({ start, sources }: Trace): (row: TraceRow) => string {
  const width = Math.max(...sources.map(({ length }) => length));
  return ({ entry, depth, isOrphan }) => {
    const failure = isErrorLevel(entry.level) && ['✗', failureOf(entry) ?? 'failed'].join(' ');
    const text = isSpan(entry)
      ? [entry.name, failure, isOrphan && '(its parent is missing)'].filter(Boolean).join('  ')
      : `· ${entry.level}: ${entry.name}`;
    return [
      `+${formatDuration(entry.start - start)}`.padStart(9),
      (isSpan(entry) ? formatDuration(entry.duration) : '').padStart(8),
      entry.source.padEnd(width),
      '  '.repeat(Math.min(depth, MAX_INDENT)) + text.replace(/\p{Cc}+/gu, ' '),
    ].join('  ');
  };
}
