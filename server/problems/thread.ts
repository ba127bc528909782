import { proxy } from 'comlink';
import { GuardedWorker } from '../guarded-worker.ts';
import type { FinderSettings } from './settings.ts';
import type { ProblemWorker } from './worker.ts';

/** The worker that finds problems. A rule that fails is reported by whoever shows the log. */
export class ProblemThread extends GuardedWorker<ProblemWorker> {
  constructor() {
    super('problem-worker.js', () => undefined);
  }

  /** Gives the worker its settings, which makes it forget all that it has read. */
  configure(settings: FinderSettings): Promise<unknown> {
    const { running, switchedOff } = this.guard;
    const observer = proxy({ running, failed: () => undefined });
    return this.call((remote) => remote.configure(settings, switchedOff, observer));
  }
}
