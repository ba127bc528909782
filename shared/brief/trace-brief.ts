import { counted } from '../wording/format.ts';
import { isErrorLevel } from '../log/level.ts';
import { rowWriter } from '../traces/text.ts';
import type { Trace, TraceRow } from '../traces/tree.ts';
import { asData, firstThatFit, shortened, type Budget } from './budget.ts';
import type { Brief } from './log-brief.ts';

const LINE_LENGTH = 300;

/** A trace's tree. Of one that does not fit, it keeps the errors and then the longest spans. */
export function traceBrief(trace: Trace, room: Budget): Brief {
  const write = rowWriter(trace);
  const lineOf = (row: TraceRow): string =>
    asData(`#${row.entry.seq} ${shortened(write(row), LINE_LENGTH)}`);
  const isError = ({ entry }: TraceRow): number => Number(isErrorLevel(entry.level));
  const ranked = trace.rows.toSorted(
    (a, b) => isError(b) - isError(a) || (b.entry.duration ?? 0) - (a.entry.duration ?? 0),
  );
  const kept = new Set(firstThatFit(ranked, (row) => [lineOf(row)], room));
  const left = trace.rows.length - kept.size;
  return {
    data: trace.rows.filter((row) => kept.has(row)).map(lineOf),
    omissions: left > 0 ? [`${counted(left, 'row')}, the shortest spans and the logs`] : [],
  };
}
