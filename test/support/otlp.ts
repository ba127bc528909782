// OTLP requests for tests, written out by hand in JSON, or made by OpenTelemetry's own encoder.
import type { Server } from './sandbox.ts';

export const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';

export const spanId = (number: number) => number.toString(16).padStart(16, '0');

/** A moment that many milliseconds into 2026. */
export const nanos = (milliseconds: number) => `${1_767_225_600_000 + milliseconds}000000`;

const attributesOf = (given: Record<string, string>) =>
  Object.entries(given).map(([key, stringValue]) => ({ key, value: { stringValue } }));

const resourceOf = (service: string) => ({ attributes: attributesOf({ 'service.name': service }) });

export const logsFrom = (service: string, ...logRecords: object[]) => ({
  resourceLogs: [{ resource: resourceOf(service), scopeLogs: [{ logRecords }] }],
});

export const spansFrom = (service: string, spans: object[]) => ({
  resourceSpans: [{ resource: resourceOf(service), scopeSpans: [{ spans }] }],
});

export const log = (text: string, attributes: Record<string, string> = {}, more = {}) => ({
  body: { stringValue: text },
  attributes: attributesOf(attributes),
  ...more,
});

export const span = (
  id: number,
  parent: number | undefined,
  name: string,
  from: number,
  to: number,
  more = {},
) => ({
  traceId: TRACE,
  spanId: spanId(id),
  parentSpanId: parent === undefined ? '' : spanId(parent),
  name,
  startTimeUnixNano: nanos(from),
  endTimeUnixNano: nanos(to),
  ...more,
});

export async function receiverOf(server: Server) {
  await server.printed('Telemetry: ');
  const url = [...server.stderr.matchAll(/Telemetry: (\S+)/g)].at(-1)![1]!;
  const post = (signal: string, body: unknown, headers: Record<string, string> = {}) => {
    const isBytes = body instanceof Uint8Array;
    return fetch(`${url}/v1/${signal}`, {
      method: 'POST',
      headers: {
        'Content-Type': isBytes ? 'application/x-protobuf' : 'application/json',
        ...headers,
      },
      body: isBytes || typeof body === 'string' ? body : JSON.stringify(body),
    });
  };
  return { url, post };
}

const resource = { attributes: { 'service.name': 'till', 'service.version': '1.2' } };
const instrumentationScope = { name: 'checkout' };
const context = { traceId: TRACE, spanId: spanId(2), traceFlags: 1 };
const attributes = {
  text: 'né',
  zero: 0,
  count: -7,
  share: 0.5,
  no: false,
  list: ['a', 'b'],
  level: 'top',
};

/** As the SDK hands them to its encoder. */
export const SDK_SPAN = {
  resource,
  instrumentationScope,
  name: 'pay',
  kind: 1,
  spanContext: () => context,
  parentSpanContext: { ...context, spanId: spanId(1) },
  startTime: [1_767_225_600, 123_456_789],
  endTime: [1_767_225_601, 987_654_321],
  attributes,
  status: { code: 2, message: 'declined' },
  events: [
    { name: 'retry', time: [1_767_225_600, 500_000_001], attributes: { attempt: 2 } },
    {
      name: 'exception',
      time: [1_767_225_601, 1],
      attributes: { 'exception.type': 'CardError', 'exception.message': 'declined' },
    },
  ],
  links: [
    {
      context: { traceId: 'ab'.repeat(16), spanId: spanId(9), traceFlags: 1 },
      attributes: { why: 'queue' },
    },
  ],
  droppedAttributesCount: 0,
  droppedEventsCount: 0,
  droppedLinksCount: 0,
};

export const SDK_LOG = {
  resource,
  instrumentationScope,
  hrTime: [1_767_225_600, 123_456_789],
  hrTimeObserved: [1_767_225_600, 123_000_000],
  severityNumber: 14,
  severityText: 'WARN2',
  body: 'the card was slow',
  spanContext: context,
  attributes: { ...attributes, card: { brand: 'visa', digits: [4, 2] } },
  droppedAttributesCount: 0,
};
