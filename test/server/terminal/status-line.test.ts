import fc from 'fast-check';
import { expect } from 'vitest';
import { fitted, painted, widthOf } from '../../../server/terminal/keys/row.ts';
import { statusRows } from '../../../server/terminal/keys/status-line.ts';
import { seeded, test } from '../../support/fixtures.ts';
import { until } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

const LINK = 'http://127.0.0.1:4747/#token=abc';

const source = (name, state = 'ready') => ({
  name,
  label: name,
  state,
  kind: 'process',
  problem: null,
});

const shown = (sources, width, problems = []) =>
  statusRows({ sources, problems, link: LINK, linkToPlace: () => undefined }, width).map((row) =>
    painted(fitted(row, width), false),
  );

test('thirty sources are counted, and those in trouble are named', () => {
  const sources = Array.from({ length: 28 }, (_, index) => source(`service-${index}`));
  sources.splice(20, 0, source('billing', 'failed'), source('migrate', 'succeeded'));
  expect(shown(sources, 39)).toEqual([
    '✗ billing  ● 28 ready  ✓ 1 done',
    'http://127.0.0.1:4747  ? keys',
  ]);
  expect(shown(sources, 21)).toEqual(['✗ billing  ● 28  ✓ 1', 'http://127.0.0.1:4747']);
});

test('of failures that come together it shows the first with a place, and otherwise the newest', () => {
  const problem = (name, file, time) => ({
    source: name,
    message: 'no',
    file,
    line: 1,
    time,
    lastSeq: time,
  });
  const first = (...problems) => shown([source('web')], 80, problems)[0];
  const [db, api] = [problem('db', null, 5000), problem('api', 'api.js', 5002)];
  expect(first(db, api, problem('web', 'web.js', 5040))).toMatch(/^api: /);
  expect(first(db, api, problem('web', 'web.js', 9000))).toMatch(/^web: /);
  const down = { ...source('db', 'failed'), problem: db };
  expect(shown([down], 80, [db, problem('web', 'web.js', 9000)])[0]).toMatch(/^db: /);
  const lost = { ...source('api'), outlook: 'unmet', problem: api };
  expect(shown([lost], 80, [api, problem('web', 'web.js', 9000)])[0]).toMatch(/^api: /);
});

test('a place that does not fit gives up its folders', () => {
  const problem = { source: 'web', message: 'no', file: 'apps/web/src/routes/home.tsx', line: 4 };
  const row = (width) => shown([source('web')], width, [problem])[0];
  expect(row(80)).toMatch(/^web: no +apps\/web\/src\/routes\/home.tsx:4$/);
  expect(row(60)).toMatch(/^web: no +home.tsx:4$/);
});

test('whatever the names and the problem say, it is three rows at most, with the link and no controls', () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.string({ unit: 'binary', maxLength: 1 }),
      fc.constantFrom('漢', '🥪', '\x1b', '\n'),
    ),
  });
  const states = fc.constantFrom('ready', 'failed', 'waiting', 'stopped', 'backoff', 'starting');
  const sources = fc.array(fc.tuple(text, states), { minLength: 1, maxLength: 40 });
  fc.assert(
    fc.property(sources, text, fc.integer({ min: 24, max: 250 }), (pairs, message, width) => {
      const problem = { source: pairs[0]![0], message, file: 'src/a.js', line: 3, lastSeq: 1 };
      const rows = shown(
        pairs.map((pair) => source(...pair)),
        width,
        [problem],
      );
      expect(rows.length).toBeLessThanOrEqual(3);
      expect(rows.at(-1)).toContain('http://127.0.0.1:4747');
      for (const row of rows) {
        expect(row).not.toMatch(/\p{Cc}/u);
        expect(widthOf([{ text: row }])).toBeLessThanOrEqual(width);
      }
    }),
    seeded(300),
  );
});

const COUNT = 20_000;

/** Some of its lines wrap in a narrow window. It prints in bursts, between which a state changes. */
const FLOOD = `const fs = require('fs');
  let next = 1;
  const timer = setInterval(() => {
    if (!fs.existsSync('go') || (next > ${COUNT / 2} && !fs.existsSync('rest'))) return;
    for (const end = next + 200; next < end; next++) console.log('n' + next + '-'.repeat(next % 50) + '.');
    if (next > ${COUNT}) clearInterval(timer);
  }, 5);`;

test.for([
  { cols: 40, sizes: [] },
  { cols: 200, sizes: [] },
  {
    cols: 200,
    sizes: [
      [40, 12],
      [120, 40],
      [61, 24],
    ],
  },
])(
  'a flood at $cols columns, resized to $sizes, loses no line and leaves no debris',
  async ({ cols, sizes }, { sandbox }) => {
    const idle = Array.from(
      { length: 28 },
      (_, index) => `process "idle${index}" { command = "true", autostart = false }`,
    );
    sandbox.write({ 'flood.cjs': FLOOD }).config(
      `process "flood" { command = "node flood.cjs" }
     job "tick" { command = "true", every = "1s" }\n${idle.join('\n')}`,
    );
    const terminal = onTerminal(sandbox, ['--port', '0'], { cols });
    await terminal.showsInFooter('? keys');
    sandbox.write({ go: '' });
    for (const [index, [columns, rows]] of sizes.entries()) {
      // The last resize comes while nothing is printed.
      await terminal.receives(
        index === sizes.length - 1 ? `n${COUNT / 2}.` : `n${(index + 1) * 2000}.`,
      );
      // The emulator would cut a line that has only half arrived. Each write ends by moving the cursor up.
      await until('the end of a write', () => /\x1b\[\d+A$/.test(terminal.written().slice(-8)));
      terminal.resize(columns!, rows!);
    }
    sandbox.write({ rest: '' });
    await terminal.receives(`n${COUNT}.`);
    await until('one status line', () => /^[^?]*\? keys$/.test(terminal.footer()));
    terminal.type('q');
    expect(await terminal.ended).toBe(0);

    const [link, ...lines] = terminal
      .lines()
      .filter((line) => !/^\S+ +(?:tick|flood) {2}I {2}── [\w .]+$/.test(line));
    expect(link).toMatch(/^Dashboard: \S+$/);
    expect(lines.map((line) => line.replace(/^\S+ +flood {2}I {2}/, ''))).toEqual(
      Array.from({ length: COUNT }, (_, index) => `n${index + 1}${'-'.repeat((index + 1) % 50)}.`),
    );
  },
);
