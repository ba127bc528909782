import { proxy, type Remote } from 'comlink';
import type { RuleFailure } from '../../shared/rules/rule-set.ts';
import { GuardedWorker, REPLACED } from '../guarded-worker.ts';
import type { PrintSettings, Rendered, RenderOptions } from './renderer.ts';
import { SharedBuffer } from './shared-buffer.ts';
import type { TerminalWorker } from './worker.ts';

/** The worker that renders for a terminal. */
export class RenderThread {
  isBusy = false;
  private readonly worker = new GuardedWorker<TerminalWorker>('terminal-worker.js', (failure) =>
    this.onFailure(failure),
  );
  private configured: { remote: Remote<TerminalWorker>; settings: PrintSettings } | undefined;
  private readonly input = new SharedBuffer();
  private held = '';
  private readonly reported = new Set<string>();

  constructor(
    /** The settings may be replaced at any time, and apply from the next batch. */
    public settings: PrintSettings,
    private readonly onFailure: (failure: RuleFailure) => void,
  ) {}

  /** Renders a batch of events. Calls must not overlap, because they share one input buffer. */
  async render(pieces: Uint8Array[], options: RenderOptions): Promise<Rendered> {
    for (const piece of pieces) this.input.append(piece);
    const batch = this.input.take();
    // A new worker starts with the lines that the one before it had kept back.
    for (let events = batch; ; events = Buffer.concat([Buffer.from(this.held), batch])) {
      this.isBusy = true;
      const rendered = await this.worker.call(async (remote) => {
        await this.configure(remote);
        return remote.render(events, options);
      });
      this.isBusy = false;
      if (rendered === REPLACED) continue;
      this.held = rendered.held;
      return rendered;
    }
  }

  private async configure(remote: Remote<TerminalWorker>): Promise<void> {
    const { settings, configured } = this;
    if (configured?.remote === remote && configured.settings === settings) return;
    this.configured = { remote, settings };
    const { running, switchedOff } = this.worker.guard;
    const failed = (failure: RuleFailure): void => this.reportOnce(failure);
    await remote.configure(settings, switchedOff, proxy({ running, failed }));
  }

  private reportOnce(failure: RuleFailure): void {
    if (!this.reported.has(failure.rule)) this.onFailure(failure);
    this.reported.add(failure.rule);
  }
}
