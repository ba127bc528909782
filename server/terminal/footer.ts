import { dropLinks } from '../../shared/log/link.ts';
import { writeOut } from './output.ts';
import type { Rendered } from './renderer.ts';
import type { UnfinishedDisplay } from './unfinished.ts';

/**
 * Unfinished lines are cut to this length. Wrapping is off while they are drawn, so more would only
 * be wasted.
 */
const MAX_DRAWN_LENGTH = 2000;

/** Erases the cursor's row and all below it. On the top row, tmux would save a plain `ESC [ J` to its scrollback. */
export const ERASE = '\r\x1b[K\x1b[C\x1b[J\r';

/**
 * The rows under the log on a terminal: lines that have not ended yet, and the status line. They are
 * erased before anything is printed, and drawn again after it, so the log scrolls as usual.
 *
 * The cursor rests at the start of the first row. A terminal that is made narrower may wrap the rows
 * anew, but it keeps the cursor in its place, so erasing from there always takes exactly the footer.
 */
export class Footer implements UnfinishedDisplay {
  private unfinished: string[] = [];
  private status: string[] = [];
  private isDrawn = false;

  compose({ output, unfinished }: Rendered): (string | Uint8Array)[] {
    // A row may be cut short, which would leave a link open.
    if (unfinished)
      this.unfinished = unfinished.map(({ printed }) =>
        dropLinks(printed).replaceAll('\n', ' ').slice(0, MAX_DRAWN_LENGTH),
      );
    else if (output.length === 0) return [];
    // All three go in one write, so that the terminal does not paint while the footer is gone.
    return [Buffer.concat([Buffer.from(this.erase()), output, Buffer.from(this.draw())])];
  }

  tell(text: string): void {
    // Standard error has a queue of its own, and could overtake the code that erases the footer.
    if (this.isDrawn && process.stderr.isTTY) void this.print(text);
    else process.stderr.write(text);
  }

  /** Prints whole lines above the footer. */
  print(text: string): Promise<boolean> {
    return writeOut(this.erase() + text + this.draw());
  }

  /**
   * Sets the status rows. An empty list takes the whole footer off the screen until something is
   * printed.
   */
  setStatus(rows: string[]): Promise<boolean> {
    this.status = rows;
    return rows.length > 0 ? this.print('') : writeOut(this.erase());
  }

  /**
   * Takes the footer off the screen and forgets the unfinished lines, which return only when the
   * feed sends them again.
   */
  remove(): Promise<boolean> {
    this.unfinished = [];
    return this.setStatus([]);
  }

  private erase(): string {
    const codes = this.isDrawn ? ERASE : '';
    this.isDrawn = false;
    return codes;
  }

  private draw(): string {
    // A blank row sets the status apart, and gives the cursor a place that hides nothing.
    const all = [...this.unfinished, ...(this.status.length > 0 ? ['', ...this.status] : [])];
    // Rows that have scrolled off the top could not be erased.
    const rows = all.slice(-Math.max(1, (process.stdout.rows || Infinity) - 1));
    if (rows.length === 0) return '';
    this.isDrawn = true;
    const back = rows.length > 1 ? `\r\x1b[${rows.length - 1}A` : '\r';
    return `\x1b[?7l${rows.join('\x1b[0m\n')}\x1b[0m\x1b[?7h${back}`;
  }
}
