// OTLP's logs and spans to the members of their lines in the feed.
import { levelNamed, levelOfSeverity, type Level } from '../../../shared/log/level.ts';
import {
  millisecondsOf,
  SPAN_KINDS,
  SPAN_STATUSES,
  type Attributes,
  type Members,
  type Workings,
} from '../../../shared/traces/lines.ts';
import type { FromResource, Integer, OtlpLog, OtlpSpan } from './schema.ts';
import { plainAttributes, plainValue, type Redact } from './values.ts';

export interface Item {
  members: Members;
  attributes: Attributes;
}

/**
 * The resource attributes that are dropped. They would double the length of each line, and
 * `process.*` has the command line, which no viewer may see.
 */
const UNKEPT_OF_RESOURCE = /^(?:service\.name$|(?:process|host|os|telemetry)\.)/;

/** An id in hexadecimal, or undefined if it has the wrong length or is all zeros. */
function idOf(bytes: Uint8Array | undefined, length: number): string | undefined {
  const isValid = bytes?.length === length && bytes.some(Boolean);
  return isValid ? Buffer.from(bytes).toString('hex') : undefined;
}

const timeOf = (given: Integer | undefined): string | undefined =>
  given?.toString().replace(/^0+/, '') || undefined;

const now = (): string => `${Date.now()}000000`;

const dateOf = (nanoseconds: string): string => new Date(millisecondsOf(nanoseconds)).toISOString();

const unlessEmpty = <T extends object>(value: T): T | undefined =>
  Object.keys(value).length > 0 ? value : undefined;

export function serviceOf({ resource }: FromResource): string | undefined {
  const name = resource?.attributes?.find(({ key }) => key === 'service.name');
  return name?.value?.stringValue || undefined;
}

/** What all the logs or spans of one resource share. */
export function sharedBy(from: FromResource, redact: Redact): Workings {
  const kept = from.resource?.attributes?.filter(({ key = '' }) => !UNKEPT_OF_RESOURCE.test(key));
  return { service: serviceOf(from), resource: unlessEmpty(plainAttributes(kept, redact)) };
}

function levelOf({ severityNumber = 0, severityText = '' }: OtlpLog): Level {
  const numbered = severityNumber > 0 && levelOfSeverity(severityNumber);
  return numbered || (levelNamed(severityText) ?? 'info');
}

export function logItem(log: OtlpLog, shared: Workings, redact: Redact): Item {
  const start = timeOf(log.timeUnixNano) ?? timeOf(log.observedTimeUnixNano) ?? now();
  const body = plainValue(log.body, redact);
  const event = log.eventName || undefined;
  const severity = log.severityNumber || undefined;
  return {
    attributes: plainAttributes(log.attributes, redact),
    members: {
      time: dateOf(start),
      level: levelOf(log),
      msg: typeof body === 'string' ? body : event,
      body: typeof body === 'string' ? undefined : (body ?? undefined),
      trace_id: idOf(log.traceId, 16),
      span_id: idOf(log.spanId, 8),
      otel: { ...shared, start, severity, severity_text: log.severityText || undefined, event },
    },
  };
}

/** Converts a span. Returns undefined for one without its ids, which could be put in no trace. */
export function spanItem(span: OtlpSpan, shared: Workings, redact: Redact): Item | undefined {
  const [traceId, spanId] = [idOf(span.traceId, 16), idOf(span.spanId, 8)];
  if (!traceId || !spanId) return undefined;
  const start = timeOf(span.startTimeUnixNano) ?? now();
  const end = timeOf(span.endTimeUnixNano) ?? start;
  const events = (span.events ?? []).map((event) => ({
    name: redact(event.name ?? ''),
    time: timeOf(event.timeUnixNano) ?? start,
    attributes: unlessEmpty(plainAttributes(event.attributes, redact)),
  }));
  const links = (span.links ?? []).map((link) => ({
    trace_id: idOf(link.traceId, 16) ?? '',
    span_id: idOf(link.spanId, 8) ?? '',
    attributes: unlessEmpty(plainAttributes(link.attributes, redact)),
  }));
  // The last exception's attributes move among the span's own, where searches and problems look for
  // them.
  const exception = events.findLast(({ name }) => name === 'exception');
  const attributes = Object.assign(plainAttributes(span.attributes, redact), exception?.attributes);
  if (exception) exception.attributes = undefined;

  const status = span.status?.code ? SPAN_STATUSES[span.status.code] : undefined;
  return {
    attributes,
    members: {
      time: dateOf(start),
      level: status === 'error' || exception ? 'error' : 'info',
      msg: redact(span.name ?? ''),
      duration: Math.max(0, Number((BigInt(end) - BigInt(start)) / 1000n) / 1000),
      trace_id: traceId,
      span_id: spanId,
      otel: {
        ...shared,
        start,
        end,
        parent: idOf(span.parentSpanId, 8),
        kind: span.kind ? SPAN_KINDS[span.kind] : undefined,
        status,
        status_message: redact(span.status?.message ?? '') || undefined,
        events: unlessEmpty(events),
        links: unlessEmpty(links),
      },
    },
  };
}
