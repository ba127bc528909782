// `jaffle logs`: prints or counts the stored lines that a search finds, and may go on with new ones.
import { describeUnknown, unknownFieldIn } from '../../../shared/fields/counts.ts';
import { BUILT_IN_FIELDS, FIELD_NAME } from '../../../shared/fields/values.ts';
import { MAX_PATTERNS } from '../../../shared/patterns/miner.ts';
import type { SearchJob } from '../../search/job.ts';
import { SearchThreads } from '../../search/search-threads.ts';
import { StoredSearch } from '../../search/stored-search.ts';
import { MissingLines } from '../../terminal/missing-lines.ts';
import { tell, warn, writeOut } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';
import { endpointOf, talkTo } from '../running.ts';
import { patternsReport, valuesReport } from './reports.ts';
import { jobFor, wishOf, type LogsOptions } from './request.ts';
import { ownLog, teammatesLog, type Subject, type Wish } from './subject.ts';

/** Whether anything was found, or `closed` if standard output has been. */
type Outcome = 'found' | 'nothing' | 'closed';

export async function run(args: string[], options: LogsOptions): Promise<number> {
  const { url, countBy } = options;
  if (countBy !== undefined && !FIELD_NAME.test(countBy))
    throw new UserError('--count-by takes the name of one field, such as status or user.id.', 2);
  const threads = new SearchThreads(warn);
  const wish = await wishOf(args, options);
  if (url === undefined) await show(await ownLog(options, wish), wish, options, threads);
  else
    await talkTo(endpointOf(url), async () =>
      show(await teammatesLog(endpointOf(url), wish), wish, options, threads),
    );
  return 0;
}

async function show(
  subject: Subject,
  wish: Wish,
  options: LogsOptions,
  threads: SearchThreads,
): Promise<void> {
  const { lastSeq, running } = subject;
  const { after = 0, lines } = options;
  const job = jobFor(subject, wish, options);
  if (lastSeq === 0 && !running) tell('There is no history yet. "jaffle start" makes it.');
  else if (after > lastSeq && !options.follow)
    warn(
      `The history ends at line ${lastSeq}. If --after ${after} is from before it was deleted, leave that out.`,
    );

  const search = new StoredSearch(threads, job, subject.store, after);
  if (lines !== undefined) await search.keepLast(lines);
  const outcome = await print(search, job, options);
  if (outcome === 'closed') return;
  const missing = new MissingLines();
  missing.add(search.gaps);
  missing.report();
  if (outcome === 'nothing' && lines !== 0) await hintAtField(search, wish.query, options.countBy);
  await threads.close();

  if (!options.follow) return;
  if (!running) return tell('This project is not running, so there is nothing to follow.');
  const { follow } = await import('./follow.ts');
  const until = options.url === undefined ? 'server stops' : 'refused';
  await talkTo(running.endpoint, (client) =>
    follow(client, { ...job, lastTime: search.days.last }, wish, {
      state: running.state,
      after: lastSeq,
      goesOn: true,
      until,
    }),
  );
}

async function print(search: StoredSearch, job: SearchJob, options: LogsOptions): Promise<Outcome> {
  const { count, countBy, patterns, context, json = false } = options;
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

/** As grep does, it puts `--` between stretches that do not follow each other. */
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

/** A misspelt field finds nothing, and looks just like a log that has no such record. */
async function hintAtField(
  search: StoredSearch,
  query: string,
  countBy: string | undefined,
): Promise<void> {
  const asked =
    countBy === undefined || BUILT_IN_FIELDS.includes(countBy) ? query : `${countBy}=1 ${query}`;
  if (!unknownFieldIn(asked, [])) return;
  const unknown = unknownFieldIn(asked, await search.recentFields());
  if (unknown) tell(describeUnknown(unknown));
}
