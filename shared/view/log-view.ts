// This folder is what the page's worker runs to turn the feed into rows on screen. Start here:
// `LogView` is the object that the page calls. held/ keeps the received lines, selection.ts picks
// the records to show, and pane.ts sends the visible ones as a frame, while scheduler.ts splits
// that work into short slices. rows/ lays records out, search/ runs the query, and inspector/
// explains one record.

import type { Endpoint } from '../feed/client.ts';
import type { Suggestion } from '../fields/completion.ts';
import { FieldCounts } from '../fields/counts.ts';
import { printFilter } from '../filters/hcl.ts';
import { importFilters } from '../filters/import.ts';
import type { WrittenFilter } from '../filters/written-filter.ts';
import { explain } from '../hcl/diagnostic.ts';
import { lastSeqOf, type SeqRange } from '../log/chunk.ts';
import { Miner } from '../patterns/miner.ts';
import type { ProjectState } from '../protocol.ts';
import { dependsOnRestarts, type KnownSource } from '../query/context.ts';
import type { RuleHost, RuleObserver } from '../rules/compile.ts';
import type { Engines } from '../rules/engines.ts';
import { Pipeline } from '../rules/pipeline.ts';
import { NO_RULES, type RuleSet } from '../rules/rule-set.ts';
import {
  activate,
  reachesIntoHistory,
  searchUnder,
  type ActiveQuery,
} from './search/active-query.ts';
import type { ConnectionStatus } from './held/connection.ts';
import { Digests } from './held/digests.ts';
import type { Frame, Viewport } from './frame.ts';
import { HeldFeed } from './held/held-feed.ts';
import { HistorySearch } from './search/history-search.ts';
import { inspect, type Inspection } from './inspector/inspection.ts';
import type { Block } from './held/line-buffer.ts';
import { Pane } from './pane.ts';
import { preview, type Preview } from './preview.ts';
import { requestOfferAt, type RequestOffer } from './inspector/request-offer.ts';
import { RowWalk } from './rows/row-walk.ts';
import { Scheduler } from './scheduler.ts';
import { SearchHelp } from './search/search-help.ts';
import { Selection } from './selection.ts';
import { criteriaFor, rulesFor, type ViewSettings } from './settings.ts';
import { summaryOf, type Summary } from './summary.ts';

const SUMMARY_INTERVAL_MS = 300;

/** Lines to load on each side of one that a link or a hit points at. */
const CONTEXT_LINES = 1000;

/** What a panel counts in the rows. */
export type Counting = 'patterns' | 'fields';

export interface ViewListener extends RuleObserver {
  status(status: ConnectionStatus): void;
  state(state: ProjectState): void;
  frame(pane: number, frame: Frame): Promise<void>;
  summary(summary: Summary): void;
  /** Why the query is not in force, or nothing once it is. */
  queryError(message: string | undefined): void;
}

/** What a browser's worker runs: it holds the feed, and hands out only the rows on screen. */
export class LogView {
  readonly feed: HeldFeed;
  readonly panes: Pane[];
  private config: RuleSet | undefined;
  private settings: ViewSettings | undefined;
  private compiled:
    { key: string; rules: Promise<RuleSet>; pipeline: Promise<Pipeline> } | undefined;
  private digests: Digests | undefined;
  private sources: KnownSource[] = [];
  /** The last query that was valid. */
  private active: ActiveQuery | undefined;
  private search: HistorySearch | undefined;
  private readonly help = new SearchHelp();
  /** The settings, apart from the query, that the current selections were made from, as JSON. */
  private selected = '';
  private counting: Counting | undefined;
  private walk: RowWalk<Miner | FieldCounts> | undefined;
  private readonly scheduler: Scheduler;
  private isSummaryQueued = false;

  constructor(
    endpoint: Endpoint,
    browser: string,
    private readonly engines: Engines,
    private readonly listener: ViewListener,
    /** Runs a task after the messages that are waiting. */
    defer: (task: () => void) => void,
  ) {
    this.feed = new HeldFeed(endpoint, browser, {
      status: (status) => listener.status(status),
      state: (state) => this.receiveState(state),
      reset: () => void this.reselect(),
      kept: () => this.panes.flatMap(({ kept }) => kept),
      changed: (evicted) => this.changed(evicted),
    });
    this.panes = [0, 1].map(
      (index) =>
        new Pane(
          this.feed,
          () => this.search?.status,
          (frame) => listener.frame(index, frame),
        ),
    );
    this.scheduler = new Scheduler(this.panes, defer, () => this.queueSummary());
  }

  /**
   * Applies the reader's settings. Nothing is shown before the first call, so a line that a
   * personal filter hides never appears.
   */
  setSettings(settings: ViewSettings): void {
    this.settings = settings;
    void this.reselect();
  }

  setViewport(index: number, viewport: Viewport): void {
    const pane = this.panes[index];
    if (pane) pane.viewport = viewport;
    pane?.draw();
  }

  setVisible(visible: boolean): void {
    this.feed.connection.setVisible(visible);
  }

  /**
   * Chooses what to count in the rows. Patterns and fields cost time for every row, so they are
   * counted only while their panel is open.
   */
  setCounting(counting: Counting | undefined): void {
    this.counting = counting;
    const selection = this.panes[0]?.selection;
    const counter = counting && (counting === 'patterns' ? new Miner() : new FieldCounts());
    this.scheduler.walk = this.walk = selection && counter && new RowWalk(selection, counter);
    this.scheduler.work();
  }

  /** Goes further back: in the search of history if there is one, and otherwise in the log. */
  async loadEarlier(): Promise<void> {
    if (this.search) this.search.resume();
    else await this.feed.loadEarlier();
  }

  load(range: SeqRange): Promise<void> {
    return this.feed.load(range);
  }

  /** Makes sure that a line is held, with those round it. */
  async loadAround(seq: number): Promise<void> {
    const from = Math.max(1, seq - CONTEXT_LINES);
    if (from < this.feed.wholeFrom) await this.feed.load({ from, to: seq + CONTEXT_LINES });
  }

  suggestions(query: string, caret: number): Suggestion[] {
    return this.digests ? this.help.suggestions(this.digests, this.sources, query, caret) : [];
  }

  neighbor(index: number, ...args: Parameters<Pane['neighbor']>): number | undefined {
    return this.panes[index]?.neighbor(...args);
  }

  /** The lines of the record that has this one, as they were written. */
  rawText(seq: number): string {
    return this.digests?.recordAt(seq)?.record.lines.join('\n') ?? '';
  }

  async inspect(seq: number): Promise<Inspection | undefined> {
    await this.compiled?.pipeline;
    const configOnly = await Pipeline.compile(await this.rulesBefore(0), this.host(false));
    const source = this.feed.buffer.chunkOf(seq)?.source ?? '';
    const selections = this.panes.flatMap(({ selection }) => selection ?? []);
    const selection = selections.find(({ criteria }) => criteria.shows(source)) ?? selections[0];
    return selection && inspect(selection, configOnly, seq);
  }

  /** Offers a way to hide requests like the one with `id`, if a record at `seqs` belongs to it. */
  requestOffer(id: string, seqs: number[]): RequestOffer | undefined {
    for (const seq of seqs) {
      const offer = this.digests && requestOfferAt(this.digests, seq);
      if (offer?.id === id) return offer;
    }
    return undefined;
  }

  /**
   * Tries a draft filter on the newest lines. `position` is its place among the personal filters.
   */
  async preview(draft: WrittenFilter, position: number): Promise<Preview> {
    return preview(draft, await this.rulesBefore(position), this.feed.buffer, this.host(false));
  }

  importFilters(name: string, bytes: Uint8Array): ReturnType<typeof importFilters> {
    return importFilters(name, bytes, this.host(false));
  }

  printFilters(filters: WrittenFilter[]): string {
    return filters.map(printFilter).join('\n');
  }

  private rulesBefore(position: number): Promise<RuleSet> {
    const { personal = [], switches = [], off = [] } = this.settings?.choices ?? {};
    return rulesFor(
      this.config ?? NO_RULES,
      { personal: personal.slice(0, position), switches, off },
      this.host(false),
    );
  }

  private host(reports: boolean): RuleHost {
    const { engines, listener } = this;
    const observer: RuleObserver = reports
      ? listener
      : { running: (rule) => listener.running(rule), failed: () => undefined };
    return { engines, observer, switchedOff: new Set(this.settings?.choices.off) };
  }

  private receiveState(state: ProjectState): void {
    this.listener.state(state);
    const startsOf = (sources: KnownSource[]): string =>
      sources.map(({ runStart }) => runStart).join();
    const hasRestarted = startsOf(state.sources) !== startsOf(this.sources);
    this.sources = state.sources;
    const isStale = hasRestarted && dependsOnRestarts(this.active?.text ?? '');
    if (!isStale && JSON.stringify(state.rules) === JSON.stringify(this.config)) return;
    this.config = state.rules;
    void this.reselect();
  }

  private async reselect(): Promise<void> {
    const { settings, config } = this;
    if (!settings || !config) return;
    const key = settings.raw ? '' : JSON.stringify([config, settings.choices]);
    if (this.compiled?.key !== key) {
      const host = this.host(true);
      const rules = settings.raw
        ? Promise.resolve(NO_RULES)
        : rulesFor(config, settings.choices, host);
      this.compiled = { key, rules, pipeline: rules.then((each) => Pipeline.compile(each, host)) };
    }
    const [rules, pipeline] = await Promise.all([this.compiled.rules, this.compiled.pipeline]);
    const query = await activate(settings.query, this.engines, this.sources).catch(explain);
    if (settings !== this.settings || config !== this.config) return;

    const isBad = typeof query === 'string';
    this.listener.queryError(isBad ? query : undefined);
    const { buffer, runStart } = this.feed;
    const kept =
      this.digests?.pipeline === pipeline && this.digests.buffer === buffer
        ? this.digests
        : undefined;
    const selected = JSON.stringify({ ...settings, query: undefined });
    if (isBad && kept && selected === this.selected) return;
    if (!isBad) this.active = query;
    this.selected = selected;

    const digests = (this.digests = kept ?? new Digests(buffer, pipeline, runStart));
    this.search?.abandon();
    buffer.clearFound();
    const search = this.active && searchUnder(this.active, rules);
    const criteria = settings.panes.map((sources) => criteriaFor(settings, sources, search));
    this.panes.forEach((pane, index) => {
      pane.selection = criteria[index] && new Selection(digests, criteria[index]);
    });
    this.search =
      search && reachesIntoHistory(search.text)
        ? new HistorySearch(search, {
            client: this.feed.connection.client,
            digests,
            criteria,
            rows: () =>
              this.panes.reduce((sum, { selection }) => sum + (selection?.expectedRows ?? 0), 0),
            changed: () => this.scheduler.wake(),
          })
        : undefined;
    this.search?.cover({ from: 1, to: this.feed.wholeFrom - 1 });
    this.setCounting(this.counting);
  }

  private changed(evicted: Block[]): void {
    const [first, last] = [evicted[0], evicted.at(-1)];
    if (first && last) {
      this.digests?.forget(evicted);
      for (const { selection } of this.panes) selection?.forget(evicted);
      // The evicted lines are still in history, so search them there.
      this.search?.cover({ from: first.seq, to: lastSeqOf(last) });
    }
    this.scheduler.wake();
  }

  private queueSummary(): void {
    if (this.isSummaryQueued) return;
    this.isSummaryQueued = true;
    setTimeout(() => {
      this.isSummaryQueued = false;
      const { digests, active } = this;
      this.listener.summary({
        ...summaryOf(digests, this.panes[0]?.selection, this.walk?.counter),
        unknownField: digests && active && this.help.unknownField(digests, active.text),
      });
    }, SUMMARY_INTERVAL_MS);
  }
}
