import { messageOf } from '../errors.ts';
import { Client, Refusal, type Endpoint } from '../feed/client.ts';
import { lastSeqOf } from '../log/chunk.ts';
import type { FeedEvent, FeedPosition } from '../protocol.ts';
import type { Block } from './line-buffer.ts';

/** A new reader starts this far back, so that the newest lines come at once. The rest follows. */
const FIRST_LINES = 2000;
const HISTORY_PAGE_LINES = 20_000;

const FIRST_RETRY_MS = 200;
const SLOWEST_RETRY_MS = 2000;

/** The server sends its state every few seconds. A link that drops without a word ends this way. */
const SILENCE_MS = 20_000;

export type ConnectionStatus =
  { name: 'connecting' | 'live' | 'lost' } | { name: 'refused'; status: number; message: string };

export interface ConnectionListener {
  status(status: ConnectionStatus): void;
  /** What has been received so far belongs to another history. */
  reset(feed: FeedPosition): void;
  events(events: FeedEvent[]): void;
}

/** Follows a feed for good. It resumes after the last line it had, so none is lost or doubled. */
export class Connection {
  private readonly client: Client;
  private historyId: string | undefined;
  /** It has received everything from `oldest` to `newest`. */
  oldest = 1;
  private newest = 0;

  constructor(
    endpoint: Endpoint,
    private readonly listener: ConnectionListener,
  ) {
    this.client = new Client(endpoint);
  }

  async run(): Promise<never> {
    for (let delay = FIRST_RETRY_MS; ; delay = Math.min(delay * 2, SLOWEST_RETRY_MS)) {
      let status: ConnectionStatus = { name: 'lost' };
      try {
        await this.follow(() => (delay = FIRST_RETRY_MS));
      } catch (error) {
        if (error instanceof Refusal) {
          status = { name: 'refused', status: error.status, message: messageOf(error) };
        }
      }
      this.listener.status(status);
      await new Promise<void>((resolve) => setTimeout(resolve, delay));
    }
  }

  /** The lines just before those received so far, going back no further than `floor`. */
  async earlier(floor: number): Promise<Block[]> {
    const { oldest, historyId } = this;
    const events = await this.client.history(
      oldest,
      Math.min(HISTORY_PAGE_LINES, oldest - 1 - floor),
    );
    if (oldest !== this.oldest || historyId !== this.historyId) return [];
    const blocks = events.flatMap((event) => blockOf(event) ?? []);
    this.oldest = blocks[0]?.seq ?? 1;
    return blocks;
  }

  private async follow(onLive: () => void): Promise<void> {
    const { feed } = await this.client.state();
    if (feed.id !== this.historyId || feed.lastSeq < this.newest) {
      this.historyId = feed.id;
      this.newest = Math.max(feed.runStart, feed.lastSeq - FIRST_LINES);
      this.oldest = this.newest + 1;
      this.listener.reset(feed);
    }

    const abort = new AbortController();
    let silence: ReturnType<typeof setTimeout> | undefined;
    try {
      for await (const events of this.client.feed(this.newest, abort.signal)) {
        if (silence === undefined) {
          onLive();
          this.listener.status({ name: 'live' });
          // Whatever was unfinished before the break may have ended since.
          this.listener.events([{ type: 'unfinished', data: [] }]);
        }
        clearTimeout(silence);
        silence = setTimeout(() => abort.abort(), SILENCE_MS);
        const last = events.map(blockOf).findLast((block) => block);
        if (last) this.newest = lastSeqOf(last);
        this.listener.events(events);
      }
    } finally {
      clearTimeout(silence);
      abort.abort();
    }
  }
}

function blockOf(event: FeedEvent): Block | undefined {
  return event.type === 'chunk' || event.type === 'gap' ? event.data : undefined;
}
