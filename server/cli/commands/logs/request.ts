// What a `jaffle logs` command asks for, checked and put in the terms of a search.
import { describeUnknown, unknownFieldIn } from '../../../../shared/fields/counts.ts';
import { explain } from '../../../../shared/hcl/diagnostic.ts';
import { narrowed, quoteValue } from '../../../../shared/query/print.ts';
import { Query } from '../../../../shared/query/query.ts';
import { NO_RULES } from '../../../../shared/rules/rule-set.ts';
import { ProjectFiles } from '../../../config/inputs/files.ts';
import { engines } from '../../../engines.ts';
import type { SearchJob } from '../../../search/job.ts';
import type { SearchThreads } from '../../../search/search-threads.ts';
import { StoredSearch } from '../../../search/stored-search.ts';
import { parseLogFormat } from '../../../terminal/log-format.ts';
import { UserError } from '../../../user-error.ts';
import { appearanceFor, type AppearanceOptions } from '../../appearance.ts';
import { seqOf, type FeedCursor } from '../../client/cursor.ts';
import { loadConfig } from '../../load-config.ts';
import type { ConfigOptions } from '../../options.ts';
import { resolveSourceNames } from '../../client/source-names.ts';
import type { Subject, Wish } from './subject.ts';

export interface LogsOptions extends ConfigOptions, AppearanceOptions {
  follow?: boolean;
  lines?: number;
  raw?: boolean;
  json?: boolean;
  url?: string;
  rules?: string[];
  query?: string;
  since?: string;
  until?: string;
  after?: FeedCursor;
  around?: number;
  brief?: boolean;
  maxBytes?: number;
  context?: number;
  count?: boolean;
  countBy?: string;
  patterns?: boolean;
}

/** `--query`, `--since` and `--until` as one valid query. An error names its option, after `prefix`. */
export async function queryOf(
  options: Pick<LogsOptions, 'query' | 'since' | 'until'>,
  prefix = '--',
): Promise<string> {
  let query = '';
  for (const flag of ['query', 'since', 'until'] as const) {
    const given = options[flag];
    if (given === undefined) continue;
    const term = flag === 'query' ? given : `${flag}:${quoteValue(given)}`;
    await Query.compile(term, engines).catch((error) => {
      throw new UserError(`${prefix}${flag}: ${explain(error)}`, 2);
    });
    query = narrowed(query, term);
  }
  return query;
}

export async function wishOf(args: string[], options: LogsOptions): Promise<Wish> {
  const query = await queryOf(options);
  const isRuleFile = (arg: string): boolean =>
    /\.(?:hcl|json)$/.test(arg) && new ProjectFiles('.').has(arg);
  const files = [...args.filter(isRuleFile), ...(options.rules ?? [])];
  const ownRules = options.raw
    ? NO_RULES
    : files.length > 0
      ? (await loadConfig(files, options)).project.rules
      : undefined;
  return { query, ownRules, names: args.filter((arg) => !isRuleFile(arg)) };
}

export function jobFor(subject: Subject, { names, query }: Wish, options: LogsOptions): SearchJob {
  const { history, rules, sources, secrets } = subject;
  const named = (wanted: string): string =>
    (sources.find(({ name }) => name === wanted) ?? sources.find(({ label }) => label === wanted))
      ?.name ?? wanted;
  const only = resolveSourceNames(names.map(named), sources);
  const pretty = options.pretty ?? (options.raw ? false : undefined);
  return {
    ...appearanceFor({ ...options, pretty }, subject),
    format: options.json ? 'json' : 'log',
    history,
    secrets,
    rules,
    sources,
    only: only.length > 0 ? only : undefined,
    query,
    now: Date.now(),
  };
}

/** How many records `--around` shows on each side, unless `--context` says. */
export const AROUND_RECORDS = 5;

/** The search, narrowed to the lines that the options ask for. */
export async function openSearch(
  { store, end }: Subject,
  job: SearchJob,
  { after, around, lines }: LogsOptions,
  threads: SearchThreads,
): Promise<StoredSearch> {
  const search = new StoredSearch(threads, job, store, after && seqOf(after, end));
  if (around !== undefined) await search.keepRecordAt(around);
  if (lines !== undefined) await search.keepLast(lines);
  return search;
}

/**
 * A hint for a query that names a field which recent records lack. A misspelt field would otherwise
 * look just like a log with no such record.
 */
export async function fieldHint(search: StoredSearch, query: string): Promise<string | undefined> {
  const unknown = unknownFieldIn(query, []) && unknownFieldIn(query, await search.recentFields());
  return unknown && describeUnknown(unknown);
}

/** Makes a search give each line's text alone, with no time, source or colour. */
export const MESSAGES_ONLY = {
  format: 'log',
  color: false,
  logFormat: parseLogFormat('%(message)s'),
} as const;
