// This folder is `jaffle logs`, which prints or counts the stored lines that a search finds. Start
// with `run`, here. `request.ts` turns the options of `flags.ts` into a search, and `subject.ts`
// works out whose log is read. `reports.ts`, `brief.ts` and `follow.ts` print counts, a summary and
// new lines.
import { BUILT_IN_FIELDS, FIELD_NAME } from '../../../../shared/fields/values.ts';
import { MAX_PATTERNS } from '../../../../shared/patterns/miner.ts';
import type { SearchJob } from '../../../search/job.ts';
import { SearchThreads } from '../../../search/search-threads.ts';
import type { StoredSearch } from '../../../search/stored-search.ts';
import { MissingLines } from '../../../terminal/missing-lines.ts';
import { tell, warn, writeOut } from '../../../terminal/output.ts';
import { UserError } from '../../../user-error.ts';
import { endpointOf, talkTo } from '../../client/running.ts';
import { briefOfLog, inPresentRun } from './brief.ts';
import { patternsReport, valuesReport } from './reports.ts';
import {
  AROUND_RECORDS,
  fieldHint,
  jobFor,
  openSearch,
  wishOf,
  type LogsOptions,
} from './request.ts';
import { ownLog, teammatesLog, type Subject, type Wish } from './subject.ts';

/** Whether anything was found, or `closed` if standard output was closed meanwhile. */
type Outcome = 'found' | 'nothing' | 'closed';

export async function run(args: string[], options: LogsOptions): Promise<number> {
  const { url, countBy } = options;
  if (countBy !== undefined && !FIELD_NAME.test(countBy))
    throw new UserError('--count-by takes the name of one field, such as status or user.id.', 2);
  if (options.maxBytes !== undefined && !options.brief)
    throw new UserError('--max-bytes needs --brief.', 2);
  const threads = new SearchThreads(warn);
  const asked = await wishOf(args, options);
  const wish = options.brief ? inPresentRun(asked, options) : asked;
  const use = async (subject: Subject): Promise<unknown> =>
    options.brief
      ? writeOut(`${await briefOfLog(subject, wish, options, threads)}\n`)
      : show(subject, wish, options, threads);
  if (url === undefined) await use(await ownLog(options, wish));
  else await talkTo(endpointOf(url), async () => use(await teammatesLog(endpointOf(url), wish)));
  return 0;
}

async function show(
  subject: Subject,
  wish: Wish,
  options: LogsOptions,
  threads: SearchThreads,
): Promise<void> {
  const {
    end: { lastSeq },
    running,
  } = subject;
  const { lines, countBy } = options;
  const job = jobFor(subject, wish, options);
  if (lastSeq === 0 && !running) tell('There is no history yet. "jaffle start" makes it.');
  const search = await openSearch(subject, job, options, threads);
  const outcome = await print(search, job, options);
  if (outcome === 'closed') return;
  const missing = new MissingLines();
  missing.add(search.gaps);
  missing.report();
  const counted = countBy === undefined || BUILT_IN_FIELDS.includes(countBy) ? '' : `${countBy}=1 `;
  const hint =
    outcome === 'nothing' && lines !== 0 && (await fieldHint(search, counted + wish.query));
  if (hint) tell(hint);
  await threads.close();

  if (!options.follow) return;
  if (!running) return tell('This project is not running, so there is nothing to follow.');
  const { follow } = await import('./follow.ts');
  const until = options.url === undefined ? 'server stops' : 'refused';
  await talkTo(running.endpoint, (client) =>
    follow(client, { ...job, days: { last: search.days.last } }, wish, {
      state: running.state,
      after: lastSeq,
      goesOn: true,
      until,
    }),
  );
}

async function print(search: StoredSearch, job: SearchJob, options: LogsOptions): Promise<Outcome> {
  const { count, countBy, patterns, around, json = false } = options;
  const { context = around === undefined ? 0 : AROUND_RECORDS } = options;
  const report = async (text: string | Uint8Array, size: number): Promise<Outcome> =>
    (await writeOut(text)) ? (size > 0 ? 'found' : 'nothing') : 'closed';
  if (count) {
    const total = await search.count();
    return report(`${json ? JSON.stringify({ count: total }) : total}\n`, total);
  }
  if (countBy !== undefined) {
    const summary = await search.valuesOf(countBy);
    return report(valuesReport(summary, json), summary.records);
  }
  if (patterns) {
    const found = await search.patterns(MAX_PATTERNS);
    return report(patternsReport(found, json), found.length);
  }

  let outcome: Outcome = 'nothing';
  for await (const text of context ? withContext(search, job, context) : search.text()) {
    if (text.length > 0) outcome = await report(text, 1);
    if (outcome === 'closed') break;
  }
  return outcome;
}

/**
 * Yields the matches with the records around them. As grep does, it puts `--` between stretches
 * that do not follow each other.
 */
async function* withContext(
  search: StoredSearch,
  { format }: SearchJob,
  count: number,
): AsyncGenerator<string> {
  const separator = format === 'json' ? '' : '--\n';
  for await (const records of search.withContext(count))
    yield records
      .flatMap(
        (record) =>
          record?.lines.map(({ time, text }) => search.days.before(time) + text) ?? separator,
      )
      .join('');
}
