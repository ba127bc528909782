import { asData, dataBlock, shortened, without, type Budget } from './budget.ts';
import type { Brief } from './log-brief.ts';

/** Our own words round a brief. */
export interface Framing {
  /** What this is, in a sentence or a few. */
  opening: string[];
  /** How to get what has been left out. */
  remedy: string;
  cursor: string | undefined;
}

/** More than any list of omissions takes. */
const OMISSIONS_LENGTH = 260;

/** An opening may repeat a query, or many names. */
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
