import type { Endpoint } from '../feed/client.ts';
import { printFilter } from '../filters/hcl.ts';
import { importFilters } from '../filters/import.ts';
import type { WrittenFilter } from '../filters/written-filter.ts';
import { explain } from '../hcl/diagnostic.ts';
import type { PatternSummary } from '../patterns/miner.ts';
import type { ProjectState } from '../protocol.ts';
import { Query } from '../query/query.ts';
import type { RuleHost, RuleObserver } from '../rules/compile.ts';
import type { Engines } from '../rules/engines.ts';
import { Pipeline } from '../rules/pipeline.ts';
import { NO_RULES, type RuleSet } from '../rules/rule-set.ts';
import type { ConnectionStatus } from './connection.ts';
import { Digests } from './digests.ts';
import type { Frame, Viewport } from './frame.ts';
import { HeldFeed } from './held-feed.ts';
import { inspect, type Inspection } from './inspection.ts';
import type { Block } from './line-buffer.ts';
import { Pane } from './pane.ts';
import { PatternWalk } from './pattern-walk.ts';
import { preview, type Preview } from './preview.ts';
import { requestOfferAt, type RequestOffer } from './request-offer.ts';
import { Scheduler } from './scheduler.ts';
import { Selection } from './selection.ts';
import { criteriaFor, rulesFor, type ViewSettings } from './settings.ts';
import type { Timeline } from './timeline.ts';

const SUMMARY_INTERVAL_MS = 300;
const LISTED_PATTERNS = 100;

/** What is known about all the held lines, and not only those on screen. */
export interface Summary {
  timeline?: Timeline;
  hits: Map<string, number>;
  errors: Map<string, number>;
  patterns?: { top: PatternSummary[]; lines: number };
}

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
  private compiled: { key: string; pipeline: Promise<Pipeline> } | undefined;
  private digests: Digests | undefined;
  private lastGoodQuery: Query | undefined;
  /** What the present selections were made from, but for the rules. */
  private selected = '';
  private wantsPatterns = false;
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
      (index) => new Pane(this.feed, (frame) => listener.frame(index, frame)),
    );
    this.scheduler = new Scheduler(this.panes, defer, () => this.queueSummary());
  }

  /** Nothing is shown before the first call, so no line appears that a personal filter hides. */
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

  /** Patterns cost time for every line, so they are found only while someone looks at them. */
  setPatterns(wanted: boolean): void {
    this.wantsPatterns = wanted;
    const selection = this.panes[0]?.selection;
    this.scheduler.patterns = wanted && selection ? new PatternWalk(selection) : undefined;
    this.scheduler.work();
  }

  loadEarlier(floor?: number): Promise<void> {
    return this.feed.loadEarlier(floor);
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

  /** How to hide requests like the one with an id, if one of some records belongs to it. */
  requestOffer(id: string, seqs: number[]): RequestOffer | undefined {
    for (const seq of seqs) {
      const offer = this.digests && requestOfferAt(this.digests, seq);
      if (offer?.id === id) return offer;
    }
    return undefined;
  }

  /** `position` is the draft's place among the personal filters. */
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
    if (JSON.stringify(state.rules) === JSON.stringify(this.config)) return;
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
      this.compiled = { key, pipeline: rules.then((each) => Pipeline.compile(each, host)) };
    }
    const pipeline = await this.compiled.pipeline;
    const query = await Query.compile(settings.query, this.engines, config.grouped).catch(explain);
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
    if (!isBad) this.lastGoodQuery = query;
    this.selected = selected;

    const digests = (this.digests = kept ?? new Digests(buffer, pipeline, runStart));
    this.panes.forEach((pane, index) => {
      const sources = settings.panes[index];
      pane.selection =
        sources && new Selection(digests, criteriaFor(settings, sources, this.lastGoodQuery));
    });
    this.setPatterns(this.wantsPatterns);
  }

  private changed(evicted: Block[]): void {
    if (evicted.length > 0) {
      this.digests?.forget(evicted);
      for (const { selection } of this.panes) selection?.forget(evicted);
    }
    this.scheduler.wake();
  }

  private queueSummary(): void {
    if (this.isSummaryQueued) return;
    this.isSummaryQueued = true;
    setTimeout(() => {
      this.isSummaryQueued = false;
      const { hits = new Map(), errors = new Map() } = this.digests ?? {};
      const miner = this.scheduler.patterns?.miner;
      const patterns = miner && { top: miner.top(LISTED_PATTERNS), lines: miner.lines };
      this.listener.summary({
        timeline: this.panes[0]?.selection?.volume.timeline(),
        hits,
        errors,
        patterns,
      });
    }, SUMMARY_INTERVAL_MS);
  }
}
