// The terms of a query that ask where and when a record was written, and not what it says.
import type { Origin } from '../log/chunk.ts';
import { inGroup, type Grouped } from '../sources/groups.ts';
import { termsOf, type QueryNode } from './parse.ts';
import { momentOf, RESTART } from './time.ts';

export interface KnownSource extends Grouped {
  /** The last sequence number before the source's current or most recent run began. */
  runStart?: number;
}

/** What a query's names and times are measured against. */
export interface QueryContext {
  sources?: KnownSource[];
  /** Readers that share one search pass the same moment, so that `since:5m` is the same for all. */
  now?: number;
}

/** A chunk's header. An unfinished line has no sequence number yet. */
export type Arrival = Origin & { seq?: number; time?: number };

/** The lines between two times and between two sequence numbers, all four included. */
export interface Period {
  since?: number;
  until?: number;
  from?: number;
  to?: number;
}

export function isInPeriod({ since, until, from, to }: Period, arrival: Arrival): boolean {
  const { seq = Infinity, time = Infinity } = arrival;
  return (
    time >= (since ?? -Infinity) &&
    time <= (until ?? Infinity) &&
    seq >= (from ?? 0) &&
    seq <= (to ?? Infinity)
  );
}

type Term<Kind> = Extract<QueryNode, { kind: Kind }>;

/** Resolves the `source:`, `stream:`, `since:` and `until:` terms of one query. */
export class Surroundings {
  private readonly sources: KnownSource[];
  private readonly now: number;
  private readonly since: number | undefined;

  constructor(root: QueryNode | undefined, { sources = [], now = Date.now() }: QueryContext) {
    this.sources = sources;
    this.now = now;
    const [since] = termsOf(root).flatMap((term) =>
      term.kind === 'time' && term.edge === 'since' && term.value !== RESTART ? term.value : [],
    );
    this.since = since === undefined ? undefined : momentOf('since', since, now);
  }

  /** Returns a test of whether a name matches a `source:` or `stream:` term. */
  nameTest({ kind, names }: Term<'source' | 'stream'>): (actual: string) => boolean {
    const all = names.flatMap((name) => [
      name,
      ...(kind === 'source' ? inGroup(name, this.sources) : []),
    ]);
    return (actual) =>
      all.some((name) =>
        name.endsWith('*') ? actual.startsWith(name.slice(0, -1)) : name === actual,
      );
  }

  /** What a `since:` or `until:` term allows of each source. */
  periodOf({ edge, value }: Term<'time'>): (source: string) => Period {
    if (value !== RESTART) {
      const period = { [edge]: momentOf(edge, value, this.now, this.since) };
      return () => period;
    }
    const starts = new Map(this.sources.map(({ name, runStart }) => [name, runStart]));
    return (source) => {
      // A source that has left the project has no present run.
      const start = starts.get(source) ?? Number.MAX_SAFE_INTEGER - 1;
      return edge === 'since' ? { from: start + 1 } : { to: start };
    };
  }
}

/** Whether a query's meaning changes when a source restarts. */
export const dependsOnRestarts = (query: string): boolean =>
  /(?:since|until):"?restart/.test(query);
