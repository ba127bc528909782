import type { ServerResponse } from 'node:http';
import { encodeEvent } from '../../shared/feed/events.ts';
import { MAX_READERS } from '../../shared/limits.ts';
import type { ProjectState, Role } from '../../shared/protocol.ts';
import { Cursor } from '../feed/cursor.ts';
import type { Feed } from '../feed/feed.ts';
import type { ScreenedFeed } from '../feed/secrets/screened-feed.ts';
import { hasRoomFor } from '../process/descriptor-budget.ts';
import { OWN_LIMIT_REACHED } from '../process/descriptors.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { Audience } from './audience.ts';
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
  /** Whether the reader only wants to catch up, and not to stay connected. */
  once: boolean;
  role: Role;
  /** Hides likely secrets from a viewer. The owner has none. */
  screen?: ScreenedFeed;
  isStillAllowed(): boolean;
  state(): ProjectState;
  response: ServerResponse;
}

/** The connected readers of the feed. */
export class FeedStreams {
  readonly audience = new Audience();
  private readonly readers = new Set<FeedRequest & { stays: boolean; sendState(): void }>();

  constructor(
    private readonly feed: Feed,
    supervisor: Supervisor,
  ) {
    supervisor.subscribe(() => this.refresh());
    feed.onNewHistory.add(() => this.refresh());
  }

  /** Cuts off those who may no longer read, and sends the others the state. */
  refresh(): void {
    for (const reader of this.readers) {
      if (reader.isStillAllowed()) reader.sendState();
      else reader.response.destroy();
    }
  }

  /** The feed after a sequence number, for as long as the response is open. */
  open(request: FeedRequest): ReadableStream<Uint8Array> {
    const { after, browser, once, role, response } = request;
    // Each role has a limit of its own, so that viewers cannot lock the owner out.
    if ([...this.readers].filter((reader) => reader.role === role).length >= MAX_READERS) {
      throw new HttpError(
        503,
        `${MAX_READERS} readers are connected already. Close one, and retry.`,
      );
    }
    if (role !== 'owner' && !hasRoomFor('errand'))
      throw new HttpError(503, `No more viewers fit: ${OWN_LIMIT_REACHED}.`);
    const siblings = [...this.readers].filter(
      (reader) => reader.stays && browser && reader.browser === browser,
    );
    const stays = !once && siblings.length < STREAMS_PER_BROWSER;
    const cursor = new Cursor(this.feed, Math.min(after, this.feed.lastSeq), request.screen);
    const sendState = (): void =>
      cursor.interject(() => ({ type: 'state', data: request.state() }));
    const reader = { ...request, stays, sendState };
    const leave = role === 'viewer' ? this.audience.enter(browser, !stays) : undefined;
    this.readers.add(reader);
    response.once('close', () => {
      cursor.close();
      leave?.();
      this.readers.delete(reader);
    });
    sendState();

    const until = this.feed.lastSeq;
    const pause = encodeEvent({
      type: 'pause',
      data: once ? BACKGROUND_PAUSE_MS : CROWDED_PAUSE_MS,
    });
    // Nothing is read ahead: the cursor moves only when the socket has taken the last batch.
    return new ReadableStream(
      {
        async pull(controller) {
          const bytes = stays ? await cursor.next() : cursor.read();
          if (bytes) controller.enqueue((bytes.length === 1 && bytes[0]) || Buffer.concat(bytes));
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
