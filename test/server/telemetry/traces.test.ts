import fc from 'fast-check';
import { expect } from 'vitest';
import { spanIdIn, traceIdIn } from '../../../shared/traces/ids.ts';
import { traceOf } from '../../../shared/traces/tree.ts';
import { connectAgent } from '../../support/agent.ts';
import { seeded, test } from '../../support/fixtures.ts';
import {
  log,
  logsFrom,
  nanos,
  receiverOf,
  span,
  spanId,
  spansFrom,
  TRACE,
} from '../../support/otlp.ts';

const SPAN = spanId(171);

test.for([
  [`{"trace_id":"${TRACE}","span_id":"${SPAN}"}`, SPAN],
  [`INFO [trace_id=${TRACE} span_id=${SPAN} resource.service.name=api] - hello`, SPAN],
  [`{"TraceId": "${TRACE.toUpperCase()}", "ParentSpanId": "${SPAN}"}`, undefined],
  [`traceparent: 00-${TRACE}-${SPAN}-01`, SPAN],
  [`INFO 7 --- [nio-1] [${TRACE}-${SPAN}] c.e.App : hello`, SPAN],
])('the trace of %s', ([line, span]) => {
  expect([traceIdIn(line), spanIdIn(line)]).toEqual([TRACE, span]);
});

test.for([`md5 ${TRACE}`, `trace_id=${'0'.repeat(32)}`, `trace_id=${TRACE}ff`])(
  '%s has no trace',
  (line) => {
    expect(traceIdIn(line)).toBeUndefined();
  },
);

test('whatever their parents are, each span is in the tree once, beneath its parent or at the top', () => {
  const spans = fc.array(
    fc.record({ id: fc.nat(20), parent: fc.option(fc.nat(25)), start: fc.nat(9) }),
    { maxLength: 30 },
  );
  fc.assert(
    fc.property(spans, (given) => {
      const entries = given.map(({ id, parent, start }, seq) => ({
        ...{
          seq,
          start,
          duration: 1,
          source: 's',
          stream: 'span',
          level: 'info',
          traceId: TRACE,
          name: '',
          attributes: {},
        },
        spanId: spanId(id),
        workings: { parent: parent === null ? undefined : spanId(parent) },
      }));
      const { rows } = traceOf(TRACE, entries);
      expect(rows.map(({ entry }) => entry.spanId).sort()).toEqual(
        [...new Set(entries.map((each) => each.spanId))].sort(),
      );
      for (const [index, { entry, depth, descendants }] of rows.entries()) {
        const above = rows.slice(0, index).findLast((row) => row.depth < depth);
        if (depth > 0) expect(above.entry.spanId).toBe(entry.workings.parent);
        const next = rows.findIndex((row, at) => at > index && row.depth <= depth);
        expect(descendants).toBe((next < 0 ? rows.length : next) - index - 1);
      }
    }),
    seeded(300),
  );
});

test('jaffle trace prints the tree with its logs, also of an old run, and agents get it too', async ({
  sandbox,
}) => {
  const server = await sandbox.config('telemetry {}').start();
  const { post } = await receiverOf(server);
  const { attributes } = log('', { 'db.table': 'shelves' });
  await post(
    'traces',
    spansFrom('stock', [
      span(2, 1, 'reserve', 10, 40, { attributes, status: { code: 2, message: 'no shelf' } }),
      span(4, 3, 'late', 60, 70),
    ]),
  );
  await post(
    'traces',
    spansFrom('web', [
      span(1, undefined, 'POST /buy', 0, 50),
      span(7, undefined, 'other', 0, 1, {
        traceId: 'ab'.repeat(16),
        links: [{ traceId: TRACE, spanId: spanId(1) }],
      }),
    ]),
  );
  await post(
    'logs',
    logsFrom(
      'stock',
      log('looking', {}, { traceId: TRACE, spanId: spanId(2), timeUnixNano: nanos(12) }),
    ),
  );
  // A span that has only failed is no problem.
  expect((await sandbox.run(['errors', '--json'])).stdout).toBe('[]\n');
  await server.stop();

  expect((await sandbox.run(['trace', `00-${TRACE}-${spanId(1)}-01`])).stdout).toBe(
    `Trace ${TRACE}: 70 ms, 3 spans (1 failed), 1 log, 2 sources
    +0 ms     50 ms  web    POST /buy
   +10 ms     30 ms  stock    reserve  ✗ no shelf
   +12 ms            stock      · info: looking
   +60 ms     10 ms  stock  late  (its parent is missing)
`,
  );
  expect((await sandbox.run(['trace'])).stdout).toMatch(
    new RegExp(`${TRACE} .* 70 ms +3 +1 +POST /buy \\(web, stock\\)`),
  );
  expect(await sandbox.run(['trace', 'cd'.repeat(16)])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has nothing of'),
  });
  expect(await sandbox.run(['trace', '42'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('32 hexadecimal'),
  });

  const { call } = await connectAgent(sandbox);
  const [, seq] = /#(\d+) .* reserve {2}✗ no shelf/.exec(await call('logs', { query: TRACE }));
  expect(await call('logs', { around: Number(seq), query: 'stream:span', context: 0 })).toContain(
    'db.table=shelves',
  );
});

test('a chain of 5,000 spans is printed whole, and an agent gets its error', async ({
  sandbox,
}) => {
  const { post } = await receiverOf(await sandbox.config('telemetry {}').start());
  const chain = Array.from({ length: 5000 }, (_, index) =>
    span(
      index + 1,
      index || undefined,
      `step ${index}`,
      index,
      10_000 - index,
      index === 4321 ? { status: { code: 2 } } : {},
    ),
  );
  await post('traces', spansFrom('deep', chain.reverse()));
  const { stdout } = await sandbox.run(['trace', TRACE]);
  expect(stdout.match(/step \d+/g)).toEqual(chain.reverse().map(({ name }) => name));

  const answer = await (await connectAgent(sandbox)).call('logs', { query: `follow:${TRACE}` });
  expect(answer).toMatch(/step 0\n[^]*step 4321 {2}✗[^]*Left out: 4,9\d\d rows/);
});

test('a bare method gets its path, and spans that start together keep their order', async ({
  sandbox,
}) => {
  const server = await sandbox.config('telemetry {}').start();
  const { attributes } = log('', { 'http.request.method': 'GET', 'url.path': '/cart' });
  const spans = [
    span(2, 1, 'parse', 0, 1),
    span(3, 1, 'handle', 0, 5),
    span(1, undefined, 'GET', 0, 6, { attributes }),
  ];
  await (await receiverOf(server)).post('traces', spansFrom('api', spans));
  expect((await sandbox.run(['trace', TRACE])).stdout).toMatch(/GET \/cart\n.*parse\n.*handle\n/);
  expect((await sandbox.run(['trace'])).stdout).toContain('GET /cart (api)');
});

test.for(['with', 'without'])(
  'an exception that is logged %s its trace, and is in two spans, counts once for each trace',
  async (how, { sandbox }) => {
    const stack = 'TypeError: no such user\n    at load (/app/users.js:2:3)';
    const logged = JSON.stringify({ level: 50, msg: 'failed', trace_id: TRACE, err: { stack } });
    sandbox.write({ 'api.log': `${how === 'with' ? logged : stack}\n` });
    const server = await sandbox
      .config('telemetry {}\nprocess "api" { command = "cat api.log; sleep 600" }')
      .start();
    await server.printed('no such user');
    const events = [
      { name: 'exception', attributes: log('', { 'exception.stacktrace': stack }).attributes },
    ];
    const spans = [TRACE, 'ab'.repeat(16)].flatMap((traceId) =>
      [1, 2].map((id) => span(id, undefined, 'load', 0, 1, { traceId, events })),
    );
    await (await receiverOf(server)).post('traces', spansFrom('api', spans));
    expect(JSON.parse((await sandbox.run(['errors', '--json'])).stdout)).toMatchObject([
      { message: 'TypeError: no such user', count: 2 },
    ]);
  },
);

test('a printed line that stderr_level makes an error is not counted again when it is exported', async ({
  sandbox,
}) => {
  const server = await sandbox
    .config(
      `telemetry {}
      process "api" {
        command = "echo the disk is nearly full >&2; sleep 600"
        logger { stderr_level = "error" }
      }`,
    )
    .start();
  await server.printed('nearly full');
  const [{ time }] = await sandbox.lines('--query', 'nearly');
  const sent = { severityNumber: 17, timeUnixNano: `${new Date(time).getTime()}000000` };
  await (
    await receiverOf(server)
  ).post('logs', logsFrom('api', log('the disk is nearly full', {}, sent)), {
    'x-jaffle-source': 'api',
  });
  expect(await sandbox.lines('--query', 'stream:echo')).toHaveLength(1);
  expect(await sandbox.output('--query', 'level>=error')).toEqual(['the disk is nearly full']);
  expect(JSON.parse((await sandbox.run(['errors', '--json'])).stdout)).toMatchObject([
    { count: 1 },
  ]);
});
