// Two streams are left out of the log unless they are asked for: spans, and the exported copies of printed lines.
import type { Origin, Stream } from '../log/chunk.ts';
import { rankOf } from '../log/level.ts';
import { RecordText } from '../records/record-text.ts';
import { recordOfLine } from '../records/record.ts';
import type { QueryNode } from './parse.ts';
import type { Searchable } from './searchable.ts';

/** Whether a query asks for a stream by its name, or for all with `stream:*`. */
export function asksFor(stream: Stream, node: QueryNode): boolean {
  if (node.kind === 'stream') return node.names.some((name) => name === stream || name === '*');
  return 'items' in node && node.items.some((item) => asksFor(stream, item));
}

/** Whether any of a stream's records can be shown. An echo can, if a search finds it and not its printed line. */
export function isListed(
  { stream }: Pick<Origin, 'stream'>,
  query?: { wantsSpans: boolean },
): boolean {
  return stream === 'span' ? query?.wantsSpans === true : stream !== 'echo' || query !== undefined;
}

/** The line that a program printed as well as exporting it. The echo has it in a field. */
export function printedTwinOf({ origin, original, pipeline }: Searchable): Searchable {
  const stream = original.field('otel.printed_to') === 'stderr' ? 'stderr' : 'stdout';
  const printed = { ...origin, stream } as const;
  const reading = pipeline?.readingOf(printed) ?? { plainLevel: 'info' };
  const { lines, level } = recordOfLine(printed, reading, original.field('otel.printed') ?? '');
  const text = new RecordText(lines, reading.inHouse);
  return { origin: printed, rank: rankOf(level), text, original: text };
}

/** What decides which records a search shows. */
export interface Finder {
  wantsSpans: boolean;
  finds(record: Searchable): boolean;
}

/** Whether a search shows a record. With no search, all but spans and echoes are shown. */
export const isFoundBy = (query: Finder | undefined, record: Searchable): boolean =>
  query ? query.finds(record) : isListed(record.origin);
