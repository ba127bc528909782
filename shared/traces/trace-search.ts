// What the page's worker does for traces. It reads history through the server's search, so it works
// for viewers and on old runs. The page asks again until a search is done, and then as new lines come.
import { Client, type Endpoint } from '../feed/client.ts';
import { explain } from '../hcl/diagnostic.ts';
import { followTerm } from '../query/print.ts';
import { Query } from '../query/query.ts';
import { UNOBSERVED } from '../rules/compile.ts';
import type { Engines } from '../rules/engines.ts';
import { Pipeline } from '../rules/pipeline.ts';
import { NO_RULES } from '../rules/rule-set.ts';
import type { Hit } from '../search/hits.ts';
import { entryOf, type TraceEntry } from './entry.ts';
import { HistoryScan, type Wanted } from './history-scan.ts';
import { TraceList, type TraceOrder, type TraceSummary } from './list.ts';
import { MAX_TRACE_ENTRIES, traceOf, type Trace } from './tree.ts';

/** The list reads this many spans, and then waits to be asked for older ones. */
const SPANS_PER_PAGE = 200_000;

const LISTED_TRACES = 1000;

export interface TraceAnswer {
  /** The trace. Absent if it has no more records than the page already has. */
  trace?: Trace;
  records: number;
  isDone: boolean;
}

export interface ListWish {
  query: string;
  order: TraceOrder;
  pages: number;
}

export interface ListAnswer {
  traces: TraceSummary[];
  total: number;
  /** Whether the search has nothing more to read, unless it is asked for another page. */
  isDone: boolean;
  hasOlder: boolean;
  queryError?: string;
}

const entryOfHit = ({ shown: { record }, chunks: [chunk] }: Hit): TraceEntry =>
  entryOf({ ...chunk, ...record });

export class TraceSearch {
  private readonly client: Client;
  private one: { id: string; entries: TraceEntry[]; scan: HistoryScan } | undefined;
  private all:
    | { query: string; list: TraceList; spans: number; scan: HistoryScan; pausedAt?: number }
    | undefined;
  /** Runs the steps one at a time, since two at once would read the same range. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    endpoint: Endpoint,
    private readonly engines: Engines,
  ) {
    this.client = new Client(endpoint);
  }

  /**
   * Takes a step in the search for one trace. `known` is the count of records in the last answer.
   */
  find(id: string, known?: number): Promise<TraceAnswer> {
    return this.inTurn(async () => {
      if (this.one?.id !== id) {
        const entries: TraceEntry[] = [];
        const query = await Query.compile(`${followTerm(id)} stream:*`, this.engines);
        const scan = await this.scanFor({
          word: id,
          finder: { wantsSpans: true, finds: (record) => query?.finds(record) ?? false },
          onHit: (hit) => entries.length < MAX_TRACE_ENTRIES && entries.push(entryOfHit(hit)),
        });
        this.one = { id, entries, scan };
      }
      const { entries, scan } = this.one;
      await scan.step();
      const trace = entries.length === known ? undefined : traceOf(id, entries);
      return { trace, records: entries.length, isDone: scan.isDone };
    });
  }

  list({ query: text, order, pages }: ListWish): Promise<ListAnswer> {
    return this.inTurn(async () => {
      if (this.all?.query !== text) {
        const sources = text ? (await this.client.state()).sources : undefined;
        const query = await Query.compile(text, this.engines, sources).catch(explain);
        if (typeof query === 'string')
          return { traces: [], total: 0, isDone: true, hasOlder: false, queryError: query };
        const scan = await this.scanFor({
          word: 'span_id',
          finder: { wantsSpans: true, finds: ({ origin }) => origin.stream === 'span' },
          onHit(hit) {
            fresh.spans++;
            fresh.list.add(entryOfHit(hit), query?.test(hit.shown) ?? true);
          },
        });
        const fresh = { query: text, list: new TraceList(), spans: 0, scan };
        this.all = fresh;
      }
      const { all } = this;
      const { list, scan } = all;
      all.pausedAt =
        all.spans >= pages * SPANS_PER_PAGE ? (all.pausedAt ?? scan.unreadTo) : undefined;
      await scan.step((all.pausedAt ?? 0) + 1);
      const isDone = scan.unreadTo <= (all.pausedAt ?? 0);
      const hasOlder = isDone && !scan.isDone;
      return { traces: list.first(LISTED_TRACES, order), total: list.size, isDone, hasOlder };
    });
  }

  /** Drops both searches, to free their memory. */
  forget(): Promise<void> {
    return this.inTurn(async () => void (this.one = this.all = undefined));
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.queue.then(work);
    this.queue = done.catch(() => undefined);
    return done;
  }

  /** Makes a scan with no rules, so that a trace is whole whatever the rules hide from the log. */
  private async scanFor(wanted: Wanted): Promise<HistoryScan> {
    const host = { engines: this.engines, switchedOff: new Set<string>(), observer: UNOBSERVED };
    return new HistoryScan(this.client, await Pipeline.compile(NO_RULES, host), wanted);
  }
}
