import { shortened } from '../../shared/brief/budget.ts';
import type { BriefRecord } from '../../shared/brief/log-digest.ts';
import { isErrorLevel } from '../../shared/log/level.ts';
import { detached } from '../../shared/log/chunk.ts';
import type { Query } from '../../shared/query/query.ts';
import type { PrintedRecord } from './job.ts';

/**
 * Lines of an example are cut to this length. Thousands of examples may be kept, and a summary
 * shows no more of a line.
 */
const EXAMPLE_LINE_LENGTH = 450;

/**
 * Converts a record that was printed as its messages alone into a brief's record. A line of data
 * may have become several, with its stack.
 */
export function briefRecordOf(
  { lines, ...record }: PrintedRecord,
  query: Query | undefined,
): BriefRecord {
  const texts = lines.flatMap(({ text }) => text.slice(0, -1).split('\n'));
  while (texts.length > 1 && !texts.at(-1)?.trim()) texts.pop();
  return { ...record, lines: texts.map((text) => ({ text, focus: query?.ranges(text)[0]?.[0] })) };
}

/**
 * Like `briefRecordOf`, but small enough to keep as an example. Only an error keeps more than its
 * first line.
 */
export function exampleOf(printed: PrintedRecord, query: Query | undefined): BriefRecord {
  const { lines, ...record } = briefRecordOf(printed, query);
  const kept = isErrorLevel(record.level) ? lines : lines.slice(0, 1);
  return {
    ...record,
    lines: kept.map(({ text, focus }) => ({
      text: detached(shortened(text, EXAMPLE_LINE_LENGTH, focus)),
    })),
  };
}
