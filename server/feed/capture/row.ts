import { MAX_LINE_LENGTH } from '../../../shared/limits.ts';
import { transition, type Style } from '../../../shared/log/style.ts';
import { readSpans, StyledText, type Span } from '../../../shared/log/styled-text.ts';

const BLANK: Span = { text: ' ', style: '' };

/**
 * One line that is still being written, with its cursor. Most are only ever added to, and keep the
 * program's own text and colour codes. One that is written over is taken apart into cells.
 */
export class Row {
  /** It has been written over, or its cursor has moved back to do so. */
  redrawn = false;
  private coded = '';
  /** The style in force at the end of `coded`. */
  private style: Style = '';
  private hasText = false;
  private cells: Span[] | undefined;
  /** Absent while the cursor is at the end. */
  private column: number | undefined;

  /** `revisited` marks a stand-in for a line that had ended before the cursor came back up to it. */
  constructor(readonly revisited = false) {}

  get isBlank(): boolean {
    return this.cells ? this.cells.every(({ text }) => text === ' ') : !this.hasText;
  }

  get isUntouched(): boolean {
    return this.coded === '' && this.column === undefined;
  }

  /** How many more characters fit. */
  get room(): number {
    return MAX_LINE_LENGTH - (this.column ?? this.coded.length);
  }

  write(text: string, style: Style): void {
    if (this.column === undefined) {
      this.coded += transition(this.style, style) + text;
      this.style = style;
      this.hasText = true;
      return;
    }
    const cells = this.takeApart();
    while (cells.length < this.column) cells.push(BLANK);
    for (const character of text) cells[this.column++] = { text: character, style };
  }

  /** Keeps a colour code as the program wrote it. */
  writeCode(code: string, before: Style, after: Style): void {
    if (this.column !== undefined || code.length > this.room) return;
    this.coded += transition(this.style, before) + code;
    this.style = after;
  }

  cursor(): number {
    return (this.column ??= this.takeApart().length);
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
    const cells = this.takeApart();
    if (mode === 1) cells.fill(BLANK, 0, column + 1);
    else cells.length = mode === 0 ? Math.min(column, cells.length) : 0;
    this.redrawn = true;
  }

  /** The line with colour codes, ending with its colours off. */
  toString(): string {
    if (!this.cells) return this.coded + transition(this.style, '');
    const line = new StyledText();
    const end = this.cells.findLastIndex(({ text }) => text !== ' ') + 1;
    for (const { text, style } of this.cells.slice(0, end)) line.append(text, style);
    return line.encode();
  }

  private takeApart(): Span[] {
    if (this.cells) return this.cells;
    const cells: Span[] = [];
    readSpans(this.coded, '', ({ text, style }) => {
      for (const character of text) cells.push({ text: character, style });
    });
    return (this.cells = cells);
  }
}
