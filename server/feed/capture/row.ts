import { MAX_LINE_LENGTH } from '../../../shared/limits.ts';
import { transition, type Style } from '../../../shared/log/style.ts';
import { Cells } from './cells.ts';

/**
 * One line that is still being written, with its cursor. Most are only ever added to, and keep the
 * program's own text and colour codes. One that is written over is taken apart into cells.
 */
export class Row {
  /** Whether the row has been written over, or its cursor has moved back to do so. */
  redrawn = false;
  private coded = '';
  /** The style in force at the end of `coded`. */
  private style: Style = '';
  private hasText = false;
  private cells: Cells | undefined;
  /** The cursor's column. It is undefined while text is only being appended. */
  private column: number | undefined;

  /** `revisited` marks a stand-in for a line that had ended before the cursor came back up to it. */
  constructor(readonly revisited = false) {}

  get isBlank(): boolean {
    return this.cells ? this.cells.isBlank : !this.hasText;
  }

  get isUntouched(): boolean {
    return this.coded === '' && this.column === undefined;
  }

  /** How many more characters fit. */
  get room(): number {
    if (this.column === undefined) return MAX_LINE_LENGTH - this.coded.length;
    return MAX_LINE_LENGTH - this.takeApart().lengthBefore(this.column);
  }

  write(text: string, style: Style): void {
    if (this.column === undefined) {
      this.coded += transition(this.style, style) + text;
      this.style = style;
      this.hasText = true;
      return;
    }
    this.column = this.takeApart().write(this.column, text, style);
  }

  /** Keeps a colour code as the program wrote it. */
  writeCode(code: string, before: Style, after: Style): void {
    if (this.column !== undefined || code.length > this.room) return;
    this.coded += transition(this.style, before) + code;
    this.style = after;
  }

  cursor(): number {
    return (this.column ??= this.takeApart().width);
  }

  moveTo(column: number): void {
    if (column <= 0 && !this.hasText && !this.cells) return;
    this.column = Math.max(0, column);
    this.redrawn = true;
  }

  /** Erases from the cursor to the end (0), from the start to the cursor (1), or all (2). */
  erase(mode: number): void {
    // grep and gcc put one of these after each colour code.
    if (mode === 0 && this.column === undefined) return;
    const column = this.cursor();
    if (mode === 1) this.takeApart().eraseBefore(column + 1);
    else this.takeApart().eraseFrom(mode === 0 ? column : 0);
    this.redrawn = true;
  }

  /** The line with colour codes, ending with its colours off. */
  toString(): string {
    if (!this.cells) return this.coded + transition(this.style, '');
    return this.cells.toString();
  }

  private takeApart(): Cells {
    return (this.cells ??= new Cells(this.coded));
  }
}
