import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { JsonTraceSerializer, ProtobufTraceSerializer } from '@opentelemetry/otlp-transformer';
import { expect } from 'vitest';
import { parseRequest } from '../../../server/telemetry/otlp/parse.ts';
import { Refusal } from '../../../server/telemetry/refusal.ts';
import { Client } from '../../../shared/feed/client.ts';
import { seeded, test } from '../../support/fixtures.ts';
import { log, logsFrom, nanos, receiverOf, SDK_SPAN, span, spansFrom } from '../../support/otlp.ts';

const GZIP = { 'Content-Encoding': 'gzip' };

test('levels, times and values are kept, whichever way they are written', async ({ sandbox }) => {
  const server = await sandbox.config('telemetry {}').start(['--log-level', 'debug']);
  const { post } = await receiverOf(server);
  const severities = [1, 8, 9, 12, 13, 17, 21, 24, 'SEVERITY_NUMBER_ERROR2', 0];
  await post(
    'logs',
    logsFrom(
      'levels',
      ...severities.map((severityNumber) => log('ERROR in words', {}, { severityNumber })),
    ),
  );
  expect((await sandbox.lines('levels', '--raw')).map(({ level }) => level).join(' ')).toBe(
    'debug debug info info warning error critical critical error info',
  );

  const values = `[{"key":"big","value":{"intValue":9007199254740993}},{"key":"msg","value":{"stringValue":"a\\u001b[2J\\u009bb"}},
    {"key":"bytes","value":{"bytesValue":"AQI="}},{"key":"nan","value":{"doubleValue":"NaN"}},{"key":"none"}]`;
  const written = JSON.stringify(
    logsFrom('my service/ü!', {
      attributes: 'VALUES',
      timeUnixNano: 'TIME',
      body: { kvlistValue: { values: [{ key: 'a', value: { boolValue: false } }] } },
      novelty: [1],
    }),
  );
  await post('logs', written.replace('"VALUES"', values).replace('"TIME"', '1767225600999999999'));
  const [line] = await sandbox.lines('my_service_ü_', '--raw');
  expect(line.time).toBe('2026-01-01T00:00:00.999Z');
  expect(line.text).not.toMatch(/[\0-\x1f\x7f-\x9f]/);
  expect(JSON.parse(line.text)).toMatchObject({
    body: { a: false },
    big: '9007199254740993',
    'attributes.msg': 'a\x1b[2J\x9bb',
    bytes: 'AQI=',
    nan: 'NaN',
    none: null,
    otel: { start: '1767225600999999999' },
  });

  await post('traces', ProtobufTraceSerializer.serializeRequest([SDK_SPAN]));
  await post('traces', Buffer.from(JsonTraceSerializer.serializeRequest([SDK_SPAN])).toString());
  expect(await sandbox.output('till')).toEqual([]);
  const [fromProtobuf, fromJson] = await sandbox.output('--query', 'stream:span');
  expect(JSON.parse(fromProtobuf)).toMatchObject({
    msg: 'pay',
    duration: 1864.197,
    zero: 0,
    no: false,
    count: -7,
  });
  expect(fromJson).toBe(fromProtobuf);
  await expect
    .poll(async () => (await server.source('till')).problem?.message)
    .toContain('declined');
});

/** A value with so many lists inside one another. */
const nested = (depth: number): string =>
  `${'{"arrayValue":{"values":['.repeat(depth)}${']}}'.repeat(depth)}`;
const withBody = (body: string) =>
  JSON.stringify(logsFrom('bad', log('first'), { body: 'BODY' })).replace('"BODY"', body);

/** The same in protobuf, where each level is two messages. */
function nestedProtobuf(depth: number) {
  let bytes = Buffer.alloc(0);
  for (const field of [...Array.from({ length: depth }, () => [1, 5]).flat(), 5, 2, 2, 1]) {
    const { length } = bytes;
    bytes = Buffer.concat([
      Buffer.from([(field << 3) | 2, length | 128, (length >> 7) | 128, length >> 14]),
      bytes,
    ]);
  }
  return bytes;
}

test('a bad request gets its status and its cause, and writes nothing', async ({ sandbox }) => {
  const server = await sandbox.config('telemetry {}').start();
  const { url, post } = await receiverOf(server);
  const cases: [unknown, number, string, Record<string, string>?][] = [
    ['{"resourceLogs": [', 400, 'not OTLP in JSON'],
    ['[]', 400, 'must be an object'],
    [{ resourceLogs: {} }, 400, 'resourceLogs must be a list'],
    [logsFrom('bad', { traceId: 'not hex' }), 400, 'traceId must be hexadecimal'],
    [logsFrom('bad', { timeUnixNano: 'noon' }), 400, 'timeUnixNano must be a number'],
    [Buffer.from([10, 200, 1, 0]), 400, 'not OTLP in protobuf'],
    [Buffer.from('plain'), 400, 'is not', GZIP],
    [Buffer.from('plain'), 415, 'only with gzip', { 'Content-Encoding': 'br' }],
    ['{}', 415, 'Content-Type', { 'Content-Type': 'text/plain' }],
    [withBody(nested(21)), 400, 'at most 20 lists'],
    [withBody(nested(100_000)), 400, 'at most 20 lists'],
    [nestedProtobuf(2000), 400, 'at most 20 lists'],
    [Buffer.alloc(17 << 20), 413, 'at most 16 MB'],
    [gzipSync(Buffer.alloc(200 << 20), { level: 1 }), 413, 'unpack to at most 16 MB', GZIP],
    [Buffer.alloc(8 << 20, Buffer.from([10, 0])), 413, '1,000,000 values'],
    [`{"resourceLogs":[${'{},'.repeat(2_000_000)}{}]}`, 413, '1,000,000 values'],
    [
      { resourceLogs: [{ scopeLogs: [{ logRecords: Array(100_001).fill({}) }] }] },
      413,
      '100,000 logs',
    ],
    [logsFrom('s'.repeat(900_000), ...Array(5000).fill({})), 413, 'too much of a log'],
  ];
  for (const [body, status, cause, headers] of cases) {
    const answer = await post('logs', body, headers);
    expect([answer.status, await answer.text()]).toEqual([status, expect.stringContaining(cause)]);
  }
  expect((await fetch(`${url}/v1/logs`)).status).toBe(405);
  expect((await post('profiles', {})).status).toBe(404);
  expect((await post('metrics', Buffer.from('anything'))).status).toBe(200);
  expect(await sandbox.lines('--raw', '--query', 'stream:*')).toEqual([]);

  expect((await post('logs', withBody(nested(20)))).status).toBe(200);
  expect((await post('logs', nestedProtobuf(20))).status).toBe(200);
  expect(await sandbox.output()).toHaveLength(3);
});

test('damaged protobuf is read or refused, and never throws anything else', () => {
  const whole = ProtobufTraceSerializer.serializeRequest([SDK_SPAN]);
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(damage, fc.nat(whole.length), (changes, length) => {
      const bytes = Buffer.from(whole);
      for (const [at, byte] of changes) bytes[at] = byte;
      let outcome;
      try {
        outcome = parseRequest(
          changes.length > 0 ? bytes : bytes.subarray(0, length),
          'traces',
          false,
        );
      } catch (error) {
        outcome = error;
      }
      expect(outcome instanceof Refusal || Array.isArray(outcome.resourceSpans)).toBe(true);
    }),
    seeded(2000),
  );
});

test('what cannot be kept is counted in the answer, and the rest is kept', async ({ sandbox }) => {
  const { post } = await receiverOf(await sandbox.config('telemetry {}').start());
  const spans = [
    span(1, undefined, 'kept', 0, 1),
    span(0, 1, 'no id', 0, 1),
    span(2, 1, 'x'.repeat(2 << 20), 0, 1),
  ];
  expect(await (await post('traces', spansFrom('s0', spans))).json()).toMatchObject({
    partialSuccess: { rejectedSpans: '2' },
  });
  expect(await sandbox.output('--query', 'stream:span')).toHaveLength(1);

  const resourceLogs = Array.from(
    { length: 53 },
    (_, index) => logsFrom(`s${index}`, log('hello')).resourceLogs,
  ).flat();
  expect(await (await post('logs', { resourceLogs })).json()).toEqual({
    partialSuccess: {
      rejectedLogRecords: '3',
      errorMessage: expect.stringContaining('at most 50 services'),
    },
  });
  expect(await sandbox.output()).toHaveLength(50);
});

test('a page can write only from an origin that the config allows', async ({ sandbox }) => {
  const server = await sandbox
    .config('telemetry { allowed_origins = ["http://localhost:*", "https://app.test/"] }')
    .start();
  const { url, post } = await receiverOf(server);
  const allowed = ['http://localhost:5173', 'https://app.test'];
  for (const Origin of [
    ...allowed,
    'null',
    'http://localhost.evil.test:1',
    'https://app.test:8',
    url,
  ]) {
    const isAllowed = allowed.includes(Origin);
    const preflight = await fetch(`${url}/v1/logs`, { method: 'OPTIONS', headers: { Origin } });
    expect(preflight.headers.get('Access-Control-Allow-Origin')).toBe(isAllowed ? Origin : null);
    expect((await post('logs', logsFrom('page', log(Origin)), { Origin })).status).toBe(
      isAllowed ? 200 : 403,
    );
  }
  expect((await sandbox.output()).map((line) => JSON.parse(line).msg)).toEqual(allowed);
});

test('secrets are redacted in attributes, and screened for viewers', async ({ sandbox }) => {
  const server = await sandbox
    .config(
      String.raw`telemetry {}
      variable "key" {
        default   = "hunter\"2-of-many"
        sensitive = true
      }
      logger { redact_regex = ["^card \"\\d+\"", "pin=\\S+"] }`,
    )
    .start();
  const { post } = await receiverOf(server);
  const token = `ghp_${'a1B2'.repeat(9)}`;
  const { attributes } = log('', {
    key: 'hunter"2-of-many',
    card: 'card "4242"',
    url: '/?pin=7777',
    token,
  });
  await post('traces', spansFrom('api', [span(1, undefined, 'pay', 0, 5, { attributes })]));
  await post('logs', logsFrom('api', { attributes, timeUnixNano: nanos(0) }));

  const lines = await sandbox.output('--raw', '--query', 'stream:span,otel');
  expect(lines.map((line) => JSON.parse(line))).toMatchObject(
    Array(2).fill({ key: '[redacted]', card: '[redacted]', url: '/?[redacted]', token }),
  );
  const [link] = (await new Client(server).share(false)).links;
  const { stdout } = await sandbox.run(['logs', '--url', link, '--query', 'stream:span,otel']);
  expect(stdout.match(/"token":"\[redacted\]"/g)).toHaveLength(2);
});

test('an exception in a log is a problem, also below the level of an error', async ({
  sandbox,
}) => {
  const server = await sandbox.write({ 'pay.js': '\n\n' }).config('telemetry {}').start();
  const stack = `CardError: declined\n    at charge (${sandbox.path('pay.js')}:2:1)`;
  const warning = { severityNumber: 13 };
  const logs = [
    log('slow', {}, warning),
    log('retrying', { 'exception.stacktrace': stack }, warning),
  ];
  await (await receiverOf(server)).post('logs', logsFrom('till', ...logs));
  expect(JSON.parse((await sandbox.run(['errors', '--json'])).stdout)).toMatchObject([
    { source: 'till', message: 'CardError: declined', file: 'pay.js', line: 2 },
  ]);
});
