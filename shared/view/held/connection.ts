import { messageOf } from '../../wording/errors.ts';
import { Client, Refusal, type Endpoint } from '../../feed/client.ts';
import { lastSeqOf, type SeqRange } from '../../log/chunk.ts';
import type { FeedEvent, FeedPosition } from '../../protocol.ts';
import type { Block } from './line-buffer.ts';

/** A new reader starts this far back, so that the newest lines come at once. The rest follows. */
const FIRST_LINES = 2000;
export const HISTORY_PAGE_LINES = 20_000;

const FIRST_RETRY_MS = 200;
const SLOWEST_RETRY_MS = 2000;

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
  readonly client: Client;
  private historyId: string | undefined;
  /** Every line from `oldest` to `newest` has been received. */
  oldest = 1;
  private newest = 0;
  private isVisible = true;
  private reported: ConnectionStatus['name'] = 'connecting';
  /** Ends the request or the pause in hand. */
  private interrupt: (() => void) | undefined;

  constructor(
    endpoint: Endpoint,
    private readonly browser: string,
    private readonly listener: ConnectionListener,
  ) {
    this.client = new Client(endpoint, true);
  }

  /** A tab that is out of sight leaves its connection to others, and only asks now and then. */
  setVisible(visible: boolean): void {
    if (visible === this.isVisible) return;
    this.isVisible = visible;
    this.interrupt?.();
  }

  async run(): Promise<never> {
    for (let retryMs = FIRST_RETRY_MS; ;) {
      let status: ConnectionStatus = { name: 'lost' };
      const pauseMs = await this.follow(() => (retryMs = FIRST_RETRY_MS)).catch((error) => {
        if (error instanceof Refusal)
          status = { name: 'refused', status: error.status, message: messageOf(error) };
      });
      if (pauseMs === undefined) this.report(status);
      await new Promise<void>((resolve) => {
        this.interrupt = resolve;
        setTimeout(resolve, pauseMs ?? retryMs);
      });
      if (pauseMs === undefined) retryMs = Math.min(retryMs * 2, SLOWEST_RETRY_MS);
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

  /** Fetches a range of lines from history. */
  async between(range: SeqRange): Promise<Block[]> {
    const { historyId } = this;
    const events = await this.client.between({
      from: range.from,
      to: Math.min(range.to, this.newest),
    });
    return historyId === this.historyId ? events.flatMap((event) => blockOf(event) ?? []) : [];
  }

  /**
   * Reads the feed until the response ends. Returns how long to pause before asking again, or
   * nothing if the server has gone.
   */
  private async follow(onLive: () => void): Promise<number | undefined> {
    if (this.historyId === undefined) this.startOver((await this.client.state()).feed);
    const abort = new AbortController();
    let pauseMs: number | undefined;
    this.interrupt = () => {
      pauseMs = 0;
      abort.abort();
    };

    const options = { signal: abort.signal, browser: this.browser, once: !this.isVisible };
    try {
      for await (const events of this.client.feed(this.newest, options)) {
        onLive();
        this.report({ name: 'live' });
        for (const { type, data } of events) {
          if (
            type === 'state' &&
            (data.feed.id !== this.historyId || data.feed.lastSeq < this.newest)
          ) {
            this.startOver(data.feed);
            return 0;
          }
          if (type === 'chunk' || type === 'gap') this.newest = lastSeqOf(data);
          if (type === 'pause') pauseMs = data;
        }
        this.listener.events(events);
      }
    } catch (error) {
      if (pauseMs === undefined) throw error;
    }
    return pauseMs;
  }

  private startOver(feed: FeedPosition): void {
    this.historyId = feed.id;
    this.newest = Math.max(feed.runStart, feed.lastSeq - FIRST_LINES);
    this.oldest = this.newest + 1;
    this.listener.reset(feed);
  }

  private report(status: ConnectionStatus): void {
    if (status.name !== this.reported || status.name === 'refused') this.listener.status(status);
    this.reported = status.name;
  }
}

function blockOf(event: FeedEvent): Block | undefined {
  return event.type === 'chunk' || event.type === 'gap' ? event.data : undefined;
}
