// This folder converts between OTLP's messages and lines of the feed. Start here, with the part of
// those messages that Jaffle reads and writes; a field that is not listed is skipped. Incoming
// requests go through `parse.ts`, which has `measure.ts` check their size, and then `to-lines.ts`.
// `from-records.ts` builds outgoing ones, and `values.ts` converts values both ways.
import protobuf from 'protobufjs/light.js';
import type { IField, IType, Type } from 'protobufjs/light.js';

/** Each field is `number name type`, and `[]` marks a repeated one. */
const MESSAGES = {
  AnyValue: `1 stringValue string, 2 boolValue bool, 3 intValue int64, 4 doubleValue double,
    5 arrayValue ArrayValue, 6 kvlistValue KeyValueList, 7 bytesValue bytes`,
  ArrayValue: '1 values AnyValue[]',
  KeyValueList: '1 values KeyValue[]',
  KeyValue: '1 key string, 2 value AnyValue',
  Resource: '1 attributes KeyValue[]',
  Scope: '1 name string',

  LogsRequest: '1 resourceLogs ResourceLogs[]',
  ResourceLogs: '1 resource Resource, 2 scopeLogs ScopeLogs[]',
  ScopeLogs: '1 scope Scope, 2 logRecords LogRecord[]',
  LogRecord: `1 timeUnixNano fixed64, 2 severityNumber int32, 3 severityText string, 5 body AnyValue,
    6 attributes KeyValue[], 9 traceId bytes, 10 spanId bytes, 11 observedTimeUnixNano fixed64,
    12 eventName string`,

  TracesRequest: '1 resourceSpans ResourceSpans[]',
  ResourceSpans: '1 resource Resource, 2 scopeSpans ScopeSpans[]',
  ScopeSpans: '1 scope Scope, 2 spans Span[]',
  Span: `1 traceId bytes, 2 spanId bytes, 4 parentSpanId bytes, 5 name string, 6 kind int32,
    7 startTimeUnixNano fixed64, 8 endTimeUnixNano fixed64, 9 attributes KeyValue[],
    11 events Event[], 13 links Link[], 15 status SpanStatus`,
  Event: '1 timeUnixNano fixed64, 2 name string, 3 attributes KeyValue[]',
  Link: '1 traceId bytes, 2 spanId bytes, 4 attributes KeyValue[]',
  SpanStatus: '2 message string, 3 code int32',

  Response: '1 partialSuccess PartialSuccess',
  PartialSuccess: '1 rejected int64, 2 errorMessage string',
  Status: '1 code int32, 2 message string',
};

function definitionOf(name: string, written: string): IType {
  const fields = Object.fromEntries(
    written.split(',').map((field): [string, IField] => {
      const [id, key = '', type = ''] = field.trim().split(' ');
      const rule = type.endsWith('[]') ? 'repeated' : undefined;
      return [key, { id: Number(id), type: type.replace('[]', ''), rule }];
    }),
  );
  // The fields of `AnyValue` are a oneof, so that a value of 0 or "" is still written.
  return name === 'AnyValue'
    ? { fields, oneofs: { value: { oneof: Object.keys(fields) } } }
    : { fields };
}

const root = protobuf.Root.fromJSON({
  nested: Object.fromEntries(
    Object.entries(MESSAGES).map(([name, written]) => [name, definitionOf(name, written)]),
  ),
});
root.resolveAll();

export const messageType = (name: keyof typeof MESSAGES): Type => root.lookupType(name);

export const requestType = (signal: Signal): Type =>
  messageType(signal === 'logs' ? 'LogsRequest' : 'TracesRequest');

export type Signal = 'logs' | 'traces';

/** A 64-bit integer: its digits, or the library's object whose `toString` gives them. */
export type Integer = { toString(): string };

export interface AnyValue {
  stringValue?: string;
  boolValue?: boolean;
  intValue?: Integer;
  doubleValue?: number;
  arrayValue?: { values?: AnyValue[] };
  kvlistValue?: { values?: KeyValue[] };
  bytesValue?: Uint8Array;
}

export interface KeyValue {
  key?: string;
  value?: AnyValue | null;
}

interface Identified {
  traceId?: Uint8Array;
  spanId?: Uint8Array;
  attributes?: KeyValue[];
}

export interface OtlpLog extends Identified {
  timeUnixNano?: Integer;
  observedTimeUnixNano?: Integer;
  severityNumber?: number;
  severityText?: string;
  body?: AnyValue | null;
  eventName?: string;
}

export interface OtlpSpan extends Identified {
  parentSpanId?: Uint8Array;
  name?: string;
  kind?: number;
  startTimeUnixNano?: Integer;
  endTimeUnixNano?: Integer;
  events?: { timeUnixNano?: Integer; name?: string; attributes?: KeyValue[] }[];
  links?: Identified[];
  status?: { message?: string; code?: number } | null;
}

export interface Scoped {
  scope?: { name?: string } | null;
  logRecords?: OtlpLog[];
  spans?: OtlpSpan[];
}

export interface FromResource {
  resource?: { attributes?: KeyValue[] } | null;
  scopeLogs?: Scoped[];
  scopeSpans?: Scoped[];
}

export interface OtlpRequest {
  resourceLogs?: FromResource[];
  resourceSpans?: FromResource[];
}
