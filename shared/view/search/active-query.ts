// This folder runs the page's search. Start here, with the query in force and the test of which
// chunks it can skip. matching.ts finds the hits in held lines, and history-search.ts those in the
// rest of history. search-help.ts offers completions, from the fields that recent-fields.ts counts.
import type { KnownSource, QueryContext } from '../../query/context.ts';
import { followedId } from '../../query/print.ts';
import { Query } from '../../query/query.ts';
import type { Engines } from '../../rules/engines.ts';
import type { RuleSet } from '../../rules/rule-set.ts';
import {
  isTimely,
  narrowingFor,
  type Narrowing,
  type SourceNarrowing,
} from '../../search/narrowing.ts';
import { WordFinder } from '../../search/word-finder.ts';
import type { Criteria } from '../selection.ts';

/**
 * History is not searched for an id shorter than this. One such as `req-1` is reused in every run.
 */
const MIN_UNIQUE_ID_LENGTH = 8;

export interface ActiveQuery {
  text: string;
  query: Query;
  context: QueryContext;
}

/** A query together with the rules that it looks through. */
export interface Search extends ActiveQuery {
  narrowingOf(names: string[]): Narrowing;
}

/** Gives nothing for an empty query, and throws a diagnostic for a bad one. */
export async function activate(
  text: string,
  engines: Engines,
  sources: KnownSource[],
): Promise<ActiveQuery | undefined> {
  const now = Date.now();
  const query = await Query.compile(text, engines, sources, now);
  return query && { text, query, context: { sources, now } };
}

export const searchUnder = (active: ActiveQuery, rules: RuleSet): Search => ({
  ...active,
  narrowingOf: (names) => narrowingFor(active.text, rules, names, active.context),
});

export const reachesIntoHistory = (query: string): boolean =>
  (followedId(query)?.length ?? Infinity) >= MIN_UNIQUE_ID_LENGTH;

/** Returns a test for chunks that cannot match. The server uses the same test on history. */
export function ruleOutBy({ narrowingOf }: Search): Criteria['rulesOut'] {
  const bySource = new Map<string, { need?: SourceNarrowing; finder?: WordFinder }>();
  return (chunk, { text, wide }) => {
    if (!bySource.has(chunk.source)) {
      const [need] = narrowingOf([chunk.source]);
      bySource.set(chunk.source, { need, finder: need?.words && new WordFinder(need.words) });
    }
    const { need, finder } = bySource.get(chunk.source) ?? {};
    if (!need || !isTimely(need, chunk)) return true;
    return (
      finder !== undefined &&
      ![text, ...(wide?.values() ?? [])].some((lines) => finder.mayBeIn(lines))
    );
  };
}
