// What `jaffle logs` prints in the place of the lines: counts by a field, and patterns.
import type { FieldSummary } from '../../../../shared/fields/counts.ts';
import { counted, formatCount } from '../../../../shared/wording/format.ts';
import type { PatternSummary } from '../../../../shared/patterns/miner.ts';
import { printable } from '../../../terminal/keys/row.ts';
import { formatTable } from '../../../terminal/table.ts';

/** The most rows that a table lists. JSON output has them all. */
const MAX_ROWS = 50;

const asJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

const share = (count: number, total: number): string => `${((100 * count) / total).toFixed(1)}%`;

const rest = (count: number, noun: string): string =>
  count > 0 ? `… and ${counted(count, `more ${noun}`)}, which --json lists.\n` : '';

export function valuesReport(summary: FieldSummary, json: boolean): string {
  const { field, records, values, numbers, hasMore } = summary;
  if (json) return asJson({ field, records, values, ...numbers });
  if (records === 0) return '';
  const table = formatTable<FieldSummary['values'][number]>(
    [
      ['COUNT', ({ count }) => count],
      ['SHARE', ({ count }) => share(count, records)],
      [printable(field), ({ value }) => printable(value) || '""'],
    ],
    values.slice(0, MAX_ROWS),
  );
  const unlisted = records - values.reduce((sum, { count }) => sum + count, 0);
  const spread = numbers
    ? `: median ${numbers.median}, 95th percentile ${numbers.p95}, maximum ${numbers.max}`
    : '';
  const note = hasMore
    ? ` The values of ${formatCount(unlisted)} are too long or too varied to list.`
    : '';
  return `${table}\n${rest(values.length - MAX_ROWS, 'value')}\n${counted(records, 'record')}${spread}.${note}\n`;
}

export function patternsReport(patterns: PatternSummary[], json: boolean): string {
  if (json)
    return asJson(
      patterns.map(({ label, count, source, level, query }) => ({
        pattern: label,
        count,
        source,
        level,
        query,
      })),
    );
  if (patterns.length === 0) return '';
  const table = formatTable<PatternSummary>(
    [
      ['COUNT', ({ count }) => count],
      ['SOURCE', ({ source }) => source],
      ['LEVEL', ({ level }) => level],
      ['PATTERN', ({ label }) => printable(label)],
    ],
    patterns.slice(0, MAX_ROWS),
  );
  return `${table}\n${rest(patterns.length - MAX_ROWS, 'pattern')}`;
}
