// Sends one request to a store, and says what OTLP has a sender do next.
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { messageOf } from '../../../shared/wording/errors.ts';
import type { ExportSpec } from '../../config/specs/telemetry-spec.ts';
import { messageType, type Integer, type Signal } from '../otlp/schema.ts';
import { EXPORT_HEADER } from '../senders.ts';

const TIMEOUT_MS = 10_000;

/** The statuses that are retried. The OTLP specification allows no others. */
const RETRIED = [429, 502, 503, 504];

const MAX_ANSWER_BYTES = 4096;

export type Delivery =
  | { name: 'taken'; rejected: number; message?: string }
  | { name: 'refused'; message: string }
  /** `afterMs` is how long the store has asked us to wait. */
  | { name: 'retry'; message: string; afterMs?: number };

/**
 * The URL for one signal. The endpoint may already end in a signal's path, as stores' manuals often
 * give it.
 */
function urlFor(endpoint: string, signal: Signal): URL {
  const url = new URL(endpoint);
  url.pathname = `${url.pathname.replace(/(?:\/v1\/(?:logs|traces))?\/*$/, '')}/v1/${signal}`;
  return url;
}

async function startOf({ body }: Response): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const piece of body ?? []) {
    bytes = Buffer.concat([bytes, piece]);
    if (bytes.length >= MAX_ANSWER_BYTES) break;
  }
  return bytes;
}

function decoded<T>(type: 'Response' | 'Status', bytes: Buffer): Partial<T> {
  try {
    // The library's messages have the fields that the schema gives them.
    return messageType(type).decode(bytes) as object;
  } catch {
    return {};
  }
}

function retryAfterMs(header: string | null): number | undefined {
  const wait = /^\d+$/.test(header ?? '')
    ? Number(header) * 1000
    : Date.parse(header ?? '') - Date.now();
  return wait > 0 ? wait : undefined;
}

export async function deliver(
  { endpoint, headers }: ExportSpec,
  { signal, body, sender }: { signal: Signal; body: Uint8Array; sender: string },
  cancel: AbortSignal,
): Promise<Delivery> {
  try {
    const sent = new Headers(headers);
    sent.set('Content-Type', 'application/x-protobuf');
    sent.set('Content-Encoding', 'gzip');
    sent.set(EXPORT_HEADER, sender);
    const response = await fetch(urlFor(endpoint, signal), {
      method: 'POST',
      headers: sent,
      body: await promisify(gzip)(body),
      // Another host must not be handed the headers.
      redirect: 'manual',
      signal: AbortSignal.any([cancel, AbortSignal.timeout(TIMEOUT_MS)]),
    });
    const answer = await startOf(response);
    const isProtobuf = response.headers.get('Content-Type')?.includes('protobuf');
    if (response.ok) {
      type Answer = { partialSuccess: { rejected: Integer; errorMessage: string } | null };
      const partial = isProtobuf ? decoded<Answer>('Response', answer).partialSuccess : undefined;
      const rejected = Number(partial?.rejected.toString() ?? 0);
      return { name: 'taken', rejected, message: partial?.errorMessage || undefined };
    }
    const said = isProtobuf
      ? decoded<{ message: string }>('Status', answer).message
      : String(answer);
    const message = [`/v1/${signal} answered ${response.status}`, said?.trim()]
      .filter(Boolean)
      .join(': ');
    return RETRIED.includes(response.status)
      ? { name: 'retry', message, afterMs: retryAfterMs(response.headers.get('Retry-After')) }
      : { name: 'refused', message };
  } catch (error) {
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    const first = cause instanceof AggregateError ? cause.errors[0] : cause;
    return { name: 'retry', message: `The store cannot be reached (${messageOf(first)})` };
  }
}
