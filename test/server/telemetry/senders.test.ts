import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ProtobufLogsSerializer } from '@opentelemetry/otlp-transformer';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { log, logsFrom, receiverOf, SDK_LOG } from '../../support/otlp.ts';
import { PYTHON } from '../../support/python.ts';
import { freePort, messagesIn } from '../../support/sandbox.ts';
import { stranger } from '../../support/servers.ts';

const PROGRAM = `
const { NodeSDK } = require('@opentelemetry/sdk-node');
const { trace, metrics, diag, DiagConsoleLogger, DiagLogLevel } = require('@opentelemetry/api');
const { logs } = require('@opentelemetry/api-logs');
diag.setLogger(new DiagConsoleLogger(), DiagLogLevel.ERROR);
const sdk = new NodeSDK();
sdk.start();
const logger = logs.getLogger('t');
metrics.getMeter('t').createCounter('orders').add(1);
trace.getTracer('t').startActiveSpan('work', (span) => {
  logger.emit({ severityNumber: 13, body: 'only exported', attributes: { order: 7 } });
  for (const text of ['order 12 is packed', 'twice', 'twice']) {
    console.log('INFO ' + text);
    logger.emit({ severityNumber: 9, body: text, attributes: { bay: 'north' } });
  }
  logger.emit({ severityNumber: 9, body: 'twice' });
  span.recordException(new RangeError('out of boxes'));
  span.end();
});
sdk.shutdown();`;

test.for([
  ['http/protobuf', 'none'],
  ['http/json', 'gzip'],
  ['grpc', 'none'],
  ['grpc', 'gzip'],
])(
  'the JavaScript SDK over %s, compressed with %s',
  async ([protocol, compression], { sandbox }) => {
    const own =
      protocol === 'http/protobuf'
        ? ''
        : `OTEL_EXPORTER_OTLP_PROTOCOL = "${protocol}", OTEL_EXPORTER_OTLP_COMPRESSION = "${compression}", OTEL_SERVICE_NAME = "another name"`;
    sandbox.withPackages().write({ 'app.cjs': PROGRAM }).config(`process "café" {
    command = "node app.cjs"
    env = { ${own} }
  }`);
    const { stdout } = await sandbox.runToEnd(['--telemetry', '--pretty']);

    expect(messagesIn(stdout).map((text) => text.replace(/ trace_id.*/, ''))).toEqual([
      'INFO order 12 is packed',
      'INFO twice',
      'INFO twice',
      'only exported order=7',
      'twice',
    ]);
    expect(await sandbox.lines('--query', 'order=7')).toMatchObject([
      { source: 'café', level: 'warning' },
    ]);
    // The attributes of a line that was also printed can still be searched.
    expect(await sandbox.lines('--query', 'bay=north')).toHaveLength(3);
    expect(await sandbox.output('--query', 'packed')).toEqual(['INFO order 12 is packed']);
    expect(await sandbox.lines('--query', 'stream:span work')).toHaveLength(1);
    expect(JSON.parse((await sandbox.run(['errors', '--json'])).stdout)).toMatchObject([
      { source: 'café', message: 'RangeError: out of boxes', file: 'app.cjs', line: 17, count: 1 },
    ]);
  },
);

const GRPC_CLIENT = `
import grpc, sys
channel = grpc.insecure_channel(sys.argv[1], options=[("grpc.enable_http_proxy", 0)])
send = channel.unary_unary("/opentelemetry.proto.collector.logs.v1.LogsService/Export")
for compression in (grpc.Compression.NoCompression, grpc.Compression.Gzip):
    print(send(bytes.fromhex(sys.argv[2]) * 3, compression=compression, timeout=20))
for body in (bytes([10, 255, 255]), bytes(17 << 20)):
    try:
        send(body, timeout=20)
    except grpc.RpcError as error:
        print(error.code().name)`;

test("Python's gRPC client reaches a fixed port, and its service becomes a source", async ({
  sandbox,
}) => {
  const port = await freePort();
  const server = await sandbox.config(`telemetry { port = ${port} }`).start();
  await receiverOf(server);
  const request = Buffer.from(ProtobufLogsSerializer.serializeRequest([SDK_LOG])).toString('hex');
  const { stdout } = await promisify(execFile)(PYTHON, [
    '-c',
    GRPC_CLIENT,
    `127.0.0.1:${port}`,
    request,
  ]);

  expect(stdout.trim().split('\n')).toEqual([
    "b''",
    "b''",
    'INVALID_ARGUMENT',
    'RESOURCE_EXHAUSTED',
  ]);
  expect(await server.reaches('till', 'ready')).toMatchObject({ kind: 'service' });
  const lines = await sandbox.lines('--query', 'card.brand=visa');
  expect(lines).toHaveLength(6);
  expect(lines[0]).toMatchObject({
    source: 'till',
    level: 'warning',
    time: '2026-01-01T00:00:00.123Z',
  });
});

test("the user's own variables win, and without telemetry none is set", async ({ sandbox }) => {
  const processes = `
    process "ours" { command = "env | grep ^OTEL_ || echo none" }
    process "theirs" {
      command = "env | grep ^OTEL_"
      env = { OTEL_EXPORTER_OTLP_ENDPOINT = "http://collector.invalid", OTEL_RESOURCE_ATTRIBUTES = "service.name=x" }
    }`;
  await sandbox.config(processes).runToEnd();
  expect(await sandbox.output('ours')).toEqual(['none']);

  await sandbox
    .config(`telemetry {}\n${processes}`)
    .runToEnd([], { env: { OTEL_BSP_SCHEDULE_DELAY: '9' } });
  expect(await sandbox.output('ours')).toEqual(
    expect.arrayContaining([
      'OTEL_SERVICE_NAME=ours',
      'OTEL_BSP_SCHEDULE_DELAY=9',
      'OTEL_BLRP_SCHEDULE_DELAY=200',
    ]),
  );
  const theirs = (await sandbox.output('theirs')).join('\n');
  expect(theirs).toContain('OTEL_EXPORTER_OTLP_ENDPOINT=http://collector.invalid');
  expect(theirs).not.toMatch(/HEADERS|PROTOCOL|SERVICE_NAME/);
});

test('a reload starts the receiver, moves it past a taken port, and ends it', async ({
  sandbox,
}) => {
  const program = 'process "app" { command = "echo at $OTEL_EXPORTER_OTLP_ENDPOINT.; sleep 600" }';
  const server = await sandbox.config(program).start();
  await server.printed('at .');
  const port = await freePort();
  await stranger(port);
  sandbox.config(`${program}\ntelemetry { port = ${port} }`);
  const { url, post } = await receiverOf(server);
  await server.printed(`at ${url}.`);
  expect(server.stderr).toContain(`The telemetry port ${port} is already in use`);
  expect((await post('logs', logsFrom('app', log('by its name')))).status).toBe(200);
  expect(await sandbox.lines('--query', '"by its name"')).toMatchObject([{ source: 'app' }]);

  await server.printsAfter(() => sandbox.config(program), 'at .');
  await expect
    .poll(() =>
      post('logs', {}).then(
        () => 'open',
        () => 'closed',
      ),
    )
    .toBe('closed');
});
