// The log within a budget, for `jaffle logs --brief` and for the `logs` tool of `jaffle mcp`.
import { answerOf } from '../../../../shared/brief/answer.ts';
import { budgetOf } from '../../../../shared/brief/budget.ts';
import { summaryBrief, wholeBrief } from '../../../../shared/brief/log-brief.ts';
import type { BriefRecord } from '../../../../shared/brief/log-digest.ts';
import { traceBrief } from '../../../../shared/brief/trace-brief.ts';
import { counted } from '../../../../shared/wording/format.ts';
import { parseQuery, termsOf } from '../../../../shared/query/parse.ts';
import { narrowed } from '../../../../shared/query/print.ts';
import { Query } from '../../../../shared/query/query.ts';
import { describeTrace } from '../../../../shared/traces/text.ts';
import { engines } from '../../../engines.ts';
import { patiently } from '../../../patience.ts';
import { briefRecordOf } from '../../../search/brief-records.ts';
import type { PrintedRecord, SearchJob } from '../../../search/job.ts';
import type { SearchThreads } from '../../../search/search-threads.ts';
import { cursorAt } from '../../client/cursor.ts';
import { findTrace } from './find-trace.ts';
import {
  AROUND_RECORDS,
  fieldHint,
  jobFor,
  MESSAGES_ONLY,
  openSearch,
  type LogsOptions,
} from './request.ts';
import type { Subject, Wish } from './subject.ts';

/** How long a brief may spend reading. MCP clients give up on a call after about a minute. */
const READING_MS = patiently(30_000);

const REMEDY =
  'To see it, narrow by query, sources or since; read one record with around (its # number); or raise max_bytes.';

/**
 * Limits a brief to each source's present run, unless another time is asked for, since older errors
 * may have been fixed. It also turns screening on.
 */
export function inPresentRun(wish: Wish, { after, around }: LogsOptions): Wish {
  const hasTime = termsOf(parseQuery(wish.query)).some(({ kind }) => kind === 'time');
  const query = hasTime || after || around ? wish.query : narrowed(wish.query, 'since:restart');
  return { ...wish, query, isScreened: true };
}

function openingFor(
  { running, end }: Subject,
  job: SearchJob,
  options: LogsOptions,
  records: number,
): string {
  const state = running ? '' : 'The project is not running. ';
  const { around } = options;
  if (around && around > end.lastSeq)
    return `${state}There is no #${around}. The log ends at #${end.lastSeq}.`;
  if (around && records > 0) return `${state}The record at #${around}, with its context.`;
  const [, query, run] = /^(.*?) ?(since:restart)?$/s.exec(job.query ?? '') ?? [];
  const scope = [
    job.only ? `from ${job.only.join(', ')}` : 'from all sources',
    query && `for the query ${query}`,
    run && 'in the latest run',
    options.after && `after #${options.after.seq}`,
    options.around && `at #${options.around}`,
  ];
  return `${state}${counted(records, 'record')} ${scope.filter(Boolean).join(' ')}.`;
}

/** A query that is nothing but the id of a trace with spans is answered with its tree. */
async function briefOfTrace(
  subject: Subject,
  { query = '', maxBytes, around }: LogsOptions,
  threads: SearchThreads,
): Promise<string | undefined> {
  const id = /^(?:follow:|trace_?id=)?([\da-f]{32})$/i.exec(query.trim())?.[1]?.toLowerCase();
  const trace = id && !around ? await findTrace(id, subject, threads) : undefined;
  if (!trace?.spans) return undefined;
  const opening = [
    `Trace ${id}: ${describeTrace(trace)}. Each row has when it began, how long it took and its source.`,
    "For a span's attributes and stack, give around (its # number), with the query stream:span and context 0.",
  ];
  const framing = { opening, remedy: 'To see it, raise max_bytes.', cursor: cursorAt(subject.end) };
  return answerOf(framing, budgetOf(maxBytes), (room) => traceBrief(trace, room));
}

export async function briefOfLog(
  subject: Subject,
  wish: Wish,
  options: LogsOptions,
  threads: SearchThreads,
): Promise<string> {
  const tree = await briefOfTrace(subject, options, threads);
  if (tree) return tree;
  const deadline = performance.now() + READING_MS;
  const budget = budgetOf(options.maxBytes);
  const job = { ...jobFor(subject, wish, options), ...MESSAGES_ONLY, pretty: !options.raw };
  const search = await openSearch(subject, job, options, threads);
  const { digest, unreadTo } = await search.digest(deadline);

  const context = options.context ?? (options.around ? AROUND_RECORDS : 0);
  // This asks for no more records than were found, or a search that has run out of time would go on
  // looking for them.
  const wanted = Math.min(digest.records, Math.ceil(budget.lines / (1 + context)));
  await search.keepLast(wanted, 'records');
  const printed: (PrintedRecord | undefined)[] = context ? [] : await search.hits();
  if (context) for await (const records of search.withContext(context)) printed.push(...records);
  const query = await Query.compile(wish.query, engines, job.sources, job.now);
  const last = printed.map(
    (record): BriefRecord | undefined => record && briefRecordOf(record, query),
  );

  const hint = digest.records === 0 ? await fieldHint(search, wish.query) : undefined;
  const isNarrowedToRun = digest.records === 0 && wish.query.endsWith('since:restart');
  const opening = [
    openingFor(subject, job, options, digest.records),
    ...(unreadTo
      ? [
          `There was no time to read the lines up to #${unreadTo}. A word in the query makes a search much quicker.`,
        ]
      : []),
    ...(hint ? [hint] : []),
    ...(isNarrowedToRun
      ? ["That is each source's latest run. For earlier runs, give since, such as 1h."]
      : []),
  ];
  return answerOf({ opening, remedy: REMEDY, cursor: cursorAt(subject.end) }, budget, (room) => {
    const whole = wanted === digest.records ? wholeBrief(last, room) : undefined;
    return (
      whole ??
      summaryBrief(
        digest,
        last.filter((record) => record !== undefined),
        room,
      )
    );
  });
}
