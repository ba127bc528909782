// OTLP is spoken in three ways. Each has its own wrapping for a request, and for an answer.
import type { OutgoingHttpHeaders } from 'node:http';
import type { Rejected } from './intake.ts';
import { messageType } from './otlp/schema.ts';
import { Refusal } from './refusal.ts';
import type { Request } from './transport.ts';

export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  body?: Uint8Array | string;
  trailers?: OutgoingHttpHeaders;
}

export interface Dialect {
  unwrap(request: Request, body: Buffer): { body: Buffer; isGzipped: boolean; isJson: boolean };
  accept(signal: string, rejected?: Rejected): Answer;
  refuse(refusal: Refusal): Answer;
}

const GRPC_CODES: Record<Refusal['status'], number> = {
  400: 3,
  403: 7,
  404: 12,
  405: 12,
  413: 8,
  415: 12,
  503: 14,
};

/** A byte that says whether the message is compressed, and four for its length. */
const GRPC_PREFIX = 5;

function isGzip(encoding: string | string[] | undefined): boolean {
  const name = String(encoding ?? 'identity').toLowerCase();
  if (name === 'gzip' || name === 'identity') return name === 'gzip';
  throw new Refusal(415, 'A body may be compressed only with gzip.');
}

const responseOf = (rejected?: Rejected): Uint8Array =>
  messageType('Response')
    .encode({
      partialSuccess: rejected && { rejected: rejected.count, errorMessage: rejected.reason },
    })
    .finish();

const statusOf = ({ status, message }: Refusal): { code: number; message: string } => ({
  code: GRPC_CODES[status],
  message,
});

const overHttp = (status: number, type: string, body: Answer['body']): Answer => ({
  status,
  headers: { 'Content-Type': type, ...(status === 503 && { 'Retry-After': '1' }) },
  body,
});

const unwrapHttp =
  (isJson: boolean): Dialect['unwrap'] =>
  ({ headers }, body) => ({ body, isJson, isGzipped: isGzip(headers['content-encoding']) });

export const JSON_OVER_HTTP: Dialect = {
  unwrap: unwrapHttp(true),
  accept(signal, rejected) {
    const partialSuccess = rejected && {
      [signal === 'logs' ? 'rejectedLogRecords' : 'rejectedSpans']: String(rejected.count),
      errorMessage: rejected.reason,
    };
    return overHttp(200, 'application/json', JSON.stringify({ partialSuccess }));
  },
  refuse: (refusal) =>
    overHttp(refusal.status, 'application/json', JSON.stringify(statusOf(refusal))),
};

const PROTOBUF_OVER_HTTP: Dialect = {
  unwrap: unwrapHttp(false),
  accept: (_, rejected) => overHttp(200, 'application/x-protobuf', responseOf(rejected)),
  refuse: (refusal) =>
    overHttp(
      refusal.status,
      'application/x-protobuf',
      messageType('Status').encode(statusOf(refusal)).finish(),
    ),
};

const GRPC_HEADERS = { 'content-type': 'application/grpc', 'grpc-accept-encoding': 'gzip' };

const GRPC: Dialect = {
  unwrap({ headers }, body) {
    if (body.length < GRPC_PREFIX || body.readUInt32BE(1) !== body.length - GRPC_PREFIX)
      throw new Refusal(400, 'This is not one whole gRPC message.');
    const isGzipped = body[0] !== 0 && isGzip(headers['grpc-encoding']);
    return { body: body.subarray(GRPC_PREFIX), isGzipped, isJson: false };
  },
  accept(_, rejected) {
    const body = Buffer.concat([Buffer.alloc(GRPC_PREFIX), responseOf(rejected)]);
    body.writeUInt32BE(body.length - GRPC_PREFIX, 1);
    return { status: 200, headers: GRPC_HEADERS, body, trailers: { 'grpc-status': 0 } };
  },
  refuse: ({ status, message }) => ({
    status: 200,
    headers: GRPC_HEADERS,
    trailers: {
      'grpc-status': GRPC_CODES[status],
      'grpc-message': encodeURIComponent(message.toWellFormed()),
    },
  }),
};

export function dialectOf({ headers, httpVersionMajor }: Request): Dialect | undefined {
  const type = headers['content-type']?.split(';', 1)[0]?.trim().toLowerCase() ?? '';
  if (/^application\/grpc(?:\+proto)?$/.test(type) && httpVersionMajor === 2) return GRPC;
  if (/^application\/(?:x-)?protobuf$/.test(type)) return PROTOBUF_OVER_HTTP;
  return type === 'application/json' ? JSON_OVER_HTTP : undefined;
}
