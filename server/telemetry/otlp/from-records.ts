// Records of the feed to an OTLP request, for an export.
import { fieldsIn } from '../../../shared/fields/values.ts';
import { isTelemetry } from '../../../shared/log/chunk.ts';
import { rankOf } from '../../../shared/log/level.ts';
import { isRoutine } from '../../../shared/records/structure.ts';
import type { Hit } from '../../../shared/search/hits.ts';
import { spanIdIn, traceIdIn } from '../../../shared/traces/ids.ts';
import {
  readLine,
  SPAN_KINDS,
  SPAN_STATUSES,
  type Attributes,
  type Value,
} from '../../../shared/traces/lines.ts';
import { requestType, type OtlpLog, type OtlpSpan, type Signal } from './schema.ts';
import type { Item } from './to-lines.ts';
import { typedAttributes, typedValue } from './values.ts';

/**
 * The most fields sent as attributes, since stores refuse a log with many more. The body still has
 * the rest.
 */
const MAX_FIELDS = 100;

const bytesOf = (id: string | undefined): Uint8Array | undefined =>
  /^(?:[\da-f]{16}){1,2}$/.test(id ?? '') ? Buffer.from(id ?? '', 'hex') : undefined;

/**
 * A time in nanoseconds: the written one, or else `milliseconds`, since redaction may have replaced
 * some of its digits.
 */
const timeOf = (written: string | undefined, milliseconds: number): string =>
  /^\d+$/.test(written ?? '') ? String(written) : `${Math.floor(milliseconds)}000000`;

const typed = (text: string): Value =>
  String(Number(text)) === text && text !== 'NaN' ? Number(text) : text;

/** A printed record keeps its whole text as its body, and has its fields as attributes too. */
function itemOfPrinted({ shown, chunks: [{ stream }] }: Hit): Item {
  const text = shown.text.lines.join('\n');
  const fields = [...fieldsIn(shown.text)].filter(([key]) => !isRoutine({ key }));
  const attributes: Attributes = Object.fromEntries(
    fields.slice(0, MAX_FIELDS).map(([key, value]) => [key, typed(value)]),
  );
  const traceId = traceIdIn(text);
  return {
    attributes: { ...attributes, 'log.iostream': stream },
    members: {
      time: '',
      level: shown.record.level,
      msg: text,
      trace_id: traceId,
      span_id: traceId && spanIdIn(text),
      otel: {},
    },
  };
}

function logOf({ members, attributes }: Item, time: number): OtlpLog {
  const { level, msg, body, otel } = members;
  return {
    timeUnixNano: timeOf(otel.start, time),
    observedTimeUnixNano: timeOf(undefined, time),
    severityNumber: Number(otel.severity) || 5 + 4 * rankOf(level),
    severityText:
      otel.severity_text ??
      { debug: 'DEBUG', info: 'INFO', warning: 'WARN', error: 'ERROR', critical: 'FATAL' }[level],
    body: typedValue(body ?? msg ?? null),
    eventName: otel.event,
    attributes: typedAttributes(attributes),
    traceId: bytesOf(members.trace_id),
    spanId: bytesOf(members.span_id),
  };
}

function spanOf({ members, attributes }: Item, time: number): OtlpSpan {
  const { otel } = members;
  // The receiver has moved the exception's attributes among the span's.
  const thrown = otel.events?.findLast(({ name }) => name === 'exception');
  const ofException = (isWanted: boolean): Attributes =>
    Object.fromEntries(
      Object.entries(attributes).filter(([key]) => key.startsWith('exception.') === isWanted),
    );
  return {
    traceId: bytesOf(members.trace_id),
    spanId: bytesOf(members.span_id),
    parentSpanId: bytesOf(otel.parent),
    name: members.msg,
    kind: Math.max(0, SPAN_KINDS.indexOf(otel.kind ?? '')),
    startTimeUnixNano: timeOf(otel.start, time),
    endTimeUnixNano: timeOf(otel.end, time),
    attributes: typedAttributes(thrown ? ofException(false) : attributes),
    events: otel.events?.map((event) => ({
      name: event.name,
      timeUnixNano: timeOf(event.time, time),
      attributes: typedAttributes(event === thrown ? ofException(true) : event.attributes),
    })),
    links: otel.links?.map((link) => ({
      traceId: bytesOf(link.trace_id),
      spanId: bytesOf(link.span_id),
      attributes: typedAttributes(link.attributes),
    })),
    status: {
      code: Math.max(0, SPAN_STATUSES.indexOf(otel.status ?? '')),
      message: otel.status_message,
    },
  };
}

/**
 * Encodes hits as one request. `count` is how many it holds, which excludes any span that redaction
 * has left unreadable.
 */
export function encodeRequest(signal: Signal, hits: Hit[]): { body: Uint8Array; count: number } {
  const groups = new Map<string, { resource: Attributes; scope?: string; items: object[] }>();
  let count = 0;
  for (const hit of hits) {
    const [origin] = hit.chunks;
    const line = isTelemetry(origin) ? readLine(hit.shown.lines[0] ?? '') : undefined;
    if (signal === 'traces' && !line) continue;
    const item = line ?? itemOfPrinted(hit);
    const { service = origin.source, resource, scope } = item.members.otel;
    const key = JSON.stringify([service, resource, scope]);
    const group = groups.get(key) ?? {
      resource: { 'service.name': service, ...resource },
      scope,
      items: [],
    };
    groups.set(key, group);
    group.items.push((signal === 'logs' ? logOf : spanOf)(item, origin.time));
    count++;
  }
  const [resources, scopes, items] =
    signal === 'logs'
      ? ['resourceLogs', 'scopeLogs', 'logRecords']
      : ['resourceSpans', 'scopeSpans', 'spans'];
  const request = {
    [resources]: [...groups.values()].map((group) => ({
      resource: { attributes: typedAttributes(group.resource) },
      [scopes]: [{ scope: { name: group.scope }, [items]: group.items }],
    })),
  };
  return { body: requestType(signal).encode(request).finish(), count };
}
