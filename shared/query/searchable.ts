import type { Origin } from '../log/chunk.ts';
import type { RecordText } from '../records/record-text.ts';
import type { Reading } from '../records/record.ts';
import type { Arrival } from './context.ts';

/** A record, as a query sees it. */
export interface Searchable {
  origin: Arrival;
  rank: number;
  /** The record's text after the rules. */
  text: RecordText;
  /** The record's text as it was written. */
  original: RecordText;
  /** Says how the other streams of its source are read. */
  pipeline?: { readingOf(origin: Origin): Reading };
}
