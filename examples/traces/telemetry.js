// The SDK is given no settings. It reads the OTEL_* variables that Jaffle sets.
import { createServer } from 'node:http';
import { context, propagation, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { logs, SeverityNumber } from '@opentelemetry/api-logs';
import { NodeSDK } from '@opentelemetry/sdk-node';

const sdk = new NodeSDK();
sdk.start();
process.once('SIGTERM', () => sdk.shutdown().finally(() => process.exit()));

/** Prints a log and exports it too, as many loggers do. Jaffle shows it once. */
export function log(level, message, attributes = {}) {
  const traceId = trace.getActiveSpan()?.spanContext().traceId;
  console.log(JSON.stringify({ level, msg: message, ...attributes, trace_id: traceId }));
  const severityNumber = SeverityNumber[level.toUpperCase()];
  logs.getLogger('shop').emit({ severityNumber, body: message, attributes });
}

export function inSpan(name, options, work) {
  return trace.getTracer('shop').startActiveSpan(name, options, async (span) => {
    try {
      return await work(span);
    } catch (error) {
      span.recordException(error);
      span.setStatus({ code: SpanStatusCode.ERROR });
      throw error;
    } finally {
      span.end();
    }
  });
}

/** Answers each request with the status that `handle` gives for its `item`, within a span of the caller's trace. */
export function serve(name, handle) {
  const answer = async (request, span) => {
    const item = new URL(request.url, 'http://localhost').searchParams.get('item');
    const status = await handle(item).catch(() => 500);
    span.setAttributes({ item, 'http.response.status_code': status });
    if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
    return status;
  };
  createServer((request, response) =>
    context.with(propagation.extract(context.active(), request.headers), async () => {
      const status = await inSpan(name, { kind: SpanKind.SERVER }, (span) => answer(request, span));
      response.writeHead(status).end();
    }),
  ).listen(process.env.PORT, '127.0.0.1', () => log('info', `listening on ${process.env.PORT}`));
}

/** Fetches a URL, and tells the other service which trace this is. */
export function call(url) {
  const headers = {};
  propagation.inject(context.active(), headers);
  return fetch(url, { headers });
}
