// Which OpenTelemetry records are problems.
import { detached, type ChunkHeader } from '../log/chunk.ts';
import { isErrorLevel, rankOf } from '../log/level.ts';
import type { Searchable } from '../query/searchable.ts';
import { printedTwinOf } from '../query/streams.ts';
import type { LogRecord } from '../records/record.ts';
import { traceIdIn } from '../traces/ids.ts';

/** Whether telemetry text has an exception attribute. The text may be many lines at once. */
export const mentionsException = (text: string): boolean => text.includes('"exception.');

/**
 * Whether a telemetry record is a problem. Any exception is, and so is a log at the error level. A
 * span that has merely failed is not, since each caller of the code that threw has such a span.
 */
export function isTelemetryProblem(origin: ChunkHeader, { lines, level }: LogRecord): boolean {
  return mentionsException(lines[0] ?? '') || (origin.stream !== 'span' && isErrorLevel(level));
}

/** Whether a record is the echo of a printed error, which has been counted already. */
export const echoesAnError = (record: Searchable): boolean =>
  record.origin.stream === 'echo' && printedTwinOf(record).rank >= rankOf('error');

/** Spans arrive within seconds of their logs, so only the latest errors need to be remembered. */
const MAX_REMEMBERED = 500;

/** One exception is often logged, and also recorded by each span that it passes through. It should count once. */
export class TracedErrors {
  private readonly seen = new Set<string>();
  /** The messages of errors that name no trace, by their records' numbers. */
  private readonly untraced = new Map<number, string>();

  /** Takes note of an error, and gives whether its trace has had the same one. */
  add({ lines: [first = ''], seq }: LogRecord, message: string): boolean {
    const trace = traceIdIn(first);
    if (!trace) {
      const [oldest = 0] = this.untraced.keys();
      if (this.untraced.set(seq, message).size > MAX_REMEMBERED) this.untraced.delete(oldest);
      return false;
    }
    const key = detached(`${trace} ${message}`);
    if (this.seen.has(key)) return true;
    const [oldest = ''] = this.seen;
    if (this.seen.add(key).size > MAX_REMEMBERED) this.seen.delete(oldest);
    return false;
  }

  /** Whether a span's exception has been printed without its trace. Each printing answers for one span. */
  claimPrinted(message: string): boolean {
    const [seq] = [...this.untraced].find(([, each]) => each === message) ?? [];
    return seq !== undefined && this.untraced.delete(seq);
  }
}
