import { compileFilter } from '../filters/compile.ts';
import { firstError, type WrittenFilter } from '../filters/written-filter.ts';
import { rankOf, type Level } from '../log/level.ts';
import type { RuleHost } from '../rules/compile.ts';
import { filterOwner } from '../rules/names.ts';
import type { RuleSet } from '../rules/rule-set.ts';
import { ruleOutBy, type Search } from './search/active-query.ts';
import type { Criteria } from './selection.ts';

/** One reader's own filters, and its switches for the config's rules. */
export interface RuleChoices {
  personal: WrittenFilter[];
  /** The config's filters that are switched the other way here, by name. */
  switches: [name: string, enabled: boolean][];
  /** Single rules that are switched off, by their full names. */
  off: string[];
}

/** The sources in a pane: those in `only`, or if that is absent, all but those in `except`. */
export interface PaneSources {
  only?: string[];
  except: string[];
}

/** How one reader wants to see the feed. */
export interface ViewSettings {
  raw: boolean;
  choices: RuleChoices;
  query: string;
  level?: Level;
  range?: [from: number, to: number];
  /** Lines up to this one have been cleared away. */
  after: number;
  panes: PaneSources[];
  columns: string[];
}

/** The config's rules as this reader has switched them, and then the reader's own. */
export async function rulesFor(
  config: RuleSet,
  { personal, switches }: RuleChoices,
  host: RuleHost,
): Promise<RuleSet> {
  const switched = new Map(switches);
  const filters = config.filters.map((filter) => ({
    ...filter,
    enabled: switched.get(filter.name) ?? filter.enabled,
  }));
  for (const written of personal.filter(({ enabled }) => enabled)) {
    const { filter, errors } = await compileFilter(written, host);
    const message = firstError(errors);
    if (message) host.observer.failed({ rule: filterOwner(filter), message });
    else filters.push(filter);
  }
  return { ...config, filters };
}

export function criteriaFor(
  { raw, level, range, after, columns }: ViewSettings,
  { only, except }: PaneSources,
  search: Search | undefined,
): Criteria {
  return {
    query: search?.query,
    rulesOut: search && ruleOutBy(search),
    shows: (source) => (only ? only.includes(source) : !except.includes(source)),
    minimumRank: rankOf(level ?? 'debug'),
    range,
    after,
    plain: raw,
    columns,
  };
}
