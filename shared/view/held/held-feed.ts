// This folder keeps the part of the feed that a tab holds in memory. Start here: `HeldFeed` fills a
// line-buffer.ts with what connection.ts receives. digests.ts caches what the rules make of each
// chunk, using held-records.ts and held-requests.ts, which can read chunks in any order.

import type { Endpoint } from '../../feed/client.ts';
import type { SeqRange } from '../../log/chunk.ts';
import type { FeedEvent, Gap, ProjectState, UnfinishedLine } from '../../protocol.ts';
import { Connection, HISTORY_PAGE_LINES, type ConnectionStatus } from './connection.ts';
import { LineBuffer, type Block } from './line-buffer.ts';

export interface HeldFeedListener {
  status(status: ConnectionStatus): void;
  state(state: ProjectState): void;
  /** There is a new, empty buffer. */
  reset(): void;
  /** Returns the ranges of lines that must not be evicted. */
  kept(): Gap[];
  changed(evicted: Block[]): void;
}

/** As much of the raw feed as one reader holds: the live end, and history behind it. */
export class HeldFeed {
  buffer = new LineBuffer();
  unfinished: UnfinishedLine[] = [];
  /** The last sequence number before the server's run in which this reader connected. */
  runStart = 0;
  readonly connection: Connection;
  private loading = Promise.resolve();

  constructor(
    endpoint: Endpoint,
    browser: string,
    private readonly listener: HeldFeedListener,
  ) {
    this.connection = new Connection(endpoint, browser, {
      status: (status) => listener.status(status),
      events: (events) => this.receive(events),
      reset: ({ runStart }) => {
        this.buffer = new LineBuffer();
        this.runStart = runStart;
        listener.reset();
        void this.loadEarlier(runStart);
      },
    });
    void this.connection.run();
  }

  get hasEarlier(): boolean {
    return this.oldest > 1 && this.buffer.hasRoom;
  }

  /** The sequence number from which every line is held, up to the newest. */
  get wholeFrom(): number {
    const { wholeFrom } = this.buffer;
    return wholeFrom === Infinity ? this.connection.oldest : wholeFrom;
  }

  /** Fetches one more page of history; with `floor`, all of it that comes after that line. */
  loadEarlier(floor?: number): Promise<void> {
    const { oldest } = this;
    if (floor === undefined && oldest < this.connection.oldest)
      return this.load({ from: Math.max(1, oldest - HISTORY_PAGE_LINES), to: oldest - 1 });
    const load = async (): Promise<void> => {
      while (this.connection.oldest - 1 > (floor ?? 0) && this.buffer.hasRoom) {
        this.add(await this.connection.earlier(floor ?? 0));
        if (floor === undefined) break;
      }
    };
    // The connection reports its own loss, and the page goes on offering earlier lines.
    return (this.loading = this.loading.then(load).catch(() => undefined));
  }

  /** Fetches any lines, however far back they are. Those in between stay unloaded. */
  async load(range: SeqRange): Promise<void> {
    await this.connection.between(range).then(
      (blocks) => this.add(blocks),
      () => undefined,
    );
  }

  private get oldest(): number {
    return Math.min(this.connection.oldest, this.buffer.blocks[0]?.seq ?? Infinity);
  }

  private add(blocks: Block[]): void {
    this.buffer.insert(blocks);
    this.listener.changed([]);
  }

  private receive(events: FeedEvent[]): void {
    let changed = false;
    for (const event of events) {
      if (event.type === 'state') {
        this.listener.state(event.data);
      } else if (event.type === 'unfinished') {
        changed ||= this.unfinished.length + event.data.length > 0;
        this.unfinished = event.data;
      } else if (event.type !== 'pause') {
        this.buffer.append(event.data);
        changed = true;
      }
    }
    if (changed) this.listener.changed(this.buffer.evict(() => this.listener.kept()));
  }
}
