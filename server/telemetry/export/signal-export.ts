// Sends one signal of one export. It is one more reader of the feed: while its store is away, it
// holds one batch, and the rest waits in history. Logs and spans go apart, since many stores take only one.
import { proxy } from 'comlink';
import { messageOf } from '../../../shared/wording/errors.ts';
import { counted } from '../../../shared/wording/format.ts';
import type { ExportState } from '../../../shared/protocol.ts';
import type { ExportSpec } from '../../config/specs/telemetry-spec.ts';
import { Cursor } from '../../feed/cursor.ts';
import type { Feed } from '../../feed/feed.ts';
import { ScreenedFeed } from '../../feed/secrets/screened-feed.ts';
import type { SecretScreen } from '../../feed/secrets/secret-screen.ts';
import { REPLACED, type GuardedWorker } from '../../guarded-worker.ts';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Signal } from '../otlp/schema.ts';
import type { Batch, BatcherSettings } from './batcher.ts';
import { deliver } from './delivery.ts';
import type { Positions } from './positions.ts';
import type { ExportWorker } from './worker.ts';

const GATHER_MS = 500;

/** The wait doubles at each failure. A store may ask for a longer one, up to `mostAskedMs`. */
const BACKOFF = { firstMs: 500, mostMs: 15_000, mostAskedMs: 300_000 };

const MAX_ERROR_LENGTH = 300;

/** What all exports share. */
export interface ExportContext {
  feed: Feed;
  screen: SecretScreen;
  positions: Positions;
  worker: GuardedWorker<ExportWorker>;
  reading: Pick<BatcherSettings, 'rules' | 'sources'>;
  warn(message: string): void;
}

export class SignalExport {
  readonly tally: Omit<ExportState, 'name' | 'behind'> = {
    state: 'ok',
    sent: 0,
    dropped: 0,
    lastError: null,
  };
  /**
   * Resolves when the export has ended: on `cancel`, or once it has sent the rest after `finish`.
   */
  readonly done: Promise<void>;
  private readonly key: string;
  private readonly cancelled = new AbortController();
  private readonly finishing = new AbortController();

  constructor(
    private readonly spec: ExportSpec,
    private readonly signal: Signal,
    private readonly context: ExportContext,
  ) {
    this.key = `${spec.name} ${signal}`;
    this.done = this.run();
  }

  get behind(): number {
    return this.context.feed.lastSeq - this.context.positions.get(this.key);
  }

  /** Sends what is left without a pause, and tries nothing twice. */
  finish(): void {
    this.finishing.abort();
  }

  cancel(): void {
    this.cancelled.abort();
    this.finishing.abort();
  }

  private async run(): Promise<void> {
    const { feed, positions, screen, worker } = this.context;
    for (let isDone = false; !isDone && !this.cancelled.signal.aborted;) {
      const cursor = new Cursor(
        feed,
        positions.get(this.key),
        new ScreenedFeed(screen, () => true),
      );
      try {
        isDone = await this.follow(cursor);
      } catch (error) {
        this.fail('retrying', `It has failed (${messageOf(error)})`);
        isDone = !(await this.pause(BACKOFF.mostMs));
        if (!isDone) worker.replace();
      } finally {
        cursor.close();
      }
    }
  }

  /**
   * Reads the feed and sends it. Returns false if the worker was replaced, and it has to begin
   * again from its position.
   */
  private async follow(cursor: Cursor): Promise<boolean> {
    const { key, signal, spec } = this;
    const { feed, worker, positions, reading } = this.context;
    const { running, switchedOff } = worker.guard;
    let { position } = cursor;
    const settings = { ...reading, signal, position, only: spec.sources, query: spec.query };
    const observer = proxy({ running, failed: () => undefined });
    await worker.call((remote) => remote.open(key, settings, switchedOff, observer));

    while (!this.cancelled.signal.aborted) {
      if (cursor.position >= feed.lastSeq) {
        const goesOn = await this.pause(GATHER_MS);
        if (position >= feed.lastSeq && goesOn) continue;
        if (position >= feed.lastSeq) break;
      }
      const events = new Uint8Array(Buffer.concat(cursor.read() ?? []));
      const batch = await worker.call((remote) => remote.read(key, events));
      if (batch === REPLACED || !batch) return false;
      if (batch.lost > 0)
        this.drop(
          batch.lost,
          `${counted(batch.lost, 'line')} could no longer be read from history`,
        );
      for (const request of batch.requests) if (!(await this.send(request))) return true;
      if (!this.cancelled.signal.aborted) positions.set(key, (position = batch.position));
    }
    return true;
  }

  /** Sends one request, with retries. Returns false if the export is stopped first. */
  private async send({ body, count, position }: Batch['requests'][number]): Promise<boolean> {
    const { spec, signal, tally, context } = this;
    for (let waitMs = BACKOFF.firstMs; ; waitMs = Math.min(2 * waitMs, BACKOFF.mostMs)) {
      const sender = context.feed.position.id;
      const result = await deliver(spec, { signal, body, sender }, this.cancelled.signal);
      if (this.cancelled.signal.aborted) return false;
      if (result.name === 'retry') {
        this.fail('retrying', result.message);
        const asked = Math.min(result.afterMs ?? 0, BACKOFF.mostAskedMs);
        if (await this.pause(Math.max(asked, waitMs * (0.75 + Math.random() / 2)))) continue;
        return false;
      }
      const dropped = result.name === 'refused' ? count : Math.min(count, result.rejected);
      tally.sent += count - dropped;
      if (dropped > 0) this.drop(dropped, result.message ?? 'The store has rejected some');
      else if (tally.state !== 'ok')
        context.warn(`The export "${spec.name}" sends ${signal} again.`);
      if (dropped === 0) tally.state = 'ok';
      context.positions.set(this.key, position);
      return true;
    }
  }

  private drop(count: number, message: string): void {
    this.tally.dropped += count;
    this.fail('refused', message);
  }

  private fail(state: 'retrying' | 'refused', said: string): void {
    const { feed, screen, warn } = this.context;
    // A store may quote the token that it has turned down.
    const safe = screen.text(feed.redactor.lines('', said.replace(/\p{Cc}+/gu, ' ')));
    const message = safe.slice(0, MAX_ERROR_LENGTH).toWellFormed().replace(/\.$/, '');
    const outlook =
      state === 'retrying' ? 'It keeps trying, and nothing is lost.' : 'Those are dropped.';
    if (this.tally.state !== state) warn(`The export "${this.spec.name}": ${message}. ${outlook}`);
    Object.assign(this.tally, { state, lastError: { message, time: Date.now() } });
  }

  /** Waits for a time. Returns false, at once, if the export is finishing. */
  private pause(milliseconds: number): Promise<boolean> {
    return sleep(milliseconds, true, { signal: this.finishing.signal }).catch(() => false);
  }
}
