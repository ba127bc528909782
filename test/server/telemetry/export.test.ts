import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { ProtobufLogsSerializer, ProtobufTraceSerializer } from '@opentelemetry/otlp-transformer';
import protobuf from 'protobufjs';
import { expect, onTestFinished } from 'vitest';
import { parseRequest } from '../../../server/telemetry/otlp/parse.ts';
import { test } from '../../support/fixtures.ts';
import { receiverOf, SDK_LOG, SDK_SPAN, TRACE } from '../../support/otlp.ts';
import { freePort, until } from '../../support/sandbox.ts';

/** A stand-in for a store. It keeps the requests that `answer` takes. */
async function store(port = 0) {
  const taken = [];
  const made = {
    taken,
    attempts: [],
    answer: (() => [200]) as (path: string) => [number, object?, string?],
  };
  const server = createServer(async (request, response) => {
    const body = gunzipSync(await buffer(request));
    const [status, headers = {}, text] = made.answer(request.url);
    made.attempts.push(Date.now());
    if (status === 200) taken.push({ path: request.url, headers: request.headers, body });
    response.writeHead(status, headers).end(text);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  const logs = () =>
    taken
      .filter(({ path }) => path.endsWith('/logs'))
      .flatMap(({ body }) => parseRequest(body, 'logs', false).resourceLogs)
      .flatMap(({ scopeLogs }) => scopeLogs[0].logRecords);
  const bodies = () => logs().map(({ body }) => body.stringValue);
  return Object.assign(made, {
    url: `http://127.0.0.1:${server.address().port}`,
    close,
    logs,
    bodies,
  });
}

/** A message as its field numbers and values, read with no schema. Flags, and fields that say nothing, are left out. */
function onTheWire(bytes: Uint8Array): unknown {
  const reader = protobuf.Reader.create(bytes);
  const fields = [];
  try {
    while (reader.pos < bytes.length) {
      const tag = reader.uint32();
      const start = reader.pos;
      const inner = (tag & 7) === 2 ? reader.bytes() : void reader.skipType(tag & 7);
      const value = inner
        ? onTheWire(inner)
        : Buffer.from(bytes.subarray(start, reader.pos)).toString('hex');
      // An attribute's value is alone in its message, and may well be zero.
      const isEmpty = bytes.length > 2 && (value === '00' || inner?.length === 0);
      if ((tag & 7) !== 5 && !isEmpty) fields.push([tag, value]);
    }
  } catch {
    return Buffer.from(bytes).toString('hex');
  }
  return fields.sort(([a], [b]) => a - b);
}

test('a log and a span go out as the official encoder writes them', async ({ sandbox }) => {
  const { url, taken } = await store();
  const server = await sandbox
    .config(
      `telemetry {}
      export "store" {
        endpoint = "${url}/otlp/v1/logs"
        headers  = { Authorization = "Bearer abc" }
        query    = "-stream:event"
      }`,
    )
    .start();
  const { post } = await receiverOf(server);
  const official = {
    logs: ProtobufLogsSerializer.serializeRequest([SDK_LOG]),
    traces: ProtobufTraceSerializer.serializeRequest([SDK_SPAN]),
  };
  for (const [signal, bytes] of Object.entries(official)) {
    await post(signal, bytes);
    const { body, headers } = await until(signal, () =>
      taken.find(({ path }) => path === `/otlp/v1/${signal}`),
    );
    expect(onTheWire(body)).toEqual(onTheWire(bytes));
    expect(JSON.stringify(onTheWire(body))).toContain(Buffer.from('till').toString('hex'));
    expect(headers).toMatchObject({
      authorization: 'Bearer abc',
      'content-type': 'application/x-protobuf',
    });
  }
});

test('an outage and a restart lose nothing, and send nothing twice', async ({ sandbox }) => {
  const port = await freePort();
  sandbox.config(`
    process "count" { command = "while read from to; do seq $from $to; done" }
    process "other" { command = "echo not wanted" }
    export "store" {
      endpoint = "http://127.0.0.1:${port}"
      sources  = ["count"]
      query    = "stream:stdout"
    }`);
  const count = async (server, from: number, to: number) => {
    await server.reaches('count', 'ready');
    await server.request('/api/sources/count/input', { method: 'POST', body: `${from} ${to}\n` });
    await server.printed(` ${to}\n`);
  };
  const before = await store(port);
  const first = await sandbox.start();
  await count(first, 1, 100);
  await expect
    .poll(async () => (await first.state()).exports)
    .toMatchObject([{ state: 'ok', sent: 100 }]);

  before.close();
  await count(first, 101, 9000);
  await first.printed('It keeps trying');
  expect((await sandbox.run(['ps'])).stdout).toMatch(
    /Export store: retrying, 100 sent, [\d,]+ lines waiting\n.*cannot be reached/,
  );
  await first.stop();

  const after = await store(port);
  after.answer = () => (after.attempts.length === 0 ? [503, { 'Retry-After': '2' }] : [200]);
  const second = await sandbox.start();
  await second.printed('sends logs again');
  expect(after.attempts[1] - after.attempts[0]).toBeGreaterThanOrEqual(1990);
  await count(second, 9001, 9100);
  await second.stop();
  expect([...before.bodies(), ...after.bodies()]).toEqual(
    Array.from({ length: 9100 }, (_, index) => `${index + 1}`),
  );
});

test('printed records go out whole and screened, with their levels, fields and traces', async ({
  sandbox,
}) => {
  const { url, logs } = await store();
  sandbox.write({
    'app.log': `{"level":40,"msg":"slow","ms":812,"trace_id":"${TRACE}"}\nnoise\ntoken ghp_${'a1B2'.repeat(9)}\nError: no\n    at f (/a.js:1:2)\n`,
  }).config(`process "app" { command = "cat app.log" }
    logger { suppress_regex = ["noise"] }
    export "store" {
      endpoint = "${url}"
      query    = "stream:stdout"
    }`);
  await sandbox.runToEnd();
  expect(logs()).toMatchObject([
    {
      severityNumber: 13,
      traceId: Buffer.from(TRACE, 'hex'),
      attributes: expect.arrayContaining([expect.objectContaining({ key: 'ms' })]),
    },
    { severityNumber: 9, body: { stringValue: 'token [redacted]' } },
    { severityNumber: 17, body: { stringValue: 'Error: no\n    at f (/a.js:1:2)' } },
  ]);
});

test('the example sends each log once, to a store that takes no spans', async ({ sandbox }) => {
  const made = await store();
  made.answer = (path) =>
    path.endsWith('/logs') ? [200] : [404, {}, 'no tempo for token s3cr3t-t0ken-value'];
  sandbox
    .example('traces')
    .withPackages()
    .write({
      'jaffle.local.hcl': `export "store" {
      endpoint = "${made.url}"
      headers  = { "X-Api-Key" = "s3cr3t-t0ken-value" }
    }`,
    });
  const server = await sandbox.start();
  await expect
    .poll(async () => (await server.state()).exports, { timeout: 40_000 })
    .toMatchObject([
      {
        state: 'refused',
        dropped: 17,
        lastError: { message: '/v1/traces answered 404: no tempo for token [redacted]' },
      },
    ]);
  await server.stop();
  expect(made.bodies().filter((body) => body.includes('checkout began'))).toHaveLength(3);
});

test("an export to its own project's receiver is refused", async ({ sandbox }) => {
  const port = await freePort();
  const server = await sandbox
    .config(
      `telemetry { port = ${port} }
      process "app" { command = "echo hello; sleep 600" }
      export "loop" { endpoint = "http://127.0.0.1:${port}" }`,
    )
    .start();
  await server.printed('answered 400: An export cannot send to its own project');
  expect(await sandbox.output()).toEqual(['hello']);
});
