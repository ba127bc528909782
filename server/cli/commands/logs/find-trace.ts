// Reads spans and their logs from history, for `jaffle trace` and for agents.
import { followTerm } from '../../../../shared/query/print.ts';
import { NO_RULES } from '../../../../shared/rules/rule-set.ts';
import { entryOf, type TraceEntry } from '../../../../shared/traces/entry.ts';
import { MAX_TRACE_ENTRIES, traceOf, type Trace } from '../../../../shared/traces/tree.ts';
import type { SearchThreads } from '../../../search/search-threads.ts';
import { StoredSearch } from '../../../search/stored-search.ts';
import { MESSAGES_ONLY } from './request.ts';
import type { Subject } from './subject.ts';

/** The newest records that a query finds, as they were written. */
export async function entriesFor(
  query: string,
  { history, secrets, sources, store }: Subject,
  threads: SearchThreads,
): Promise<TraceEntry[]> {
  const asWritten = { ...MESSAGES_ONLY, rules: NO_RULES, pretty: false };
  const job = { ...asWritten, history, secrets, sources, query, now: Date.now() };
  const search = new StoredSearch(threads, job, store);
  await search.keepLast(MAX_TRACE_ENTRIES, 'records');
  return (await search.hits()).map((record) =>
    entryOf({ ...record, lines: record.lines.map(({ text }) => text.slice(0, -1)) }),
  );
}

export async function findTrace(
  id: string,
  subject: Subject,
  threads: SearchThreads,
): Promise<Trace> {
  return traceOf(id, await entriesFor(`${followTerm(id)} stream:*`, subject, threads));
}
