import { FieldCounts, type FieldSummary, type UnknownField } from '../fields/counts.ts';
import { Miner, type PatternSummary } from '../patterns/miner.ts';
import type { Digests } from './held/digests.ts';
import type { Selection } from './selection.ts';
import type { Timeline } from './timeline.ts';

const LISTED_PATTERNS = 100;
const LISTED_VALUES = 10;

/** What is known about all the held lines, and not only those on screen. */
export interface Summary {
  timeline?: Timeline;
  hits: Map<string, number>;
  errors: Map<string, number>;
  patterns?: { top: PatternSummary[]; lines: number };
  fields?: { all: FieldSummary[]; records: number };
  /** A field that the query asks for, and that no recent record has. */
  unknownField?: UnknownField;
}

/** Gathers the counts so far. `counter` is that of the open panel, if one is open. */
export function summaryOf(
  digests: Digests | undefined,
  selection: Selection | undefined,
  counter: Miner | FieldCounts | undefined,
): Summary {
  return {
    timeline: selection?.volume.timeline(),
    hits: digests?.hits ?? new Map(),
    errors: digests?.errors ?? new Map(),
    patterns:
      counter instanceof Miner
        ? { top: counter.top(LISTED_PATTERNS), lines: counter.lines }
        : undefined,
    fields:
      counter instanceof FieldCounts
        ? { all: counter.summaries(LISTED_VALUES), records: counter.records }
        : undefined,
  };
}
