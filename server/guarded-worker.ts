// The files at the top of `server/` are small pieces that several of its folders share.
// `GuardedWorker`, here, is how the server runs a worker thread; `bundled.ts` finds the worker's
// built file, and `engines.ts` loads the regex and jq engines. To follow the server from its start,
// read `cli/program.ts` and then `cli/serving/serve.ts`.

import { MessageChannel, Worker } from 'node:worker_threads';
import { wrap, type Endpoint, type Remote } from 'comlink';
import type { RuleFailure } from '../shared/rules/rule-set.ts';
import { StallGuard } from '../shared/rules/stall-guard.ts';
import { bundled } from './bundled.ts';
import { REPLACED } from './replaced.ts';

export { REPLACED };

interface Thread<Api> {
  worker: Worker;
  remote: Remote<Api>;
  /** Each ends one call in progress, when the worker will never answer it. */
  calls: Set<(error?: Error) => void>;
  failure?: Error;
}

/** A worker thread that runs rules. If one of them never ends, that rule is switched off and the worker replaced. */
export class GuardedWorker<Api> {
  readonly guard = new StallGuard((failure) => {
    this.onStall?.(failure);
    this.replace();
  });
  private thread: Thread<Api>;

  constructor(
    private readonly file: string,
    private readonly onStall?: (failure: RuleFailure) => void,
  ) {
    this.thread = this.start();
  }

  call<T>(use: (remote: Remote<Api>) => Promise<T>): Promise<T | typeof REPLACED> {
    const { remote, calls, failure } = this.thread;
    if (failure) return Promise.reject(failure);
    return new Promise((resolve, reject) => {
      const abandon = (error?: Error): void => (error ? reject(error) : resolve(REPLACED));
      calls.add(abandon);
      void use(remote)
        .then(resolve, reject)
        .finally(() => calls.delete(abandon));
    });
  }

  replace(): void {
    const { worker, calls } = this.thread;
    this.guard.running(undefined);
    this.thread = this.start();
    void worker.terminate();
    for (const abandon of calls) abandon();
  }

  close(): void {
    this.guard.running(undefined);
    void this.thread.worker.terminate();
  }

  private start(): Thread<Api> {
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker(bundled(this.file), {
      workerData: { port: port2 },
      transferList: [port2],
      // The heap is kept small: little that a worker makes outlives a batch, so more room would
      // only cost memory.
      resourceLimits: { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 256 },
    });
    // Node's ports are event targets, as Comlink needs; Node's types do not say so in the same words.
    const thread: Thread<Api> = {
      worker,
      remote: wrap(port1 as unknown as Endpoint),
      calls: new Set(),
    };
    worker.on('error', (error) => {
      thread.failure = error;
      for (const abandon of thread.calls) abandon(error);
    });
    return thread;
  }
}
