import type { BriefRecord } from '../../shared/brief/log-digest.ts';
import type { Stream } from '../../shared/log/chunk.ts';
import type { KnownSource } from '../../shared/query/context.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { narrowingFor, type Narrowing } from '../../shared/search/narrowing.ts';
import type { Appearance } from '../terminal/line-format.ts';

/** One search of stored lines, as plain data for the threads that share it. */
export interface SearchJob extends Appearance {
  /** The folder of the history. Without it, the caller brings each range's lines. */
  history?: { directory: string; isBeingWritten: boolean };
  /** The values known to be secret. If this is set, secrets are hidden as they are for a viewer. */
  secrets?: string[];
  rules: RuleSet;
  sources: (Appearance['sources'][number] & KnownSource)[];
  /** Search only these sources. */
  only?: string[];
  /** The query to search for, which must be valid. */
  query?: string;
  /** What `since:5m` counts back from. */
  now: number;
}

export interface PrintedLine {
  seq: number;
  time: number;
  /** With its newline. */
  text: string;
}

/** A record as it is printed. */
export interface PrintedRecord extends Omit<BriefRecord, 'lines'> {
  stream: Stream;
  lines: PrintedLine[];
}

/** What the job lets a search skip. With `isEverything`, that is only the sources that it does not ask for. */
export function narrowingOf(job: SearchJob, isEverything: boolean): Narrowing {
  const names = job.only ?? job.sources.map(({ name }) => name);
  return narrowingFor(isEverything ? '' : (job.query ?? ''), job.rules, names, job);
}
