// Rows of the footer, as styled pieces that can be measured and cut to the window's width.
import measure from 'fast-string-truncated-width';
import { transition, withLink } from '../../../shared/log/style.ts';

export const STYLES = {
  faint: '2',
  bold: '1',
  good: '32',
  warn: '33',
  bad: '31',
  accent: '36',
  inverse: '7',
};

export const ENDING_GAP = '   ';

export interface Piece {
  text: string;
  style?: keyof typeof STYLES;
  link?: string;
}

export type Row = Piece[];

/** Text may come from a log, so its controls are taken out. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

export const widthOf = (row: Row): number =>
  row.reduce((sum, { text }) => sum + measure(printable(text)).width, 0);

export const joined = (rows: Row[], gap = '  '): Row =>
  rows
    .filter((row) => row.length > 0)
    .flatMap((row, index) => (index > 0 ? [{ text: gap }, ...row] : row));

/** The row, cut with an ellipsis if it is wider than `width`. */
export function fitted(row: Row, width: number): Row {
  if (widthOf(row) <= width) return row;
  let room = width - 1;
  const kept: Row = [];
  for (const piece of row) {
    const {
      index,
      width: used,
      truncated,
    } = measure(printable(piece.text), { limit: Math.max(0, room) });
    kept.push({ ...piece, text: truncated ? `${piece.text.slice(0, index)}…` : piece.text });
    if (truncated) break;
    room -= used;
  }
  return kept;
}

/**
 * `left`, and then `right`. It is `left` that is cut if they do not both fit. Nothing is pushed to the
 * window's edge, because a short row is less likely to be wrapped when the window is made narrower.
 */
export const withEnding = (left: Row, right: Row, width: number): Row =>
  joined([fitted(left, width - widthOf(right) - ENDING_GAP.length), right], ENDING_GAP);

/** The row as it is written to the terminal. */
export function painted(row: Row, color: boolean): string {
  let [coded, current] = ['', ''];
  for (const { text, style, link = '' } of row) {
    // The caret and the chosen row have to show even without colours.
    const look = style && (color || style === 'inverse') ? STYLES[style] : '';
    const next = withLink(look, color ? link : '');
    coded += transition(current, next) + printable(text);
    current = next;
  }
  return coded + transition(current, '');
}
