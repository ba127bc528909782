// The thread that unpacks and decodes requests. Their bytes come in, and chunks for the feed go out.
import { workerData } from 'node:worker_threads';
import { gunzipSync } from 'node:zlib';
import { expose } from 'comlink';
import { codeOf } from '../../shared/wording/errors.ts';
import { MAX_LINE_LENGTH } from '../../shared/limits.ts';
import { PIECE_BYTES, type Origin } from '../../shared/log/chunk.ts';
import { millisecondsOf, writeLine } from '../../shared/traces/lines.ts';
import { formatCount } from '../../shared/wording/format.ts';
import { engines } from '../engines.ts';
import { Redactor, type Redaction } from '../feed/redactor.ts';
import { MAX_BODY_BYTES, MAX_ITEMS, MAX_WRITTEN_BYTES } from './limits.ts';
import { parseRequest } from './otlp/parse.ts';
import type { Signal } from './otlp/schema.ts';
import { logItem, serviceOf, sharedBy, spanItem, type Item } from './otlp/to-lines.ts';
import type { Redact } from './otlp/values.ts';
import { Refusal } from './refusal.ts';
import { Repeats } from './repeats.ts';
import { sourceForService } from './senders.ts';

export interface Received {
  signal: Signal;
  body: Uint8Array;
  isJson: boolean;
  isGzipped: boolean;
  /** The source that has sent it, if that is one of the project's own. */
  source?: string;
}

/** Lines that can be one chunk. */
export interface Lines {
  origin: Origin;
  /** The logs' own time. Spans have none here, and take the time at which they arrive. */
  time?: number;
  text: string;
  count: number;
}

export interface Decoded {
  lines: Lines[];
  /** A reason for each log or span that is left out. */
  rejections: string[];
}

const repeats = new Repeats();
const redactor = new Redactor();
let patterns: Redaction['patterns'] = [];

function unpacked({ body, isGzipped }: Received): Buffer {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  try {
    return isGzipped ? gunzipSync(bytes, { maxOutputLength: MAX_BODY_BYTES }) : bytes;
  } catch (error) {
    throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
      ? new Refusal(413, `A request may unpack to at most ${MAX_BODY_BYTES >> 20} MB.`)
      : new Refusal(400, 'The body is said to be gzipped, and is not.');
  }
}

/**
 * Redacts a source's values before they become JSON. The feed redacts whole lines too, but there
 * JSON's quotes and escapes could hide a match.
 */
function redactFor(source: string): Redact {
  const isNeeded = patterns.some((each) => (each.source ?? source) === source);
  return isNeeded ? (text) => redactor.lines(source, text) : (text) => text;
}

function* itemsIn(received: Received): Generator<[source: string, Item | undefined]> {
  const request = parseRequest(unpacked(received), received.signal, received.isJson);
  const resources = request.resourceLogs ?? request.resourceSpans ?? [];
  const count = resources
    .flatMap((from) => from.scopeLogs ?? from.scopeSpans ?? [])
    .reduce((sum, { logRecords, spans }) => sum + (logRecords?.length ?? spans?.length ?? 0), 0);
  if (count > MAX_ITEMS)
    throw new Refusal(
      413,
      `A request may have at most ${formatCount(MAX_ITEMS)} logs or spans. Send smaller batches.`,
    );
  for (const from of resources) {
    const source = received.source ?? sourceForService(serviceOf(from));
    const redact = redactFor(source);
    const ofResource = sharedBy(from, redact);
    for (const { scope, logRecords = [], spans = [] } of from.scopeLogs ?? from.scopeSpans ?? []) {
      const shared = { ...ofResource, scope: scope?.name || undefined };
      for (const log of logRecords) yield [source, logItem(log, shared, redact)];
      for (const span of spans) yield [source, spanItem(span, shared, redact)];
    }
  }
}

function lineOf(source: string, { members, attributes }: Item, signal: Signal): Lines {
  const { level, msg, otel } = members;
  const time = signal === 'logs' ? Math.floor(millisecondsOf(otel.start)) : undefined;
  const printed = time && msg ? repeats.take(source, msg, time) : undefined;
  if (printed) Object.assign(otel, { printed: printed.text, printed_to: printed.stream });
  const stream = signal === 'traces' ? 'span' : printed ? 'echo' : 'otel';
  return {
    origin: { source, stream, level },
    time,
    text: writeLine(members, attributes),
    count: 1,
  };
}

const canJoin = (a: Lines, b: Lines): boolean =>
  a.text.length < PIECE_BYTES &&
  a.time === b.time &&
  a.origin.source === b.origin.source &&
  a.origin.stream === b.origin.stream &&
  a.origin.level === b.origin.level;

function decode(received: Received): Decoded {
  const { lines, rejections }: Decoded = { lines: [], rejections: [] };
  let written = 0;
  for (const [source, item] of itemsIn(received)) {
    const line = item && lineOf(source, item, received.signal);
    const last = lines.at(-1);
    if ((written += line?.text.length ?? 0) > MAX_WRITTEN_BYTES)
      throw new Refusal(413, 'This request would make too much of a log. Send smaller batches.');
    if (!line) rejections.push('A span needs a trace id of 16 bytes and a span id of 8.');
    else if (line.text.length > MAX_LINE_LENGTH)
      rejections.push(`A log or a span may have at most ${MAX_LINE_LENGTH >> 20} MB.`);
    else if (!last || !canJoin(last, line)) lines.push(line);
    else [last.text, last.count] = [`${last.text}\n${line.text}`, last.count + 1];
  }
  return { lines, rejections };
}

const api = {
  async configure(given: Redaction['patterns']): Promise<void> {
    if (given.length > 0)
      redactor.configure({ patterns: given, secrets: [] }, await engines.regex());
    patterns = given;
  },

  /** `printed` has what the sender has printed since its last logs, as events of the feed. */
  decode(received: Received, printed: Uint8Array): Decoded | Pick<Refusal, 'status' | 'message'> {
    try {
      repeats.read(printed);
      return decode(received);
    } catch (error) {
      if (error instanceof Refusal) return { status: error.status, message: error.message };
      throw error;
    }
  },
};

export type ReceiverWorker = typeof api;

expose(api, workerData.port);
