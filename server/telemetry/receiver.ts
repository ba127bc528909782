// This folder takes in OpenTelemetry logs and traces, and `export/` sends the log on. Start with
// `Receiver`, here, which gets requests from `transport.ts` and decides who may write and how much.
// It hands their bytes to `intake.ts`, which has `receiver-worker.ts` decode them into lines of the
// feed. The receiver is not a route of the dashboard: it has no token, speaks gRPC too, and is
// never opened to the network.
import type { OutgoingHttpHeaders } from 'node:http';
import type { Writable } from 'node:stream';
import { messageOf } from '../../shared/wording/errors.ts';
import { dialectOf, JSON_OVER_HTTP, type Answer, type Dialect } from './dialects.ts';
import type { Intake } from './intake.ts';
import { MAX_BODY_BYTES, MAX_HELD_BYTES, REQUEST_TIMEOUT_MS } from './limits.ts';
import { Refusal } from './refusal.ts';
import { EXPORT_HEADER, SOURCE_HEADER, sourceInHeader } from './senders.ts';
import type { Request, Response } from './transport.ts';

const SIGNALS = new Map<string, 'logs' | 'traces' | 'metrics'>([
  ['/v1/logs', 'logs'],
  ['/v1/traces', 'traces'],
  ['/v1/metrics', 'metrics'],
  ['/opentelemetry.proto.collector.logs.v1.LogsService/Export', 'logs'],
  ['/opentelemetry.proto.collector.trace.v1.TraceService/Export', 'traces'],
  ['/opentelemetry.proto.collector.metrics.v1.MetricsService/Export', 'metrics'],
]);

export interface ReceiverOptions {
  intake: Intake;
  allowedOrigins(): string[];
  /** What this project's own exports call themselves. */
  ownId(): string;
  /** An SDK seldom shows why it was turned down, so the user is told here. */
  onTrouble(message: string): void;
}

/** What is held of one request. */
interface Held {
  bytes: number;
}

const allows = (allowed: string, origin: string): boolean =>
  allowed === '*' ||
  allowed === origin ||
  (allowed.endsWith(':*') && origin.replace(/:\d+$/, '') === allowed.slice(0, -2));

const tooLarge = (): Refusal =>
  new Refusal(413, `A request may have at most ${MAX_BODY_BYTES >> 20} MB. Send smaller batches.`);

export class Receiver {
  private heldBytes = 0;

  constructor(private readonly options: ReceiverOptions) {}

  async handle(request: Request, response: Response): Promise<void> {
    const dialect = dialectOf(request);
    const held: Held = { bytes: 0 };
    let forPage: OutgoingHttpHeaders | undefined;
    let answer: Answer;
    try {
      forPage = this.headersForPage(request);
      answer = await this.answer(request, dialect, held);
    } catch (error) {
      const refusal =
        error instanceof Refusal
          ? error
          : new Refusal(400, `It could not be read (${messageOf(error)}).`);
      if (request.method !== 'GET' && refusal.status !== 503)
        this.options.onTrouble(refusal.message);
      answer = (dialect ?? JSON_OVER_HTTP).refuse(refusal);
    }
    this.heldBytes -= held.bytes;
    // What is left of the body is thrown away as it comes, so that the sender gets to read the answer.
    request.resume();
    const writable: Writable = response;
    if (writable.destroyed || ('stream' in response && response.stream.closed)) return;
    response.statusCode = answer.status;
    for (const [name, value] of Object.entries({ ...answer.headers, ...forPage }))
      response.setHeader(name, value ?? '');
    if (answer.trailers) response.addTrailers(answer.trailers);
    writable.end(answer.body ?? '');
  }

  /**
   * The CORS headers for a request from a web page, which is refused unless its origin is allowed.
   * A browser names the origin in every POST, and no page can leave that out or change it.
   */
  private headersForPage({ headers }: Request): OutgoingHttpHeaders | undefined {
    const { origin } = headers;
    if (origin === undefined) return undefined;
    if (!this.options.allowedOrigins().some((allowed) => allows(allowed, origin.toLowerCase())))
      throw new Refusal(
        403,
        `A page at ${origin.slice(0, 100)} may not send any, unless it is in the telemetry block's allowed_origins.`,
      );
    return {
      'Access-Control-Allow-Origin': origin,
      'Access-Control-Allow-Credentials': 'true',
      'Access-Control-Allow-Methods': 'POST',
      'Access-Control-Allow-Headers': headers['access-control-request-headers'] ?? 'content-type',
      'Access-Control-Max-Age': '600',
      Vary: 'Origin',
    };
  }

  private async answer(
    request: Request,
    dialect: Dialect | undefined,
    held: Held,
  ): Promise<Answer> {
    const { method, url = '', headers } = request;
    const signal = SIGNALS.get(url.replace(/\/?(?:\?.*)?$/, '').replace(/^\/+/, '/'));
    if (!signal) throw new Refusal(404, 'OTLP goes to /v1/logs, /v1/traces and /v1/metrics.');
    if (method === 'OPTIONS') return { status: 204, headers: {} };
    if (method !== 'POST') throw new Refusal(405, 'OTLP is sent with POST.');
    if (!dialect)
      throw new Refusal(
        415,
        'The Content-Type must be application/x-protobuf or application/json.',
      );
    if (headers[EXPORT_HEADER] === this.options.ownId())
      throw new Refusal(400, 'An export cannot send to its own project, which would never end.');

    const bytes = await this.bodyOf(request, held);
    if (signal === 'metrics') return dialect.accept(signal);
    const { body, ...form } = dialect.unwrap(request, bytes);
    const source = sourceInHeader(String(headers[SOURCE_HEADER] ?? ''));
    const rejected = await this.options.intake.take({ signal, body, source, ...form });
    if (rejected) this.options.onTrouble(rejected.reason);
    return dialect.accept(signal, rejected);
  }

  private bodyOf(request: Request, held: Held): Promise<Buffer> {
    if (Number(request.headers['content-length']) > MAX_BODY_BYTES) throw tooLarge();
    return new Promise((resolve, reject) => {
      let pieces: Buffer[] = [];
      const finish = (refusal?: Refusal): void => {
        clearTimeout(timer);
        request.off('data', add);
        if (refusal) reject(refusal);
        else resolve(Buffer.concat(pieces));
        pieces = [];
      };
      const add = (piece: Buffer): void => {
        pieces.push(piece);
        held.bytes += piece.length;
        this.heldBytes += piece.length;
        if (held.bytes > MAX_BODY_BYTES) finish(tooLarge());
        else if (this.heldBytes > MAX_HELD_BYTES)
          finish(new Refusal(503, 'Jaffle is busy. Try again.'));
      };
      const cutShort = (): void => finish(new Refusal(503, 'The request did not arrive whole.'));
      const timer = setTimeout(cutShort, REQUEST_TIMEOUT_MS).unref();
      request.on('data', add);
      request.on('end', () => finish());
      request.on('close', cutShort);
      request.on('error', cutShort);
    });
  }
}
