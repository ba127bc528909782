// Puts what the receiver has been sent into the feed, one request at a time.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Feed } from '../feed/feed.ts';
import { headerOf, joinFrames } from '../feed/frame.ts';
import type { Redaction } from '../feed/redactor.ts';
import { GuardedWorker, REPLACED } from '../guarded-worker.ts';
import { MAX_SERVICES } from './limits.ts';
import type { Received, ReceiverWorker } from './receiver-worker.ts';
import { Refusal } from './refusal.ts';

/**
 * How long exported logs wait before they are read. A program that exports each log at once may be
 * heard before the line that it has printed.
 */
const PRINT_WAIT_MS = 20;

/** What the intake needs to know of the project. */
export interface Sources {
  has(name: string): boolean;
  /** Sees to it that there is a source of this name. Gives false if there is no room for it. */
  admit(name: string): boolean;
  patterns(): Redaction['patterns'];
}

/** The logs or spans of a request that were left out. */
export interface Rejected {
  count: number;
  reason: string;
}

export class Intake {
  private worker: GuardedWorker<ReceiverWorker> | undefined;
  private patterns: Redaction['patterns'] | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  /**
   * For each source, the sequence number up to which the worker has been given its printed lines.
   */
  private readonly printedTo = new Map<string, number>();

  constructor(
    private readonly feed: Feed,
    private readonly sources: Sources,
  ) {}

  async take(given: Received): Promise<Rejected | undefined> {
    const isOwn = given.source !== undefined && this.sources.has(given.source);
    const received = isOwn ? given : { ...given, source: undefined };
    if (isOwn && given.signal === 'logs') await sleep(PRINT_WAIT_MS);
    const taken = this.queue.then(() => this.append(received));
    this.queue = taken.catch((error) => error instanceof Refusal || this.close());
    return taken;
  }

  /** Ends the worker. The next request starts another. */
  close(): void {
    this.worker?.close();
    this.worker = this.patterns = undefined;
  }

  private async append(received: Received): Promise<Rejected | undefined> {
    const worker = (this.worker ??= new GuardedWorker('receiver-worker.js'));
    const patterns = this.sources.patterns();
    if (patterns !== this.patterns) await worker.call((remote) => remote.configure(patterns));
    this.patterns = patterns;
    const printed = this.printedBy(received);
    const decoded = await worker.call(async (remote) => remote.decode(received, printed));
    if (decoded === REPLACED || this.feed.closed) throw new Refusal(503, 'Jaffle is stopping.');
    if ('status' in decoded) throw new Refusal(decoded.status, decoded.message);

    let [count, reason] = [decoded.rejections.length, decoded.rejections[0]];
    for (const { origin, text, time, count: lines } of decoded.lines) {
      if (this.sources.admit(origin.source)) this.feed.append(origin, text, time);
      else
        [count, reason] = [
          count + lines,
          `Jaffle takes at most ${MAX_SERVICES} services that it did not start.`,
        ];
    }
    return reason ? { count, reason } : undefined;
  }

  private printedBy({ signal, source }: Received): Uint8Array {
    if (signal !== 'logs' || !source) return new Uint8Array();
    const frames = this.feed.inMemoryAfter(this.printedTo.get(source) ?? 0).filter((frame) => {
      const header = headerOf(frame);
      return (
        header?.source === source && (header.stream === 'stdout' || header.stream === 'stderr')
      );
    });
    this.printedTo.set(source, this.feed.lastSeq);
    return new Uint8Array(joinFrames(frames));
  }
}
