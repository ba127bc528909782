// This folder finds what is broken by reading the feed, with the logic in `shared/problems`. Start
// with `ProblemMonitor`, here, which passes a running project's lines to `finder.ts` in a worker;
// `from-history.ts` does the same with no server. `file-locator.ts` turns the paths that a log
// names into the project's files, and `excerpt.ts` reads the source around them.

import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../shared/wording/errors.ts';
import type { Problem, ProblemDetails } from '../../shared/problems/problem.ts';
import type { FeedEvent } from '../../shared/protocol.ts';
import type { WrittenPlace } from '../../shared/records/places.ts';
import { Cursor } from '../feed/cursor.ts';
import type { Feed } from '../feed/feed.ts';
import { importWhenPossible } from '../process/descriptor-budget.ts';
import { REPLACED } from '../replaced.ts';
import { SharedBuffer } from '../terminal/shared-buffer.ts';
import { patiently } from '../patience.ts';
import type { FinderSettings } from './settings.ts';
import type { ProblemThread } from './thread.ts';

/** Lines are gathered for this long, so that a stack is mostly read whole and a busy log in few calls. */
const GATHER_MS = 40;

/**
 * How long the worker's start is put off. The first processes start sooner if it does not load
 * meanwhile.
 */
const START_DELAY_MS = 100;

/**
 * While lines come faster than this, the cores are left to the child and to those who watch. The
 * reader looks again after each pause, and reads one batch after the last, so an endless flood
 * cannot stop it altogether.
 */
const FLOOD = { linesPerMs: 50, pauseMs: 100, mostPauses: 30 };

/** The note about a failure waits this long for its cause, and not at all behind this many lines. */
const CAUSE_WAIT = { ms: patiently(2000), mostLines: 300_000 };

/**
 * The wait before a new worker replaces one that has failed, as it does when no file can be opened.
 */
const RETRY_MS = 5000;

/** An event that only makes the worker report its problems again. */
const LOOK_AGAIN = (): FeedEvent => ({ type: 'pause', data: 0 });

/** Keeps the problems of a running project up to date. It is one more reader of the feed. */
export class ProblemMonitor {
  problems: Problem[] = [];
  private settings: FinderSettings | undefined;
  private thread: ProblemThread | undefined;
  private cursor: Cursor | undefined;
  /** The last line that the worker has read. */
  private position = 0;
  private readonly input = new SharedBuffer();
  /** Each is called after every batch, by someone who waits for the worker to catch up. */
  private readonly waiting = new Set<() => void>();
  private endPause: (() => void) | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly feed: Feed,
    private readonly onChange: () => void,
    private readonly warn: (message: string) => void,
  ) {
    // What the user has deleted must not live on in a problem.
    feed.onNewHistory.add(() => this.cursor?.close());
  }

  /** Applies new settings. If they differ, this run's lines are read again. */
  configure(settings: FinderSettings): void {
    if (isDeepStrictEqual(settings, this.settings)) return;
    if (!this.settings) void this.run();
    this.settings = settings;
    this.cursor?.close();
  }

  async details(): Promise<ProblemDetails[]> {
    await this.catchUp();
    const details = await this.thread?.call((remote) => remote.details());
    return details === REPLACED ? this.details() : (details ?? []);
  }

  /** Why a source has just failed, if that can be told without a long wait. */
  async causeOfFailure(source: string, description: string): Promise<Problem | undefined> {
    if (!(await this.catchUp())) return undefined;
    const asked = this.thread?.call((remote) => remote.causeOfFailure(source, description));
    const cause = await asked?.catch(() => undefined);
    return cause === REPLACED ? undefined : cause;
  }

  /** The project's files that a source's log means by some places. */
  async find(source: string, places: WrittenPlace[]): Promise<(string | undefined)[]> {
    if (this.position === 0) await this.catchUp();
    const files = await this.thread?.call((remote) => remote.find(source, places));
    return files === REPLACED ? [] : (files ?? []);
  }

  /**
   * Waits briefly for the worker to read all that is in the feed now, and returns whether it has.
   */
  private catchUp(): Promise<boolean> {
    const target = this.feed.lastSeq;
    const lag = target - Math.max(this.position, this.feed.position.runStart);
    if (lag > CAUSE_WAIT.mostLines) return Promise.resolve(false);
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.waiting.delete(check);
        resolve(this.position >= target);
      };
      const check = (): void => void (this.position >= target && finish());
      const timer = setTimeout(finish, CAUSE_WAIT.ms);
      this.waiting.add(check);
      this.endPause?.();
      check();
    });
  }

  private async run(): Promise<void> {
    await this.pause(START_DELAY_MS);
    await this.giveWay(FLOOD.pauseMs);
    if (this.feed.closed) return;
    const { ProblemThread } = await importWhenPossible(() => import('./thread.ts'));
    const thread = (this.thread = new ProblemThread());
    for (let hasWarned = false; !this.feed.closed;) {
      try {
        await this.follow(thread);
      } catch (error) {
        if (!hasWarned) this.warn(`Problems cannot be found for now (${messageOf(error)}).`);
        hasWarned = true;
        await sleep(RETRY_MS);
        thread.replace();
      } finally {
        this.cursor?.close();
      }
    }
  }

  /** Reads from the start of this run, until the cursor is closed or the worker replaced. */
  private async follow(thread: ProblemThread): Promise<void> {
    const { feed, settings } = this;
    const cursor = (this.cursor = new Cursor(feed, feed.position.runStart));
    // While it reads old lines again, what it has found so far is out of date.
    const quietUntil = this.position;
    this.position = 0;
    if (!settings || (await thread.configure(settings)) === REPLACED) return;

    // With no line to read, it still has to say that the old problems are gone.
    cursor.interject(LOOK_AGAIN);
    for (let events; (events = await cursor.next()) && !feed.closed;) {
      const wasFlood = this.watchForFlood();
      for (const piece of events) this.input.append(piece);
      const [batch, isCaughtUp] = [this.input.take(), cursor.position >= feed.lastSeq];
      const read = await thread.call((remote) =>
        remote.read(batch, isCaughtUp || this.waiting.size > 0 ? 'none' : 'any'),
      );
      if (read === REPLACED) return;
      this.position = cursor.position;
      if (this.position >= quietUntil) this.publish(read.problems, read.changesAt);
      for (const check of this.waiting) check();

      if (isCaughtUp || wasFlood()) await this.giveWay(GATHER_MS);
    }
  }

  /** Gives a function that says whether there has been a flood since this call. */
  private watchForFlood(): () => boolean {
    const { feed } = this;
    const [seq, time] = [feed.lastSeq, performance.now()];
    return () =>
      feed.isOutrunningUs() ||
      feed.lastSeq - seq > FLOOD.linesPerMs * (performance.now() - time + 1);
  }

  /** Waits for so long, and then for as long as a flood lasts, unless someone needs an answer. */
  private async giveWay(milliseconds: number): Promise<void> {
    for (let pauses = 0; pauses < FLOOD.mostPauses && this.waiting.size === 0; pauses++) {
      const wasFlood = this.watchForFlood();
      await this.pause(pauses === 0 ? milliseconds : FLOOD.pauseMs);
      if (!wasFlood()) return;
    }
  }

  private pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.endPause = resolve;
      setTimeout(resolve, milliseconds);
    });
  }

  private publish(problems: Problem[], changesAt: number | undefined): void {
    clearTimeout(this.timer);
    if (changesAt)
      this.timer = setTimeout(() => this.cursor?.interject(LOOK_AGAIN), changesAt - Date.now() + 1);
    if (isDeepStrictEqual(problems, this.problems)) return;
    this.problems = problems;
    this.onChange();
  }
}
