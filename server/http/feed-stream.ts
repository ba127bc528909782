import type { ServerResponse } from 'node:http';
import { encodeEvent } from '../../shared/feed/events.ts';
import { MAX_READERS } from '../../shared/limits.ts';
import type { ProjectState } from '../../shared/protocol.ts';
import { Cursor } from '../feed/cursor.ts';
import type { Feed } from '../feed/feed.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { HttpError } from './http-error.ts';

/**
 * A browser opens six connections to one server, over all its tabs; a seventh request would hang,
 * and so would every button. Tabs beyond this many are told to come back, and so they poll.
 */
const STREAMS_PER_BROWSER = 3;
const CROWDED_PAUSE_MS = 200;
const BACKGROUND_PAUSE_MS = 2000;

export interface FeedRequest {
  after: number;
  browser?: string;
  /** It asks only to catch up. */
  once: boolean;
}

/** The connected readers of the feed. */
export class FeedStreams {
  private readonly cursors = new Set<Cursor>();
  /** The readers that stay connected, each with its browser. */
  private readonly streaming = new Map<Cursor, string | undefined>();

  constructor(
    private readonly feed: Feed,
    private readonly supervisor: Supervisor,
  ) {}

  /** The feed after a sequence number, for as long as `response` is open. */
  open(
    { after, browser, once }: FeedRequest,
    state: () => ProjectState,
    response: ServerResponse,
  ): ReadableStream<Uint8Array> {
    if (this.cursors.size >= MAX_READERS) {
      throw new HttpError(
        503,
        `${MAX_READERS} readers are connected already. Close one, and retry.`,
      );
    }
    const cursor = new Cursor(this.feed, Math.min(after, this.feed.lastSeq));
    const sendState = (): void => cursor.interject(() => ({ type: 'state', data: state() }));
    const unsubscribe = this.supervisor.subscribe(sendState);

    this.cursors.add(cursor);
    const isCrowded =
      browser !== undefined &&
      [...this.streaming.values()].filter((each) => each === browser).length >= STREAMS_PER_BROWSER;
    if (!once && !isCrowded) this.streaming.set(cursor, browser);
    const until = this.feed.lastSeq;
    const pause = encodeEvent({
      type: 'pause',
      data: once ? BACKGROUND_PAUSE_MS : CROWDED_PAUSE_MS,
    });
    response.once('close', () => {
      unsubscribe();
      cursor.close();
      this.cursors.delete(cursor);
      this.streaming.delete(cursor);
    });
    sendState();

    // Nothing is read ahead: the cursor moves only when the socket has taken the last batch.
    return new ReadableStream(
      {
        pull: async (controller) => {
          const stays = this.streaming.has(cursor);
          const bytes = stays ? await cursor.next() : cursor.read();
          if (bytes) controller.enqueue(bytes);
          const isCaughtUp =
            !stays && (!bytes || (cursor.position >= until && !cursor.owesUnfinished));
          if (isCaughtUp) controller.enqueue(Buffer.from(pause));
          if (isCaughtUp || !bytes) controller.close();
        },
      },
      { highWaterMark: 0 },
    );
  }
}
