// A search goes through history in ranges. Each can be searched by itself, in any order and in any thread.
import type { SearchPlan } from '../../shared/protocol.ts';
import type { SeqRange } from '../../shared/log/chunk.ts';
import { listSegments } from '../feed/history/segment.ts';

/** A file has about 1 MB. This many are searched in a few milliseconds, and can be held at once. */
export const FILES_PER_RANGE = 8;

const startsOf = (directory: string): { sources: string[]; starts: number[] } => {
  const segments = listSegments(directory);
  const starts = [...segments.values()].flat().map(({ firstSeq }) => firstSeq);
  return { sources: [...segments.keys()], starts: starts.sort((a, b) => a - b) };
};

/** Ranges that cover every line up to `lastSeq`, oldest first. Only the files' names are read. */
export function planSearch(directory: string, lastSeq: number): SearchPlan {
  const { sources, starts } = startsOf(directory);
  const cuts = starts.filter(
    (seq, index) => index > 0 && index % FILES_PER_RANGE === 0 && seq <= lastSeq,
  );
  const ranges = [1, ...cuts].map((from, index) => ({
    from,
    to: (cuts[index] ?? lastSeq + 1) - 1,
  }));
  return { sources, ranges: lastSeq > 0 ? ranges : [] };
}

/** How many files begin within a range. */
export const filesIn = (directory: string, { from, to }: SeqRange): number =>
  startsOf(directory).starts.filter((seq) => seq >= from && seq <= to).length;
