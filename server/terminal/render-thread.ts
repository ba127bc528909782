import { MessageChannel, Worker } from 'node:worker_threads';
import { proxy, wrap, type Endpoint, type Remote } from 'comlink';
import type { RuleFailure } from '../../shared/rules/rule-set.ts';
import { StallGuard } from '../../shared/rules/stall-guard.ts';
import type { Lens, Rendered, RenderOptions } from './renderer.ts';
import { bundled } from '../bundled.ts';
import { SharedBuffer } from './shared-buffer.ts';
import type { TerminalWorker } from './worker.ts';

interface Thread {
  worker: Worker;
  remote: Remote<TerminalWorker>;
  configured?: Lens;
  /** Ends the call in progress, when the worker will never answer it. */
  abandon?: (error?: Error) => void;
}

/** The worker that renders for a terminal. One that gets stuck in a rule is replaced. */
export class RenderThread {
  isBusy = false;
  private thread = this.startThread();
  private readonly input = new SharedBuffer();
  private held = '';
  private readonly reported = new Set<string>();
  private readonly guard = new StallGuard((failure) => {
    this.onFailure(failure);
    const stuck = this.thread;
    this.thread = this.startThread();
    void stuck.worker.terminate();
    stuck.abandon?.();
  });

  constructor(
    /** May be replaced at any time; the next batch gets it. */
    public lens: Lens,
    private readonly onFailure: (failure: RuleFailure) => void,
  ) {}

  /** One call at a time. */
  async render(pieces: Uint8Array[], options: RenderOptions): Promise<Rendered> {
    for (const piece of pieces) this.input.append(piece);
    const batch = this.input.take();
    // A new worker starts with the lines that the one before it had kept back.
    for (let events = batch; ; events = Buffer.concat([Buffer.from(this.held), batch])) {
      const { thread } = this;
      this.isBusy = true;
      const rendered = await new Promise<Rendered | undefined>((resolve, reject) => {
        thread.abandon = (error) => (error ? reject(error) : resolve(undefined));
        this.renderOn(thread, events, options).then(resolve, reject);
      });
      this.isBusy = false;
      if (!rendered) continue;
      this.held = rendered.held;
      return rendered;
    }
  }

  private async renderOn(
    thread: Thread,
    events: Uint8Array,
    options: RenderOptions,
  ): Promise<Rendered> {
    if (thread.configured !== this.lens) {
      thread.configured = this.lens;
      const observer = proxy({
        running: this.guard.running,
        failed: (failure: RuleFailure) => this.reportOnce(failure),
      });
      await thread.remote.configure(this.lens, this.guard.switchedOff, observer);
    }
    return thread.remote.render(events, options);
  }

  private reportOnce(failure: RuleFailure): void {
    if (!this.reported.has(failure.rule)) this.onFailure(failure);
    this.reported.add(failure.rule);
  }

  private startThread(): Thread {
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker(bundled('terminal-worker.js'), {
      workerData: { port: port2 },
      transferList: [port2],
      // Nothing it makes outlives a batch, so more room would only be more memory.
      resourceLimits: { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 256 },
    });
    // Node's ports are event targets, as Comlink needs; Node's types do not say so in the same words.
    const thread: Thread = { worker, remote: wrap(port1 as unknown as Endpoint) };
    worker.on('error', (error) => thread.abandon?.(error));
    return thread;
  }
}
