// `jaffle trace`: prints one trace as a tree, or lists the newest.
import { styleText } from 'node:util';
import { formatClock } from '../../../shared/log/clock.ts';
import { isErrorLevel } from '../../../shared/log/level.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { isSpan } from '../../../shared/traces/entry.ts';
import { isTraceId, traceIdIn } from '../../../shared/traces/ids.ts';
import { TraceList, type TraceSummary } from '../../../shared/traces/list.ts';
import { describeTrace, formatDuration, rowWriter } from '../../../shared/traces/text.ts';
import { MAX_TRACE_ENTRIES, type Trace } from '../../../shared/traces/tree.ts';
import { SearchThreads } from '../../search/search-threads.ts';
import { tell, wantsColor, warn, writeOut } from '../../terminal/output.ts';
import { harmless } from '../../terminal/remote.ts';
import { formatTable, type Column } from '../../terminal/table.ts';
import { UserError } from '../../user-error.ts';
import { entriesFor, findTrace } from './logs/find-trace.ts';
import { ownLog } from './logs/subject.ts';
import type { ConfigOptions } from '../options.ts';

const LISTED_TRACES = 20;

const COLUMNS: Column<TraceSummary>[] = [
  ['TRACE', ({ id }) => id],
  ['BEGAN', ({ start }) => formatClock(start)],
  ['TOOK', ({ duration }) => formatDuration(duration)],
  ['SPANS', ({ spans }) => spans],
  ['FAILED', ({ failedSpans }) => failedSpans || null],
  ['NAME', ({ name, sources }) => `${harmless(name)} (${sources.join(', ')})`],
];

function treeOf(trace: Trace, hasColor: boolean): string {
  const write = rowWriter(trace);
  const lines = trace.rows.map((row) => {
    const style = isErrorLevel(row.entry.level) ? 'red' : isSpan(row.entry) ? undefined : 'dim';
    return hasColor && style ? styleText(style, write(row), { validateStream: false }) : write(row);
  });
  return [`Trace ${trace.id}: ${describeTrace(trace)}`, ...lines].join('\n');
}

export async function run(
  [given]: string[],
  options: ConfigOptions & { json?: boolean },
): Promise<number> {
  const id = given && (isTraceId(given) ? given.toLowerCase() : traceIdIn(given));
  if (given !== undefined && !id)
    throw new UserError(
      'A trace id has 32 hexadecimal digits. "jaffle trace" lists the newest.',
      2,
    );
  const subject = await ownLog(options, { names: [], query: '', ownRules: NO_RULES });
  const threads = new SearchThreads(warn);
  const print = (value: unknown, text: () => string): Promise<boolean> =>
    writeOut(`${options.json ? JSON.stringify(value, null, 2) : text()}\n`);

  if (id) {
    const trace = await findTrace(id, subject, threads);
    if (trace.rows.length === 0) throw new UserError(`The history has nothing of the trace ${id}.`);
    await print(trace, () => treeOf(trace, wantsColor(process.stdout, options.disableColor)));
    if (trace.rows.length >= MAX_TRACE_ENTRIES)
      tell(`These are its last ${MAX_TRACE_ENTRIES} records.`);
    return 0;
  }
  const list = new TraceList();
  for (const span of await entriesFor('stream:span', subject, threads)) list.add(span, true);
  const traces = list.first(LISTED_TRACES, 'newest').reverse();
  if (traces.length > 0 || options.json) await print(traces, () => formatTable(COLUMNS, traces));
  else tell('The history has no spans. A telemetry block, or --telemetry, takes them in.');
  return 0;
}
