import type { Style } from '../../../shared/log/style.ts';
import { readFragments, StyledText } from '../../../shared/log/styled-text.ts';

/** Neighbouring cells of one style. A piece with no text stands for `width` blank cells. */
interface Piece {
  text: string;
  style: Style;
  /** How many cells it fills. A character fills one, even if it takes two UTF-16 units. */
  width: number;
}

const NOT_BLANK = /[^ ]/;
const SURROGATE = /[\ud800-\udfff]/;

/** Whether a character of two UTF-16 units starts at `index`. */
const isPairAt = (text: string, index: number): boolean => (text.codePointAt(index) ?? 0) > 0xffff;

const blanks = (width: number): Piece => ({ text: '', style: '', width });

const lengthOf = ({ text, width }: Piece): number => text.length || width;

function pieceOf(text: string, style: Style): Piece {
  let width = text.length;
  if (SURROGATE.test(text)) {
    for (let index = 0; index < text.length; index++) if (isPairAt(text, index)) width--;
  }
  return { text, style, width };
}

/** Where a cell starts in a piece's text. Counting from the nearer end keeps a backspace cheap. */
function offsetOf({ text, width }: Piece, cell: number): number {
  if (text.length <= width) return cell;
  let offset = 0;
  if (cell <= width / 2) {
    for (let at = 0; at < cell; at++) offset += isPairAt(text, offset) ? 2 : 1;
  } else {
    offset = text.length;
    for (let at = width; at > cell; at--) offset -= isPairAt(text, offset - 2) ? 2 : 1;
  }
  return offset;
}

function split(piece: Piece, cell: number): [Piece, Piece] {
  const { text, style, width } = piece;
  const offset = offsetOf(piece, cell);
  return [
    { text: text.slice(0, offset), style, width: cell },
    { text: text.slice(offset), style, width: width - cell },
  ];
}

/**
 * A line that can be written over at any column. It is a gap buffer: two stacks of pieces that meet
 * where the last edit was. So an edit costs as much as its own text, however long the line is.
 */
export class Cells {
  width = 0;
  private before: Piece[] = [];
  /** The pieces after the gap, in reverse, so that the one next to the gap is the last. */
  private after: Piece[] = [];
  /** The column of the gap, and the UTF-16 units of the text before it. */
  private gap = { column: 0, length: 0 };

  /** `coded` is text with colour codes. */
  constructor(coded: string) {
    readFragments(coded, '', ({ text, style }) => this.write(this.width, text, style));
  }

  get isBlank(): boolean {
    const hasText = ({ text }: Piece): boolean => NOT_BLANK.test(text);
    return !this.before.some(hasText) && !this.after.some(hasText);
  }

  /** The UTF-16 units that the line has before a column, with the blanks that lead up to it. */
  lengthBefore(column: number): number {
    this.moveGap(Math.min(column, this.width));
    return this.gap.length + column - this.gap.column;
  }

  /** Writes over what is there, and gives the column that follows the text. */
  write(column: number, text: string, style: Style): number {
    this.moveGap(Math.min(column, this.width));
    this.push(blanks(column - this.gap.column));
    const piece = pieceOf(text, style);
    const covered = Math.min(piece.width, Math.max(0, this.width - column));
    for (let left = covered; left > 0;) left -= this.takeAfter(left).width;
    this.push(piece);
    this.width = Math.max(this.width, this.gap.column);
    return this.gap.column;
  }

  eraseFrom(column: number): void {
    this.width = Math.min(column, this.width);
    this.moveGap(this.width);
    this.after = [];
  }

  eraseBefore(column: number): void {
    const width = Math.min(column, this.width);
    this.moveGap(width);
    this.before = [];
    this.gap = { column: 0, length: 0 };
    this.push(blanks(width));
  }

  /** The line with colour codes, and without the blanks at its end. */
  toString(): string {
    const line = new StyledText();
    for (const { text, style, width } of this.before.concat(this.after.toReversed()))
      line.append(text || ' '.repeat(width), style);
    const { text } = line;
    let end = text.length;
    while (end > 0 && text[end - 1] === ' ') end--;
    return line.slice(0, end).encode();
  }

  private moveGap(column: number): void {
    for (let piece; this.gap.column > column && (piece = this.before.pop());) {
      this.gap.column -= piece.width;
      this.gap.length -= lengthOf(piece);
      this.after.push(piece);
    }
    while (this.gap.column < column) this.push(this.takeAfter(column - this.gap.column));
  }

  /** Removes the piece after the gap, or only its first `limit` cells if it is wider. */
  private takeAfter(limit: number): Piece {
    const piece = this.after.pop() ?? blanks(limit);
    if (piece.width <= limit) return piece;
    const [head, rest] = split(piece, limit);
    this.after.push(rest);
    return head;
  }

  private push(piece: Piece): void {
    if (piece.width === 0) return;
    this.before.push(piece);
    this.gap.column += piece.width;
    this.gap.length += lengthOf(piece);
  }
}
