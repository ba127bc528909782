// How OpenTelemetry's logs and spans are written in the feed: one JSON object in a line, which any
// reader treats as it does a program's own JSON. Attributes are the members that are not named here.
import type { Level } from '../log/level.ts';

export type Value = string | number | boolean | null | Value[] | Attributes;

export interface Attributes {
  [key: string]: Value | undefined;
}

export const SPAN_KINDS = ['unspecified', 'internal', 'server', 'client', 'producer', 'consumer'];

export const SPAN_STATUSES = ['unset', 'ok', 'error'];

export interface SpanEvent {
  name: string;
  /** Like all times here: nanoseconds since 1970, as text, since a number would lose their last digits. */
  time: string;
  attributes?: Attributes;
}

export interface SpanLink {
  trace_id: string;
  span_id: string;
  attributes?: Attributes;
}

/** What a row does not show, but a waterfall or an export needs. */
export interface Workings {
  service?: string;
  /** The library that made the span or the log. */
  scope?: string;
  resource?: Attributes;
  start?: string;

  /** The members from here to `printed_to` are only for logs. */
  severity?: number;
  severity_text?: string;
  event?: string;
  /** The line as the program also printed it, and the stream that it was printed to. */
  printed?: string;
  printed_to?: string;

  /** The members from here on are only for spans. */
  end?: string;
  parent?: string;
  kind?: string;
  status?: string;
  status_message?: string;
  events?: SpanEvent[];
  links?: SpanLink[];
}

export interface Members {
  time: string;
  level: Level;
  /** A log's text, or a span's name. */
  msg?: string;
  /** A log's body, if that is not text. */
  body?: Value;
  /** A span's duration, in milliseconds. */
  duration?: number;
  trace_id?: string;
  span_id?: string;
  otel: Workings;
}

const OWN_NAMES = new Set('time level msg body duration trace_id span_id otel'.split(' '));

/** An attribute that has one of our names is written with this before it. */
const PREFIX = 'attributes.';

export function writeLine(members: Members, attributes: Attributes): string {
  const { time, level, msg, body, duration, trace_id, span_id, otel } = members;
  const line: Record<string, unknown> = { level, time, msg, body, duration };
  for (const [key, value] of Object.entries(attributes))
    line[OWN_NAMES.has(key) || key === '__proto__' ? PREFIX + key : key] = value;
  // JSON leaves these controls as they are, and a chunk may not have them.
  return JSON.stringify(Object.assign(line, { trace_id, span_id, otel })).replace(
    /[\x7f-\x9f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Parses a line of telemetry. Returns nothing if a rule or a `redact` pattern has broken its JSON.
 */
export function readLine(text: string): { members: Members; attributes: Attributes } | undefined {
  // A secret may have been a number, or a part of one.
  const line =
    parsed(text) ?? parsed(text.replace(/([:,[])([-\d.]*\[redacted\][\d.]*)(?=[,}\]])/g, '$1"$2"'));
  if (typeof line !== 'object' || !line || !('otel' in line) || !line.otel) return undefined;
  const attributes = Object.entries(line).flatMap(([key, value]) => {
    const isRenamed = key.startsWith(PREFIX) && OWN_NAMES.has(key.slice(PREFIX.length));
    return OWN_NAMES.has(key) ? [] : [[isRenamed ? key.slice(PREFIX.length) : key, value]];
  });
  // Only the receiver writes to the streams that this is used on.
  return { members: line as Members, attributes: Object.fromEntries(attributes) };
}

/**
 * Converts nanoseconds to milliseconds. It keeps microseconds, which is all that a number can hold.
 */
export const millisecondsOf = (nanoseconds: string | undefined): number =>
  Number(String(nanoseconds).slice(0, -3)) / 1000 || 0;
