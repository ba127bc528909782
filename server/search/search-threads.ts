import { availableParallelism } from 'node:os';
import { proxy, type Remote } from 'comlink';
import { describeFailure, type RuleFailure } from '../../shared/rules/rule-set.ts';
import { GuardedWorker, REPLACED } from '../guarded-worker.ts';
import type { SearchJob } from './job.ts';
import type { SearchWorker } from './worker.ts';

/**
 * The most threads of one search. Each takes some 50 MB, and beyond this many it is the output that
 * limits a search.
 */
const MAX_THREADS = 4;

/** Starting another thread costs about this much, so a search that is over sooner keeps to one. */
const SHARE_AFTER_MS = 200;

type Call<T> = (remote: Remote<SearchWorker>) => Promise<T>;

interface Thread {
  worker: GuardedWorker<SearchWorker>;
  configured?: Remote<SearchWorker>;
}

/** The workers of one search. The first starts at once, and the others when there is enough to share. */
export class SearchThreads {
  /**
   * The search to run. It may be set after the first thread has started, so that the thread loads
   * meanwhile.
   */
  job: SearchJob | undefined;
  private readonly threads: Thread[] = [];
  private readonly said = new Set<string>();

  constructor(private readonly warn: (message: string) => void) {
    this.threadAt(0);
  }

  /**
   * Runs `use` on a thread. It is run again from its start if a rule that never ends has the worker
   * replaced.
   */
  async call<T>(use: Call<T>, index = 0): Promise<T> {
    const thread = this.threadAt(index);
    const { worker } = thread;
    for (;;) {
      const answer = await worker.call(async (remote) => {
        if (this.job && thread.configured !== remote) {
          thread.configured = remote;
          const { running, switchedOff } = worker.guard;
          await remote.configure(this.job, switchedOff, proxy({ running, failed: this.failed }));
        }
        return use(remote);
      });
      if (answer !== REPLACED) return answer;
    }
  }

  /** Gives an answer for each item, in order, while the threads work on the next ones. */
  async *map<Item, T>(items: Item[], use: (item: Item) => Call<T>): AsyncGenerator<T> {
    const most = Math.min(MAX_THREADS, availableParallelism());
    const underWay: { answer: Promise<T>; thread: number }[] = [];
    let firstAnswerAt = Infinity;
    for (const item of items) {
      const width = performance.now() - firstAnswerAt > SHARE_AFTER_MS ? most : 1;
      // A thread is given its next item before its last answer is used, so that it never waits for the output.
      const oldest = underWay.length >= width ? underWay.shift() : undefined;
      await oldest?.answer;
      if (oldest) firstAnswerAt = Math.min(firstAnswerAt, performance.now());
      const thread = oldest?.thread ?? underWay.length;
      const answer = this.call(use(item), thread);
      // A failed call throws where it is awaited. This covers the case that the reader leaves
      // before then.
      answer.catch(() => undefined);
      underWay.push({ answer, thread });
      if (oldest) yield await oldest.answer;
    }
    for (const { answer } of underWay) yield await answer;
  }

  /** Reports any damaged files that were met, and ends the threads. */
  async close(): Promise<void> {
    for (const { worker, configured } of this.threads) {
      const warnings =
        configured && (await worker.call((remote) => remote.takeWarnings()).catch(() => []));
      if (warnings !== REPLACED) warnings?.forEach((message) => this.sayOnce(message));
      worker.close();
    }
  }

  private readonly failed = (failure: RuleFailure): void =>
    this.sayOnce(describeFailure(failure), failure.rule);

  private sayOnce(message: string, key = message): void {
    if (!this.said.has(key)) this.warn(message);
    this.said.add(key);
  }

  private threadAt(index: number): Thread {
    return (this.threads[index] ??= { worker: new GuardedWorker('search-worker.js', this.failed) });
  }
}
