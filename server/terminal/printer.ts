// This folder prints the feed as text. Start with `Printer`, here, which sends batches to a worker
// (`render-thread.ts`), where `renderer.ts` applies the rules and `line-format.ts` lays out each
// line. `live-log.ts` feeds it from this process and `remote.ts` from a server, and `footer.ts`
// keeps the status line of `keys/` under the log. `output.ts` has the functions that every command
// writes with.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Patience } from '../../shared/records/record-queue.ts';
import { describeFailure } from '../../shared/rules/rule-set.ts';
import type { Cursor } from '../feed/cursor.ts';
import { Footer } from './footer.ts';
import { MissingLines } from './missing-lines.ts';
import { isScreen, tellThrough, warn, writeOut } from './output.ts';
import { RenderThread } from './render-thread.ts';
import type { PrintSettings, Rendered } from './renderer.ts';
import { OpenPrompt, type UnfinishedDisplay } from './unfinished.ts';

/**
 * Missing lines are reported at most this often, since a reader at the very edge of the history
 * meets a gap in every batch.
 */
const MISSING_INTERVAL_MS = 2000;

/** How long a line whose level is in doubt waits for the next ones. */
const WAIT_MS = 20;

/** A reader of the feed that writes to standard output. */
export class Printer {
  readonly thread: RenderThread;
  /** The rows under the log. There are none unless standard output is a terminal. */
  readonly footer = isScreen(process.stdout) ? new Footer() : undefined;
  private readonly unfinished: UnfinishedDisplay =
    this.footer ?? new OpenPrompt((text) => void writeOut(text));

  /** The lines that have fallen in gaps since the last report, by cause. */
  private readonly missing = new MissingLines();
  private printing = Promise.resolve(true);
  private releaseTimer: NodeJS.Timeout | undefined;
  private missingTimer: NodeJS.Timeout | undefined;

  constructor(settings: PrintSettings) {
    tellThrough((text) => this.unfinished.tell(text));
    this.thread = new RenderThread(settings, (failure) => warn(describeFailure(failure)));
  }

  /**
   * Prints whole events, and gives false once standard output is closed. Lines that `patience` keeps
   * back follow with the next events, or by themselves after a moment.
   */
  print(events: Uint8Array[], patience: Patience = 'doubtful', after?: number): Promise<boolean> {
    clearTimeout(this.releaseTimer);
    const printed: Promise<boolean> = this.printing.then(async () => {
      const rendered = await this.thread.render(events, { patience, after });
      const isOpen = await this.write(rendered);
      if (rendered.held && this.printing === printed)
        this.releaseTimer = setTimeout(() => void this.finish().catch(() => undefined), WAIT_MS);
      return isOpen;
    });
    return (this.printing = printed);
  }

  /** Prints whatever has been kept back. */
  finish(): Promise<boolean> {
    return this.print([], 'none');
  }

  private async write(rendered: Rendered): Promise<boolean> {
    this.missing.add(rendered.gaps);
    if (rendered.gaps.length > 0)
      this.missingTimer ??= setTimeout(() => this.reportMissing(), MISSING_INTERVAL_MS);
    const parts = this.unfinished.compose(rendered).filter(({ length }) => length > 0);
    return (await Promise.all(parts.map(writeOut))).every(Boolean);
  }

  /** Changes how lines are shown from now on. */
  adjust(changes: Partial<PrintSettings>): void {
    const settings = { ...this.thread.settings, ...changes };
    if (JSON.stringify(settings) !== JSON.stringify(this.thread.settings))
      this.thread.settings = settings;
  }

  /** Says how many lines have fallen in gaps since it last did, and why. */
  reportMissing(): void {
    clearTimeout(this.missingTimer);
    this.missingTimer = undefined;
    this.missing.report();
  }

  /**
   * Prints until the feed ends or the cursor is closed. Returns false if standard output closes
   * first.
   */
  async follow(cursor: Cursor): Promise<boolean> {
    const render = (events: Uint8Array[]): Promise<Rendered> =>
      this.thread.render(events, { patience: events.length > 0 ? 'doubtful' : 'none' });
    for (let events; (events = await cursor.next());) {
      // While there is more, the worker renders one batch as the one before it is written.
      for (let rendering: Promise<Rendered> | undefined = render(events); rendering;) {
        const rendered: Rendered = await rendering;
        const more = cursor.isGathering ? undefined : cursor.read();
        rendering = more && render(more);
        // A failed render throws where it is awaited. This covers the case that the output closes
        // before then.
        rendering?.catch(() => undefined);
        if (!(await this.write(rendered))) return false;
        if (rendered.held) rendering ??= sleep(WAIT_MS).then(() => render(cursor.read() ?? []));
      }
    }
    this.reportMissing();
    return true;
  }
}
