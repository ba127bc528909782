import { proxy, wrap, type Remote } from 'comlink';
import type { Endpoint } from '../../shared/feed/client.ts';
import type { LogView, ViewListener } from '../../shared/view/log-view.ts';
import type { WorkerApi } from '../worker.ts';
import ViewThread from '../worker.ts?worker';
import { browserId } from './identity.ts';

/** What a call gives in place of an answer, when its worker was replaced before it could answer. */
export const REPLACED = Symbol('replaced');

export type Answer<T> = Promise<T | typeof REPLACED>;
export type Question<T> = (view: Remote<LogView>, api: Remote<WorkerApi>) => Promise<T>;

/**
 * The page's handle on one worker. A worker is replaced when a rule hangs it or the token changes,
 * and the browser then drops its messages. Every call goes through `ask`, so that none waits for ever.
 */
export class ViewWorker {
  private readonly thread = new ViewThread();
  private readonly api = wrap<WorkerApi>(this.thread);
  private readonly life = new AbortController();
  private readonly firstFrame: Promise<void>;

  constructor(endpoint: Endpoint, listener: ViewListener) {
    // A script that cannot be fetched gives a plain event, and a fault in running code an `ErrorEvent`.
    this.thread.addEventListener('error', (event) => {
      if (event instanceof ErrorEvent) return;
      this.end();
      const message = 'A part of the dashboard could not be loaded. Reload the page.';
      listener.status({ name: 'refused', status: 0, message });
    });
    this.firstFrame = new Promise((resolve) => {
      const frame: ViewListener['frame'] = (...args) => listener.frame(...args).then(resolve);
      void this.ask((_, api) => api.open(endpoint, browserId(), proxy({ ...listener, frame })));
    });
  }

  async ask<T>(question: Question<T>): Answer<T> {
    const { signal } = this.life;
    if (signal.aborted) return REPLACED;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(REPLACED);
      signal.addEventListener('abort', giveUp);
      // Comlink types a nested object as a promise, although it forwards calls to it like any other.
      question(this.api.view as unknown as Remote<LogView>, this.api)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', giveUp));
    });
  }

  /** A new worker holds no lines. This waits until it has drawn the log, and then asks. */
  askOnceDrawn<T>(question: Question<T>): Answer<T> {
    return this.ask((...args) => this.firstFrame.then(() => question(...args)));
  }

  /** Stops the worker, and settles every call that it has not answered. */
  end(): void {
    this.thread.terminate();
    this.life.abort();
  }
}
