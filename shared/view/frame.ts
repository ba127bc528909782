import type { SearchStatus } from './search/history-search.ts';
import type { LineRow, Row } from './rows/rows.ts';
import type { RowIndex } from './rows/row-index.ts';

/** Which rows a reader is looking at. `size` is how many fill its screen. */
export type Viewport = {
  size: number;
  /** The rows that are unfolded. */
  open: number[];
} & (
  | { at: 'end' }
  /** `seen` is the last row that there was when the reader stopped following. */
  | { at: 'row'; seq: number; seen: number }
  | { at: 'fraction'; fraction: number; seen: number }
);

/** All that the page needs to draw the log once. */
export interface Frame {
  /** The viewport that this frame was made for. */
  viewport: Viewport;
  /**
   * Changes with the selection. Within one generation a line's row stays the same, unless its
   * record grows or is unfolded.
   */
  generation: number;
  /** The rows on screen, and a margin of rows on each side. */
  rows: Row[];
  unfinished: LineRow[];
  /** The sequence number of the top row on screen. */
  top: number | undefined;
  /** How many rows come before `rows`, and how many there are in all. */
  offset: number;
  total: number;
  /** Rows that have come since the reader stopped following. */
  unseen: number;
  /** Lines in the buffer, how many of them the rules hide, and how many are in the rows. */
  held: number;
  hidden: number;
  lines: number;
  /** How many of the rows' lines are from history, and not held. */
  found: number;
  /** The last line that has been received. */
  newest: number;
  /** How much of the buffer has been looked at, up to 1. */
  progress: number;
  hasEarlier: boolean;
  /** Present while there is a query, which also searches the lines that are not held. */
  history?: SearchStatus;
}

/** The place in `index` of the top row on screen. */
export function topOf(viewport: Viewport, index: RowIndex): number {
  const last = Math.max(0, index.length - viewport.size);
  if (viewport.at === 'end') return last;
  if (viewport.at === 'fraction') return Math.round(viewport.fraction * last);
  return Math.min(index.indexOf(viewport.seq), Math.max(0, index.length - 1));
}
