// What a `jaffle logs` command asks for, checked and put in the terms of a search.
import { explain } from '../../../shared/hcl/diagnostic.ts';
import { narrowed, quoteValue } from '../../../shared/query/print.ts';
import { Query } from '../../../shared/query/query.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { ProjectFiles } from '../../config/files.ts';
import { engines } from '../../engines.ts';
import type { SearchJob } from '../../search/job.ts';
import { UserError } from '../../user-error.ts';
import { appearanceFor, type AppearanceOptions } from '../appearance.ts';
import { loadConfig } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';
import { resolveSourceNames } from '../source-names.ts';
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
  after?: number;
  context?: number;
  count?: boolean;
  countBy?: string;
  patterns?: boolean;
}

/** `--query`, `--since` and `--until` as one valid query. */
export async function queryOf(
  options: Pick<LogsOptions, 'query' | 'since' | 'until'>,
): Promise<string> {
  let query = '';
  for (const flag of ['query', 'since', 'until'] as const) {
    const given = options[flag];
    if (given === undefined) continue;
    const term = flag === 'query' ? given : `${flag}:${quoteValue(given)}`;
    await Query.compile(term, engines).catch((error) => {
      throw new UserError(`--${flag}: ${explain(error)}`, 2);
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
  const { history, rules, sources } = subject;
  const named = (wanted: string): string =>
    (sources.find(({ name }) => name === wanted) ?? sources.find(({ label }) => label === wanted))
      ?.name ?? wanted;
  const only = resolveSourceNames(names.map(named), sources);
  const pretty = options.pretty ?? (options.raw ? false : undefined);
  return {
    ...appearanceFor({ ...options, pretty }, subject),
    format: options.json ? 'json' : 'log',
    history,
    rules,
    sources,
    only: only.length > 0 ? only : undefined,
    query,
    now: Date.now(),
  };
}
