import { isDeepStrictEqual } from 'node:util';
import { formatSeconds } from '../../../shared/wording/format.ts';
import type { ReadySpec } from '../../config/specs/source-spec.ts';
import { chunkIn } from '../../feed/frame.ts';
import type { Readiness } from './readiness.ts';
import type { RunContext } from '../runs/run-context.ts';
import type { Outcome } from '../state-machine.ts';

/**
 * When a `ready` block has no timeout, a process that is not ready by now gets a warning and keeps
 * running.
 */
const SLOW_START_MS = 30_000;

/** Waits for one run to be ready. If a reload corrects its `ready` block, the new probes take over. */
export class Probing {
  private spec: ReadySpec | undefined;
  private readiness: Readiness | undefined;
  /** The last line of the feed before this run. */
  private readonly startSeq: number;

  constructor(
    private readonly source: string,
    private readonly context: RunContext,
    private readonly createReadiness: (spec: ReadySpec) => Promise<Readiness>,
  ) {
    this.startSeq = context.feed.lastSeq;
  }

  get wantsText(): boolean {
    return this.readiness?.wantsText ?? false;
  }

  read(lines: string): void {
    this.readiness?.read(lines);
  }

  /** Sets up the probes that the config has now. */
  async prepare(): Promise<void> {
    this.spec = this.latestSpec();
    this.readiness = this.spec && (await this.createReadiness(this.spec));
    this.catchUp();
  }

  /** Probes until the run is ready or `over`. If time runs out, it ends the run and gives the failure. */
  async run(over: AbortController): Promise<Outcome | undefined> {
    const started = performance.now();
    while (this.readiness) {
      const result = await this.probe(this.readiness, over);
      if (typeof result === 'object') return result;
      if (result === 'passed') {
        this.context.note(`ready after ${formatSeconds(performance.now() - started)}`);
        break;
      }
      if (over.signal.aborted) return undefined;
      await this.prepare();
    }
    this.context.ready();
    return undefined;
  }

  private async probe(
    readiness: Readiness,
    over: AbortController,
  ): Promise<Outcome | 'passed' | 'cut short'> {
    const { note, awaiting, onRevised } = this.context;
    const timeoutMs = this.spec?.timeoutMs;
    const limit = timeoutMs ?? SLOW_START_MS;
    const notReady = (): string =>
      `not ready after ${formatSeconds(limit)}: waited for ${readiness.describe(true)}`;
    let timedOut = false;
    const timer = setTimeout(() => {
      if (timeoutMs === undefined) return note(notReady(), 'warning');
      timedOut = true;
      over.abort();
    }, limit);

    const done = new AbortController();
    const stopIfOutdated = (): void => {
      if (over.signal.aborted || !isDeepStrictEqual(this.spec, this.latestSpec())) done.abort();
    };
    over.signal.addEventListener('abort', stopIfOutdated, { signal: done.signal });
    onRevised(stopIfOutdated);
    stopIfOutdated();

    const report = (): void => awaiting(readiness.describe());
    report();
    const passed = await readiness.wait(done.signal, report);
    clearTimeout(timer);
    if (timedOut) return { exitCode: 1, description: notReady() };
    return passed ? 'passed' : 'cut short';
  }

  private latestSpec(): ReadySpec | undefined {
    const spec = this.context.latestSpec();
    return 'ready' in spec ? spec.ready : undefined;
  }

  /**
   * Shows a `log` probe the run's output so far. After a reload corrects the probe, its line has
   * usually been printed already.
   */
  private catchUp(): void {
    const { feed } = this.context;
    for (const frame of feed.after(this.startSeq)) {
      if (!this.wantsText) return;
      const chunk = chunkIn(frame);
      if (chunk?.source === this.source && /^std/.test(chunk.stream)) this.read(chunk.text);
    }
    for (const line of feed.unfinished) if (line.source === this.source) this.read(line.text);
  }
}
