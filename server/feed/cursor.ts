import { setTimeout as sleep } from 'node:timers/promises';
import { encodeEvent } from '../../shared/feed/events.ts';
import { lastSeqOf } from '../../shared/log/chunk.ts';
import type { FeedEvent, UnfinishedLine } from '../../shared/protocol.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';
import type { Feed } from './feed.ts';
import { bytesOf, takeBatch, type Frame } from './frame.ts';
import type { ScreenedFeed } from './secrets/screened-feed.ts';

const RETRY_MS = 500;

/**
 * A batch costs far more than a line does, so a steady trickle is given out in one batch for each
 * interval. The first few after a quiet spell do not wait, and neither does a flood.
 */
const PACE = { intervalMs: 30, freeBatches: 10, floodBytes: 32 * 1024 };

/** One reader's place in the feed. It is given more only when it asks, however slowly. */
export class Cursor {
  private backlog: Iterator<Frame> = [].values();
  /**
   * The unfinished lines last sent. It starts undefined so that the first read always sends them: a
   * reader that resumes may still show lines that have ended since.
   */
  private unfinishedSent: UnfinishedLine[] | undefined;
  /** An event to go before the next lines. A newer one replaces it, so they cannot pile up. */
  private interjection: (() => FeedEvent) | undefined;
  private wake: (() => void) | undefined;
  /** When the next batch is due, by `performance.now`. */
  private dueAt = -Infinity;
  private closed = false;
  private readonly unsubscribe: () => void;

  constructor(
    private readonly feed: Feed,
    public position: number,
    private readonly screen?: ScreenedFeed,
  ) {
    this.unsubscribe = feed.subscribe(() => this.wake?.());
  }

  get owesUnfinished(): boolean {
    return this.unfinishedSent === undefined;
  }

  /** Whether the next batch should wait a moment for more lines. `next` does wait, and `read` does not. */
  get isGathering(): boolean {
    return this.dueAt > performance.now() && !this.feed.closed;
  }

  interject(event: () => FeedEvent): void {
    this.interjection = event;
    this.wake?.();
  }

  /** The next events, as soon as there are any. Nothing, once the feed is closed and all is read. */
  async next(): Promise<Buffer[] | undefined> {
    if (this.isGathering) await sleep(this.dueAt - performance.now());
    while (!this.closed) {
      const bytes = this.read();
      if (bytes) return bytes;
      if (this.feed.closed) break;
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return undefined;
  }

  close(): void {
    this.closed = true;
    this.unsubscribe();
    this.wake?.();
  }

  /** The next events, if there are any now. */
  read(): Buffer[] | undefined {
    if (this.closed) return undefined;
    const event = this.interjection?.();
    this.interjection = undefined;
    if (event) return [Buffer.from(encodeEvent(event))];

    const { screen } = this;
    const frames = this.nextFrames().map((frame) => screen?.frame(frame) ?? frame);
    const last = frames.at(-1);
    if (last) {
      this.position = lastSeqOf(last);
      this.pace(frames);
    }

    // Unfinished lines belong after the newest line, so a reader that is behind does without.
    const { unfinished, lastSeq } = this.feed;
    const shown = this.position >= lastSeq ? unfinished : [];
    if (shown === this.unfinishedSent || shown.length + (this.unfinishedSent?.length ?? 1) === 0) {
      return last && bytesOf(frames);
    }
    this.unfinishedSent = shown;
    const data = shown.map((line) => screen?.unfinished(line) ?? line);
    return [...bytesOf(frames), Buffer.from(encodeEvent({ type: 'unfinished', data }))];
  }

  private pace(frames: Frame[]): void {
    const { intervalMs, freeBatches, floodBytes } = PACE;
    const now = performance.now();
    const earliest = now - freeBatches * intervalMs;
    const size = frames.reduce((total, { bytes }) => total + bytes.length, 0);
    const isTrickle = size < floodBytes && this.position >= this.feed.lastSeq;
    // A reader that does not wait between batches never pushes the next one more than an interval
    // ahead.
    const dueAt = Math.min(Math.max(this.dueAt, earliest), now) + intervalMs;
    this.dueAt = isTrickle ? dueAt : earliest;
  }

  private nextFrames(): Frame[] {
    try {
      const frames = takeBatch(this.backlog);
      return frames.length > 0
        ? frames
        : takeBatch((this.backlog = this.feed.after(this.position)));
    } catch (error) {
      if (!describeDescriptorShortage(error)) throw error;
      // The history is still there, and can be read once a descriptor is free.
      setTimeout(() => this.wake?.(), RETRY_MS);
      return [];
    }
  }
}
