import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scrubRules } from '../../../server/config/secrets/secrets.ts';
import { engines } from '../../../server/engines.ts';
import { printFilter, readFilters } from '../../../shared/filters/hcl.ts';
import { hidingRequests } from '../../../shared/filters/recipes.ts';
import { RecordQueue } from '../../../shared/records/record-queue.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { REQUEST_LINES, REQUEST_MS } from '../../../shared/rules/requests.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { Digests } from '../../../shared/view/held/digests.ts';
import { LineBuffer } from '../../../shared/view/held/line-buffer.ts';
import { requestOfferAt } from '../../../shared/view/inspector/request-offer.ts';
import { RowMaker } from '../../../shared/view/rows/rows.ts';
import { Selection } from '../../../shared/view/selection.ts';
import { seeded } from '../../support/fixtures.ts';
import { ruleHost } from '../../support/rule-host.ts';

const RULES = {
  ...NO_RULES,
  root: { suppress: [], suppressRequest: ['path=/health'], replace: [] },
};
const EVERYTHING = { shows: () => true, minimumRank: 0, after: 0, plain: false };

const opens = (reqId: string, url: string, more = {}) =>
  JSON.stringify({ level: 30, reqId, req: { url }, msg: 'incoming request', ...more });
const ends = (reqId: string, more = {}) =>
  JSON.stringify({ level: 30, reqId, msg: 'request completed', ...more });

/** Each part is some lines, and perhaps their source, their stream and the time since the part before. */
function feedOf(parts) {
  let [seq, time] = [1, 0];
  return parts.map(({ lines, source = 'a', stream = 'stdout', wait = 0 }) => ({
    seq: (seq += lines.length) - lines.length,
    count: lines.length,
    time: (time += wait),
    source,
    stream,
    text: lines.join('\n'),
  }));
}

/** The first lines of the records that a reader who goes forwards is shown. */
async function forwards(chunks) {
  const pipeline = await Pipeline.compile(RULES, ruleHost);
  const queue = new RecordQueue((origin) => pipeline.readingOf(origin));
  const shown: number[] = [];
  for (const chunk of chunks) queue.add(chunk);
  queue.drain('none', (chunk, seq, record, place) => {
    if (pipeline.showFor(chunk)(record) && place === 0) shown.push(seq);
  });
  return shown;
}

const health = { lines: [opens('req-1', '/health')] };
const end = { lines: [ends('req-1')] };
const filler = (count: number) => ({ source: 'b', lines: Array(count).fill('x') });

test.each([
  ['the same request', [health, end], false],
  ['the last moment', [health, { ...end, wait: REQUEST_MS }], false],
  ['the last line in reach', [health, filler(REQUEST_LINES - 1), end], false],
  [
    'a Rails tag',
    [
      { lines: ['[req-a1] Started GET "/health" for ::1 at 10:00'] },
      { lines: ['[req-a1] Rendered'] },
    ],
    false,
  ],
  ['too late', [health, { ...end, wait: REQUEST_MS + 1 }], true],
  ['too far', [health, filler(REQUEST_LINES), end], true],
  ['another id', [health, { lines: [ends('req-10')] }], true],
  ['another path', [{ lines: [opens('req-1', '/pay')] }, end], true],
  ['another source', [health, { ...end, source: 'b' }], true],
  [
    'another worker',
    [{ lines: [opens('req-1', '/health', { pid: 1 })] }, { lines: [ends('req-1', { pid: 2 })] }],
    true,
  ],
  ['another run', [health, { stream: 'event', lines: ['started with pid 2'] }, end], true],
  ['an error', [health, { lines: [ends('req-1', { level: 50 })] }], true],
  ['an error that the search finds', [{ lines: [opens('req-1', '/health', { level: 50 })] }], true],
  ['a 503', [health, { lines: [ends('req-1', { res: { statusCode: 503 } })] }], true],
])('whether a later record is shown: %s', async (_, parts, isShown) => {
  const chunks = feedOf(parts);
  expect((await forwards(chunks)).includes(chunks.at(-1).seq)).toBe(isShown);
});

test('the page, which reads in any order, hides what the terminal hides', async () => {
  const id = fc.constantFrom('req-1', 'req-2');
  const record = fc.oneof(
    id.map((each) => [opens(each, '/health')]),
    id.map((each) => [opens(each, '/pay')]),
    id.map((each) => [ends(each)]),
    id.map((each) => [ends(each, { level: 50 })]),
    // The parts of a record as pino-pretty writes it, which may lie in several chunks.
    fc.constant(['[10:00:00.000] INFO (1): said']),
    id.map((each) => [`    reqId: "${each}"`]),
    fc.constant(['    url: "/health"']),
  );
  const part = fc.oneof(
    {
      weight: 20,
      arbitrary: fc.record({
        lines: fc.array(record, { minLength: 1, maxLength: 3 }).map((all) => all.flat()),
        source: fc.constantFrom('a', 'a', 'a', 'b'),
        wait: fc.constantFrom(0, 0, 0, 1500, REQUEST_MS / 2),
      }),
    },
    { weight: 1, arbitrary: fc.constant({ stream: 'event', lines: ['started with pid 1'] }) },
    { weight: 1, arbitrary: fc.constant(filler(REQUEST_LINES - 4)) },
  );
  const actions = fc.array(fc.constantFrom('append', 'prepend', 'step', 'step'), {
    size: 'max',
    maxLength: 60,
  });
  const parts = fc.array(part, { minLength: 1, maxLength: 20, size: 'max' });

  const property = fc.asyncProperty(parts, fc.nat(), actions, async (all, start, steps) => {
    const chunks = feedOf(all);
    const [older, newer] = [
      chunks.slice(0, start % chunks.length),
      chunks.slice(start % chunks.length),
    ];
    const buffer = new LineBuffer();
    const digests = new Digests(buffer, await Pipeline.compile(RULES, ruleHost), 0);
    const selection = new Selection(digests, EVERYTHING);
    for (const step of steps) {
      if (step === 'step') selection.step();
      else if (step === 'prepend') buffer.insert(older.splice(-1));
      else if (newer.length > 0) buffer.append(newer.shift());
    }
    buffer.insert(older);
    for (const chunk of newer) buffer.append(chunk);
    while (!selection.isComplete) selection.step();

    const expected = await forwards(chunks);
    expect([...selection.index.slice(0, Infinity)].join()).toBe(expected.join());
    const rows = new RowMaker(selection).rows(0, 50, []);
    expect(rows.map(({ seq }) => seq)).toEqual(expected.slice(0, 50));
  });
  await fc.assert(property, seeded(150));
});

test('the offer for a record has the path of the record that opened its request', async () => {
  const buffer = new LineBuffer();
  const lines = [
    opens('req-1', '/health?deep=1'),
    opens('req-10', '/pay'),
    ends('req-1'),
    ends('req-2'),
  ];
  buffer.append(feedOf([{ lines }])[0]);
  const digests = new Digests(buffer, await Pipeline.compile(NO_RULES, ruleHost), 0);
  expect(requestOfferAt(digests, 3)).toEqual({
    id: 'req-1',
    source: 'a',
    path: '/health',
    query: 'path=/health',
  });
  expect(requestOfferAt(digests, 4)).toBeUndefined();
});

test('the rule survives being written as HCL, and its secrets do not reach a viewer', async () => {
  const filter = hidingRequests('/hunter2', 'path=/hunter2', 'a');
  const file = { name: 'f.hcl', text: printFilter(filter) };
  expect(await readFilters(file, engines, [])).toEqual([filter]);
  const rules = {
    ...NO_RULES,
    root: { suppress: [], replace: [], suppressRequest: ['path=/hunter2'] },
  };
  expect(JSON.stringify(scrubRules(rules, ['hunter2']))).not.toContain('hunter2');
});
