// The thread that makes the requests of all exports.
import { workerData } from 'node:worker_threads';
import { expose } from 'comlink';
import type { RuleObserver } from '../../../shared/rules/compile.ts';
import { Batcher, type Batch, type BatcherSettings } from './batcher.ts';

const batchers = new Map<string, Batcher>();

const api = {
  async open(
    key: string,
    settings: BatcherSettings,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<void> {
    batchers.set(key, await Batcher.create(settings, switchedOff, observer));
  },

  /**
   * Makes an export's next batch. Returns undefined if this worker has replaced the one in which
   * the key was opened.
   */
  read: (key: string, events: Uint8Array): Batch | undefined => batchers.get(key)?.read(events),
};

export type ExportWorker = typeof api;

expose(api, workerData.port);
