import type { RecordText } from '../records/record-text.ts';
import type { Arrival } from './context.ts';

/** A record, as a query sees it. */
export interface Searchable {
  origin: Arrival;
  rank: number;
  /** As the rules show it. */
  text: RecordText;
  /** As it was written. */
  original: RecordText;
}
