import type { ServerResponse } from 'node:http';
import { MAX_READERS } from '../../shared/limits.ts';
import type { ProjectState } from '../../shared/protocol.ts';
import { Cursor } from '../feed/cursor.ts';
import type { Feed } from '../feed/feed.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { HttpError } from './http-error.ts';

/** The connected readers of the feed. */
export class FeedStreams {
  private readonly cursors = new Set<Cursor>();

  constructor(
    private readonly feed: Feed,
    private readonly supervisor: Supervisor,
  ) {}

  /** The feed after a sequence number, for as long as `response` is open. */
  open(
    after: number,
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
    response.once('close', () => {
      unsubscribe();
      cursor.close();
      this.cursors.delete(cursor);
    });
    sendState();

    // Nothing is read ahead: the cursor moves only when the socket has taken the last batch.
    return new ReadableStream(
      {
        async pull(controller) {
          const bytes = await cursor.next();
          if (bytes) controller.enqueue(bytes);
          else controller.close();
        },
      },
      { highWaterMark: 0 },
    );
  }
}
