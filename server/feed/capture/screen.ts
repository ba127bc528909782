import { applyCode, colorsOf, withLink, type Style } from '../../../shared/log/style.ts';
import { Row } from './row.ts';

/** Bounds what one cursor movement can make us allocate. */
const MAX_REDRAWN_ROWS = 100;
const MAX_COLUMN = 1000;

/**
 * As much of a terminal as a log needs. A line ends when the cursor leaves it, except that once a
 * program has moved up to redraw some lines, that many stay open so that only the last frame ends.
 */
export class Screen {
  private rows = [new Row()];
  private index = 0;
  private style: Style = '';
  /** How many lines above the cursor the program is known to redraw. */
  private redrawnHeight = 0;
  /** Counts moves upward, so that an observer can tell when redrawing has stopped. */
  redraws = 0;

  /**
   * With `holdBlanks`, empty lines wait for the next text. Some programs clear a terminal by
   * printing a screenful of them and moving home, and those are then dropped.
   */
  constructor(
    private readonly endLine: (line: string) => void,
    private readonly holdBlanks: boolean,
  ) {}

  private get row(): Row {
    return (this.rows[this.index] ??= new Row());
  }

  /** Whether the screen holds no state that would affect the next line. */
  get isFresh(): boolean {
    return !this.holdsRows && this.style === '' && this.redrawnHeight === 0 && this.row.isUntouched;
  }

  get holdsRows(): boolean {
    return this.rows.length > 1;
  }

  unfinished(): { text: string; redrawn: boolean }[] {
    return this.rows
      .filter((row) => !row.isBlank)
      .map((row) => ({ text: row.toString(), redrawn: row.redrawn || this.redrawnHeight > 0 }));
  }

  write(text: string): void {
    let rest = text;
    while (rest.length > this.row.room) {
      const { room } = this.row;
      const cut =
        room > 0 && (rest.codePointAt(room - 1) ?? 0) > 0xffff ? room - 1 : Math.max(0, room);
      this.row.write(rest.slice(0, cut), this.style);
      rest = rest.slice(cut);
      this.newline();
    }
    this.row.write(rest, this.style);
    if (this.index > this.redrawnHeight) this.endRows(this.index - this.redrawnHeight);
  }

  /** Makes the text that follows a link, or ends the link if `target` is empty. */
  link(target: string): void {
    this.style = withLink(this.style, target);
  }

  newline(): void {
    // A link that a program never closes must not take in the rest of the log.
    this.style = colorsOf(this.style);
    const held = this.holdBlanks && this.row.isBlank && this.index < MAX_REDRAWN_ROWS;
    this.index++;
    this.row.moveTo(0);
    if (!held) this.endRows(this.index - this.redrawnHeight);
  }

  carriageReturn(): void {
    this.row.moveTo(0);
  }

  backspace(): void {
    this.row.moveTo(this.row.cursor() - 1);
  }

  /** Acts on `ESC [ parameters command`. Whatever has no meaning in a log is dropped. */
  control(parameters: string, command: string): void {
    if (!/^[\d;:]*$/.test(parameters)) return;
    if (command === 'm') return this.color(parameters);
    const [first = 0, second = 0] = parameters.split(';').map((number) => parseInt(number) || 0);
    const count = Math.min(first || 1, MAX_COLUMN);
    switch (command) {
      case 'A':
        return this.moveUp(count);
      case 'B':
        return this.moveDown(count);
      case 'C':
        return this.row.moveTo(
          Math.max(this.row.cursor(), Math.min(this.row.cursor() + count, MAX_COLUMN)),
        );
      case 'D':
        return this.row.moveTo(this.row.cursor() - count);
      case 'E':
        this.moveDown(count);
        return this.carriageReturn();
      case 'F':
        this.moveUp(count);
        return this.carriageReturn();
      case 'G':
        return this.row.moveTo(count - 1);
      case 'H':
      case 'f':
        this.clear();
        return this.row.moveTo(Math.min(second || 1, MAX_COLUMN) - 1);
      case 'J':
        if (first > 0) return this.clear();
        this.rows.length = this.index + 1;
        return this.row.erase(0);
      case 'K':
        return this.row.erase(first);
    }
  }

  /** A cleared screen loses nothing: what was on it ends, and the log goes on below. */
  clear(): void {
    this.endRows(this.rows.findLastIndex((row) => !row.isBlank) + 1);
    this.rows = [new Row()];
    this.index = 0;
    this.redrawnHeight = 0;
  }

  /** Ends the lines above the cursor, when the program has stopped redrawing them. */
  settle(): void {
    const blanksFrom =
      this.rows.findLastIndex((row, index) => index < this.index && !row.isBlank) + 1;
    this.endRows(this.holdBlanks ? blanksFrom : this.index);
    this.redrawnHeight = 0;
  }

  end(): void {
    this.link('');
    this.endRows(this.index);
    this.clear();
  }

  private color(parameters: string): void {
    const style = applyCode(this.style, parameters);
    this.row.writeCode(`\x1b[${parameters}m`, this.style, style);
    this.style = style;
  }

  private moveUp(count: number): void {
    const missing = Math.min(count - this.index, MAX_REDRAWN_ROWS - this.rows.length);
    const column = this.row.cursor();
    for (let added = 0; added < missing; added++, this.index++) this.rows.unshift(new Row(true));
    this.index = Math.max(0, this.index - count);
    this.row.moveTo(column);
    this.redrawnHeight = Math.max(this.redrawnHeight, this.rows.length - 1 - this.index);
    this.redraws++;
  }

  private moveDown(count: number): void {
    const column = this.row.cursor();
    this.index = Math.min(this.index + count, this.rows.length - 1);
    this.row.moveTo(column);
  }

  private endRows(count: number): void {
    if (count <= 0) return;
    for (const row of this.rows.splice(0, count)) {
      if (!(row.revisited && row.isBlank)) this.endLine(row.toString());
    }
    this.index -= count;
  }
}
