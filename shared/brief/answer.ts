// This folder writes logs, problems and traces for coding agents, within a limit on size. Start
// here: `answerOf` wraps a brief in an opening and a note of what was left out. The three
// `-brief.ts` files write the briefs, log-digest.ts groups records for a summary, and budget.ts
// measures and cuts text.

import { asData, dataBlock, shortened, without, type Budget } from './budget.ts';
import type { Brief } from './log-brief.ts';

/** The text that Jaffle itself puts before and after a brief. */
export interface Framing {
  /** What the answer contains, in a sentence or a few. */
  opening: string[];
  /** How to get what has been left out. */
  remedy: string;
  cursor: string | undefined;
}

/** The room reserved for the list of omissions, which is more than any such list takes. */
const OMISSIONS_LENGTH = 260;

/** A line of the opening is cut to about this length, since it may repeat a query or many names. */
const OPENING_LENGTH = 300;

/** A whole answer, within its budget. `write` is given the room that there is for the programs' words. */
export function answerOf(
  { opening, remedy, cursor }: Framing,
  budget: Budget,
  write: (room: Budget) => Brief,
): string {
  const start = opening.map((line) => asData(shortened(line, OPENING_LENGTH)));
  const end = cursor === undefined ? [] : [`cursor: ${cursor}`];
  const leftOut = (what: string): string => `Left out: ${what}. ${remedy}`;
  const { data, omissions } = write(
    without(budget, [...start, ...dataBlock([]), leftOut('x'.repeat(OMISSIONS_LENGTH)), ...end]),
  );
  const lines = [
    ...start,
    ...(data.length > 0 ? dataBlock(data) : []),
    ...(omissions.length > 0 ? [leftOut(omissions.join('; '))] : []),
    ...end,
  ];
  return lines.join('\n');
}
