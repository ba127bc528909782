import { Cursor } from '../feed/cursor.ts';
import type { Feed } from '../feed/feed.ts';
import { planSearch } from '../search/ranges.ts';
import { SearchThreads } from '../search/search-threads.ts';
import { StoredSearch } from '../search/stored-search.ts';
import type { Printer } from './printer.ts';
import type { PrintSettings } from './renderer.ts';

/**
 * How many lines printing may fall behind before a flood is slowed: about half of what the feed has
 * in memory.
 */
const MAX_PRINTING_LAG = 25_000;

/** A new filter looks back over this many lines of the present run, which takes a second at most. */
const LOOK_BACK_LINES = 200_000;

export type Filter = Pick<PrintSettings, 'only' | 'query'>;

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
      const { directory, position } = this.feed;
      const { runStart, lastSeq } = position;
      const now = Date.now();
      this.printer.adjust({ ...filter, now });
      const threads = new SearchThreads(() => undefined);
      const job = {
        ...this.printer.thread.settings,
        now,
        history: { directory, isBeingWritten: true },
      };
      const floor = Math.max(runStart, lastSeq - LOOK_BACK_LINES);
      const search = new StoredSearch(threads, job, planSearch(directory, lastSeq), floor);
      let lines = '';
      try {
        await search.keepLast(count);
        for await (const bytes of search.text()) lines += Buffer.from(bytes).toString();
      } finally {
        await threads.close();
      }
      await show(lines);
      this.cursor.position = lastSeq;
    });
  }
}
