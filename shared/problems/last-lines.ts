import type { LogRecord } from '../records/record.ts';
import type { ShownRecord } from '../rules/shown-record.ts';
import { isBoilerplate } from './roles.ts';

/**
 * How many of the last records are considered. A program usually says why it gave up near the end.
 */
const KEPT_RECORDS = 15;

const TROUBLE =
  /\b(?:error|fail(?:s|ed|ure)?|cannot|can't|could ?n[o']t|unable|denied|refused|missing|invalid|unknown|unrecogni[sz]ed|required|must|abort(?:ed|ing)|fatal|no such|no module|not (?:found|set|exist|running|installed|defined)|already (?:in use|running|exists)|timed? ?out|E[A-Z]{4,})\b/i;

/** Advice, and the lines with which npm echoes its command. */
const ASIDE =
  /^(?:> |\$ |\s*(?:Try|See|Run|Use|For more|Did you mean|Exiting|Shutting down|bye)\b|\W*$)/i;

type Kept = { record: LogRecord; show(record: LogRecord): ShownRecord | undefined };

/** The end of a source's output, for a run that fails with no error record. */
export class LastLines {
  private kept: Kept[] = [];

  add(record: LogRecord, show: Kept['show']): void {
    if (this.kept.at(-1)?.record === record) return;
    // Cut in batches, since this runs for every record of a flood.
    if (this.kept.push({ record, show }) > 4 * KEPT_RECORDS)
      this.kept = this.kept.slice(-KEPT_RECORDS);
  }

  clear(): void {
    this.kept = [];
  }

  /** The last record that sounds like trouble, or else the last that says anything. */
  mostTelling(): { shown: ShownRecord; isTrouble: boolean } | undefined {
    const candidates = this.kept.slice(-KEPT_RECORDS).flatMap(({ record, show }) => {
      const shown = show(record);
      const first = shown?.lines[0] ?? '';
      return shown && !ASIDE.test(first) && !isBoilerplate(first) ? shown : [];
    });
    const trouble = candidates
      .slice(-6)
      .findLast(({ text }) => TROUBLE.test(text.message.slice(0, 500)));
    const shown =
      trouble ??
      candidates.slice(-3).findLast(({ origin }) => origin.stream === 'stderr') ??
      candidates.at(-1);
    return shown && { shown, isTrouble: trouble !== undefined };
  }
}
