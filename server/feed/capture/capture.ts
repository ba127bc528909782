// This folder turns the bytes that a program writes into lines of the feed. Start with `Capture`,
// here, which passes them through `transcoder.ts` to get UTF-8 and then through `line-splitter.ts`.
// The splitter plays cursor movements on a small terminal model: `screen.ts`, `row.ts` and
// `cells.ts`. `plain-run.ts` is a fast path for floods of ordinary lines.

import { MAX_LINE_LENGTH } from '../../../shared/limits.ts';
import type { Origin } from '../../../shared/log/chunk.ts';
import type { Feed } from '../feed.ts';
import { LineSplitter } from './line-splitter.ts';
import { takePlainRun } from './plain-run.ts';
import { Transcoder, type Decoding } from './transcoder.ts';

/**
 * How long an unfinished line waits before it is shown. A flood leaves half a line after every
 * read, and those are not worth showing.
 */
const UNFINISHED_DELAY_MS = 40;

/**
 * Redrawn lines end after this long without a redraw. The slowest usual redraw is once a second.
 */
const SETTLE_DELAY_MS = 1500;

/** A read that is a multiple of this ends where a writer's buffer did, and not where it paused. */
const BUFFER_UNIT = 1024;

/**
 * Only a read of at least this size tries the fast path. A smaller one is not worth splitting up
 * for it.
 */
const FLOOD_BYTES = 4096;

interface CaptureOptions {
  isTerminal?: boolean;
  /** How to decode the bytes. Leave it out if they are known to be UTF-8. */
  decoding?: Decoding;
  /**
   * An observer, such as a `log` probe. It gets both ended and unfinished lines, as long as it
   * `wantsText`.
   */
  reader?: { wantsText: boolean; read(lines: string): void };
}

/** Carries one output stream of one run into the feed. */
export class Capture {
  private readonly splitter: LineSplitter;
  private readonly transcoder: Transcoder | undefined;
  private showing = false;
  private showTimer: NodeJS.Timeout | undefined;
  private settleTimer: NodeJS.Timeout | undefined;
  private redrawsSeen = 0;
  private cutShort = false;
  /** The end of a line that was too long, which may be the start of a secret. */
  private carried = '';

  constructor(
    private readonly feed: Feed,
    private readonly origin: Origin,
    private readonly options: CaptureOptions = {},
  ) {
    this.splitter = new LineSplitter(options.isTerminal);
    this.transcoder = options.decoding && new Transcoder(options.decoding, options.isTerminal);
  }

  /** Prepares for the middle of a stream, as `Transcoder.join` does. */
  join(start: Buffer): number {
    return this.transcoder?.join(start) ?? 1;
  }

  write(written: Buffer): void {
    this.cutShort = written.length % BUFFER_UNIT === 0;
    const bytes = this.transcoder?.write(written) ?? written;
    this.publishEnded(this.splitter.write(bytes.subarray(this.passFlood(bytes))));
    const { screen } = this.splitter;
    if (this.showing || !screen.isFresh || this.transcoder?.held.length) {
      this.showTimer ??= setTimeout(() => this.publishUnfinished(), UNFINISHED_DELAY_MS);
    }
    if (screen.redraws > this.redrawsSeen) this.settleTimer?.refresh();
    this.redrawsSeen = screen.redraws;
    if (screen.holdsRows || this.holdsUndecodedLine)
      this.settleTimer ??= setTimeout(() => this.settle(), SETTLE_DELAY_MS);
  }

  end(): void {
    clearTimeout(this.settleTimer);
    this.settleTimer = undefined;
    if (this.transcoder) this.publishEnded(this.splitter.write(this.transcoder.end()));
    this.publishEnded(this.splitter.end());
    if (this.carried) this.publishEnded(['']);
    this.publishUnfinished();
  }

  private get holdsUndecodedLine(): boolean {
    return this.transcoder?.held.includes(0x0a) ?? false;
  }

  /** Sends plain lines to the feed as bytes, and gives how far it got. */
  private passFlood(bytes: Buffer): number {
    const { isTerminal, reader } = this.options;
    if (bytes.length < FLOOD_BYTES || isTerminal || reader?.wantsText) return 0;
    let position = 0;
    if (!this.splitter.isAtRest || this.carried) {
      position = bytes.indexOf('\n') + 1;
      this.publishEnded(this.splitter.write(bytes.subarray(0, position)));
    }
    if (!this.splitter.isAtRest || this.carried) return position;
    for (let run; (run = takePlainRun(bytes, position)) && this.feed.appendPlain(this.origin, run);)
      position = run.end;
    return position;
  }

  private settle(): void {
    this.settleTimer = undefined;
    if (this.transcoder && this.holdsUndecodedLine)
      this.publishEnded(this.splitter.write(this.transcoder.flush()));
    this.publishEnded(this.splitter.settle());
    this.publishUnfinished();
  }

  private publishEnded(runs: string[]): void {
    if (runs.length === 0) return;
    for (const lines of runs) this.feed.append(this.origin, this.withSafeCuts(lines));
    // The unfinished lines are updated at once, or readers would show a line both as unfinished and
    // as ended.
    const redrawn = this.splitter.screen.unfinished().filter((row) => row.redrawn);
    if (this.showing) this.show(redrawn);
    if (redrawn.length === 0) this.showTimer?.refresh();
    for (const lines of runs) this.options.reader?.read(lines);
  }

  private withSafeCuts(lines: string): string {
    if (lines.length < MAX_LINE_LENGTH - 1 && !this.carried) return lines;
    const cut = (line: string): string => {
      const [kept, carried] = this.feed.redactor.cutSafely(this.origin.source, this.carried + line);
      this.carried = carried;
      return kept;
    };
    return lines.split('\n').map(cut).join('\n');
  }

  private publishUnfinished(): void {
    clearTimeout(this.showTimer);
    this.showTimer = undefined;
    const rows = this.unfinishedRows();
    if (rows.length > 0 || this.showing) this.show(rows);
    for (const { text } of rows) this.options.reader?.read(text);
  }

  /** Bytes whose encoding is not known yet may be a prompt, so a best guess is shown meanwhile. */
  private unfinishedRows(): { text: string; redrawn: boolean }[] {
    if (!this.transcoder?.held.length) return this.splitter.screen.unfinished();
    const preview = new LineSplitter();
    const ended = preview.write(this.transcoder.preview()).flatMap((lines) => lines.split('\n'));
    const rows = ended.filter(Boolean).map((text) => ({ text, redrawn: false }));
    return [...rows, ...preview.screen.unfinished()];
  }

  private show(rows: { text: string; redrawn: boolean }[]): void {
    this.showing = rows.length > 0;
    const time = Date.now();
    this.feed.setUnfinished(
      this,
      rows.map(({ text, redrawn }) => ({
        ...this.origin,
        text: this.carried + text,
        time,
        volatile: redrawn || this.cutShort,
      })),
    );
  }
}
