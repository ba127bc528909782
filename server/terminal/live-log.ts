import { lastSeqOf } from '../../shared/log/chunk.ts';
import { Cursor } from '../feed/cursor.ts';
import type { Feed } from '../feed/feed.ts';
import { takeBatch } from '../feed/frame.ts';
import type { Printer } from './printer.ts';
import type { Lens } from './renderer.ts';
import { lastLines, type Stored } from './replay.ts';

/** In lines. About half of what the feed has in memory. */
const MAX_PRINTING_LAG = 25_000;

/** A new filter looks back over this many lines of the present run, which takes a second at most. */
const LOOK_BACK_LINES = 200_000;

const PAGE = { lines: 5000, bytes: 512 * 1024 };

export type Filter = Pick<Lens, 'only' | 'query'>;

/** Prints the feed of the project that this process runs. It can be held, and told to show something else. */
export class LiveLog {
  private cursor: Cursor;
  private readonly tasks: (() => Promise<unknown>)[] = [];

  constructor(
    private readonly feed: Feed,
    readonly printer: Printer,
  ) {
    this.cursor = new Cursor(feed, feed.position.runStart);
    feed.isOutrunningUs = () =>
      printer.thread.isBusy &&
      this.tasks.length === 0 &&
      feed.lastSeq - this.cursor.position > MAX_PRINTING_LAG;
  }

  /** Prints until the feed or standard output closes. */
  async print(): Promise<void> {
    while ((await this.printer.follow(this.cursor)) && this.tasks.length > 0) {
      for (let task; (task = this.tasks[0]); this.tasks.shift()) await task();
      this.cursor = new Cursor(this.feed, this.cursor.position);
    }
  }

  /** Prints nothing while `task` runs, and then goes on from where it was. No child waits meanwhile. */
  hold<T>(task: () => Promise<T>): Promise<T> {
    this.cursor.close();
    return new Promise((resolve, reject) => this.tasks.push(() => task().then(resolve, reject)));
  }

  /** Shows only what passes a filter from now on. First, `show` is given the last `count` lines that do. */
  narrow(filter: Filter, count: number, show: (lines: string) => unknown): Promise<void> {
    return this.hold(async () => {
      const { runStart, lastSeq } = this.feed.position;
      this.printer.adjust(filter);
      await this.printer.thread.forget();
      const stored = this.storedBetween(Math.max(runStart, lastSeq - LOOK_BACK_LINES), lastSeq);
      await show(await lastLines(this.printer, stored, count));
      this.cursor.position = lastSeq;
    });
  }

  private storedBetween(floor: number, until: number): Stored {
    const { feed } = this;
    return {
      *newestFirst() {
        for (let before = until + 1; before > floor + 1;) {
          const frames = feed.before(before, Math.min(PAGE.lines, before - floor - 1), PAGE.bytes);
          yield frames;
          before = frames[0]?.seq ?? 0;
        }
      },
      *after(seq) {
        for (let position = Math.max(seq, floor); position < until;) {
          const frames = takeBatch(feed.after(position)).filter((frame) => frame.seq <= until);
          yield frames;
          position = lastSeqOf(frames.at(-1) ?? { seq: until, count: 1 });
        }
      },
    };
  }
}
