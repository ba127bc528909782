// Which OpenTelemetry records are problems.
import type { ChunkHeader } from '../log/chunk.ts';
import { isErrorLevel, rankOf } from '../log/level.ts';
import { printedTwinOf } from '../query/streams.ts';
import { RecordText } from '../records/record-text.ts';
import type { LogRecord } from '../records/record.ts';

/** Whether telemetry text has an exception attribute. The text may be many lines at once. */
export const mentionsException = (text: string): boolean => text.includes('"exception.');

/**
 * Whether a telemetry record is a problem. Any exception is, and so is a log at the error level. A
 * span that has merely failed is not, since each caller of the code that threw has such a span.
 */
export function isTelemetryProblem(origin: ChunkHeader, { lines, level }: LogRecord): boolean {
  const isTrouble =
    mentionsException(lines[0] ?? '') || (origin.stream !== 'span' && isErrorLevel(level));
  if (!isTrouble || origin.stream !== 'echo') return isTrouble;
  // A printed error has been counted already.
  return printedTwinOf({ origin, original: new RecordText(lines) }).rank < rankOf('error');
}
