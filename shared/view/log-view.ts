import type { Endpoint } from '../feed/client.ts';
import type { FeedEvent, FeedPosition, ProjectState, UnfinishedLine } from '../protocol.ts';
import type { RuleObserver } from '../rules/compile.ts';
import type { Engines } from '../rules/engines.ts';
import { Pipeline } from '../rules/pipeline.ts';
import { NO_RULES, type RuleSet } from '../rules/rule-set.ts';
import { Connection, type ConnectionStatus } from './connection.ts';
import { topOf, type Frame, type Viewport } from './frame.ts';
import { LineBuffer } from './line-buffer.ts';
import { Search } from './search.ts';
import { Selection, type Criteria } from './selection.ts';

/** Between slices of work, a newer search can come in and replace the one in hand. */
const SLICE_MS = 12;

/** How one reader wants to see the feed. */
export interface ViewSettings {
  raw: boolean;
  search: string;
  /** Absent for all sources. */
  sources?: string[];
}

export interface ViewListener extends RuleObserver {
  status(status: ConnectionStatus): void;
  state(state: ProjectState): void;
  /** The next frame waits for this one to have been drawn. */
  frame(frame: Frame): Promise<void>;
}

/** What a browser's worker runs: it holds the feed, and hands out only the rows on screen. */
export class LogView {
  private readonly connection: Connection;
  private buffer = new LineBuffer();
  private unfinished: UnfinishedLine[] = [];
  private rules: RuleSet | undefined;
  private settings: ViewSettings = { raw: false, search: '' };
  private viewport: Viewport = { at: 'end', size: 50 };
  private compiled: { key: string; pipeline: Promise<Pipeline> } | undefined;
  private criteria: Criteria | undefined;
  private selection: Selection | undefined;
  private working = false;
  private frameState: 'idle' | 'drawing' | 'stale' = 'idle';
  private loadingEarlier = false;

  constructor(
    endpoint: Endpoint,
    private readonly engines: Engines,
    private readonly switchedOff: ReadonlySet<string>,
    private readonly listener: ViewListener,
  ) {
    this.connection = new Connection(endpoint, {
      status: (status) => listener.status(status),
      reset: (feed) => this.reset(feed),
      events: (events) => this.receive(events),
    });
    void this.connection.run();
  }

  setSettings(settings: ViewSettings): void {
    this.settings = settings;
    void this.reselect();
  }

  setViewport(viewport: Viewport): void {
    this.viewport = viewport;
    this.draw();
  }

  /** Fetches one more page of history; with `floor`, all of it that comes after that line. */
  async loadEarlier(floor?: number): Promise<void> {
    if (this.loadingEarlier) return;
    this.loadingEarlier = true;
    try {
      while (this.connection.oldest - 1 > (floor ?? 0) && this.buffer.hasRoom) {
        this.buffer.prepend(await this.connection.earlier(floor ?? 0));
        this.work();
        if (floor === undefined) break;
      }
    } catch {
      // The connection reports its own loss, and the page goes on offering earlier lines.
    } finally {
      this.loadingEarlier = false;
    }
  }

  private reset({ runStart }: FeedPosition): void {
    this.buffer = new LineBuffer();
    this.selection = this.criteria && new Selection(this.buffer, this.criteria);
    void this.loadEarlier(runStart);
  }

  private receive(events: FeedEvent[]): void {
    for (const event of events) {
      if (event.type === 'unfinished') this.unfinished = event.data;
      else if (event.type === 'state') this.receiveState(event.data);
      else this.buffer.append(event.data);
    }
    const evicted = this.buffer.evict();
    if (evicted.length > 0) this.selection?.forget(evicted);
    this.work();
  }

  private receiveState(state: ProjectState): void {
    this.listener.state(state);
    if (JSON.stringify(state.rules) === JSON.stringify(this.rules)) return;
    this.rules = state.rules;
    void this.reselect();
  }

  private async reselect(): Promise<void> {
    const { settings, rules, engines, switchedOff, listener: observer } = this;
    if (!rules) return;
    const applied = settings.raw ? NO_RULES : rules;
    const key = JSON.stringify(applied);
    if (this.compiled?.key !== key) {
      this.compiled = {
        key,
        pipeline: Pipeline.compile(applied, { engines, switchedOff, observer }),
      };
    }
    const pipeline = await this.compiled.pipeline;
    if (settings !== this.settings || rules !== this.rules) return;

    const search = settings.search ? new Search(settings.search) : undefined;
    this.criteria = { pipeline, search, sources: settings.sources && new Set(settings.sources) };
    this.selection = new Selection(this.buffer, this.criteria);
    this.work();
  }

  private work(): void {
    const { selection } = this;
    if (this.working || !selection) return;
    const deadline = performance.now() + SLICE_MS;
    while (!selection.isComplete && performance.now() < deadline) selection.step();
    this.draw();
    if (selection.isComplete) return;
    this.working = true;
    setTimeout(() => {
      this.working = false;
      this.work();
    });
  }

  private draw(): void {
    if (!this.selection) return;
    if (this.frameState !== 'idle') {
      this.frameState = 'stale';
      return;
    }
    this.frameState = 'drawing';
    void this.listener.frame(this.frame(this.selection)).finally(() => {
      const isStale = this.frameState === 'stale';
      this.frameState = 'idle';
      if (isStale) this.draw();
    });
  }

  private frame(selection: Selection): Frame {
    const { viewport } = this;
    const { index } = selection;
    const top = topOf(viewport, index);
    const offset = Math.max(0, top - viewport.size);
    const end = top + 2 * viewport.size;
    return {
      viewport,
      rows: selection.rows(offset, end),
      unfinished: end >= index.length ? selection.unfinishedRows(this.unfinished) : [],
      top: index.slice(top, top + 1)[0],
      offset,
      total: index.length,
      unseen: viewport.at === 'end' ? 0 : index.length - index.indexOf(viewport.seen + 1),
      held: this.buffer.lineCount,
      hidden: selection.hidden,
      isComplete: selection.isComplete,
      hasEarlier: this.connection.oldest > 1 && this.buffer.hasRoom,
    };
  }
}
