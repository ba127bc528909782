// A record as a part of a trace: a span, or a log that was exported or printed.
import { isTelemetry, type Stream } from '../log/chunk.ts';
import type { Level } from '../log/level.ts';
import { fieldsIn } from '../fields/values.ts';
import { RecordText } from '../records/record-text.ts';
import { spanIdIn, traceIdIn } from './ids.ts';
import { millisecondsOf, readLine, type Attributes, type Workings } from './lines.ts';

export interface TraceRecord {
  seq: number;
  time: number;
  source: string;
  stream: Stream;
  level: Level;
  lines: string[];
}

export interface TraceEntry extends Pick<TraceRecord, 'seq' | 'source' | 'stream' | 'level'> {
  traceId: string | undefined;
  /** A span's own id, or the id of the span in which a log was written. */
  spanId: string | undefined;
  name: string;
  /** In milliseconds since 1970. */
  start: number;
  /** The duration in milliseconds. Only a span has one. */
  duration?: number;
  attributes: Attributes;
  workings: Workings;
  /** The stack of its exception, or the later lines of a printed record. */
  stack?: string;
}

export const isSpan = (entry: TraceEntry): entry is TraceEntry & { duration: number } =>
  entry.duration !== undefined;

/** An SDK that knows no route names a request by its method alone, which tells none from another. */
function withPath(name: string, attributes: Attributes): string {
  const method = attributes['http.request.method'] ?? attributes['http.method'];
  const path = attributes['url.path'] ?? attributes['http.target'];
  return name === method && typeof path === 'string' ? `${name} ${path.split('?', 1)[0]}` : name;
}

export function entryOf(record: TraceRecord): TraceEntry {
  const { seq, source, stream, level, time, lines } = record;
  const [first = '', ...rest] = lines;
  const line = isTelemetry(record) ? readLine(first) : undefined;
  if (!line) {
    const text = new RecordText(lines);
    return {
      ...{ seq, source, stream, level, start: time, workings: { printed: first } },
      traceId: traceIdIn(lines.join('\n')),
      spanId: spanIdIn(first),
      name: text.message,
      attributes: Object.fromEntries(fieldsIn(text)),
      stack: rest.join('\n') || undefined,
    };
  }
  const { msg, body, duration, trace_id: traceId, span_id: spanId, otel } = line.members;
  const { 'exception.stacktrace': stack, ...attributes } = line.attributes;
  return {
    ...{ seq, source, stream, level, traceId, spanId, attributes, workings: otel },
    name: withPath(msg ?? JSON.stringify(body) ?? '', attributes),
    start: millisecondsOf(otel.start) || time,
    duration: stream === 'span' ? Number(duration) || 0 : undefined,
    stack: typeof stack === 'string' ? stack : undefined,
  };
}

/** What went wrong in a span, if it says. */
export function failureOf({ attributes, workings }: TraceEntry): string | undefined {
  const exception = [attributes['exception.type'], attributes['exception.message']];
  return exception.filter(Boolean).join(': ') || workings.status_message;
}
