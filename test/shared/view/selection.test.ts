import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Query } from '../../../shared/query/query.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { Digests } from '../../../shared/view/digests.ts';
import { LineBuffer } from '../../../shared/view/line-buffer.ts';
import { RowMaker } from '../../../shared/view/rows.ts';
import { Selection } from '../../../shared/view/selection.ts';
import { contentOf } from '../../../shared/view/spans.ts';
import { seeded } from '../../support/fixtures.ts';
import { ruleHost } from '../../support/rule-host.ts';

const chunk = (seq: number, source: string, lines: string[]) =>
  ({
    seq,
    count: lines.length,
    time: 0,
    source,
    stream: 'stdout',
    text: lines.join('\n'),
  }) as const;

const EVERYTHING = { shows: () => true, minimumRank: 0, after: 0, plain: false };
const pipeline = await Pipeline.compile(
  { ...NO_RULES, root: { suppress: ['noise'], replace: [] } },
  ruleHost,
);
const textOf = ({ spans }) => spans.map(({ text }) => text).join('');

function finish(selection: Selection) {
  while (!selection.isComplete) selection.step();
  return new RowMaker(selection).rows(0, 1000, []);
}

test('a chatty source does not push a quiet one out of the buffer', () => {
  const buffer = new LineBuffer(50_000);
  buffer.append(chunk(1, 'quiet', ['once']));
  for (let seq = 2; seq <= 1000; seq++) {
    buffer.append(chunk(seq, 'chatty', ['x'.repeat(800)]));
    buffer.evict();
  }
  expect(buffer.blocks[0]).toMatchObject({ text: 'once' });
  expect(buffer.blocks.at(-1)!.seq).toBe(1000);
  expect(buffer.lineCount).toBeLessThanOrEqual(51);
});

test('a selection built in steps, while lines come and go, equals testing each line at the end', async () => {
  const texts = ['HIT', 'hit -more', '/h.t$/ OR x=1', '-hit', 'x=1 more', '/^$/'];
  const queries = await Promise.all(texts.map((text) => Query.compile(text, engines)));
  const lines = fc.array(
    fc.constantFrom('hit', 'h\x1b[1mi\x1b[0mt more', 'miss', '', 'x=1 more', 'noise hit'),
    { minLength: 1, maxLength: 4 },
  );
  const action = fc.tuple(
    fc.constantFrom('append', 'prepend', 'step', 'restart'),
    fc.constantFrom('a', 'b'),
    lines,
  );

  const property = fc.property(
    fc.array(action, { maxLength: 60, size: 'max' }),
    fc.constantFrom(...queries),
    (actions, query) => {
      const buffer = new LineBuffer(2500);
      const select = () =>
        new Selection(new Digests(buffer, pipeline, 0), { ...EVERYTHING, query });
      let selection = select();
      let [oldest, next] = [1000, 1000];
      for (const [kind, source, added] of actions) {
        if (kind === 'append')
          buffer.append(chunk((next += added.length) - added.length, source, added));
        else if (kind === 'prepend')
          buffer.prepend([chunk((oldest -= added.length), source, added)]);
        else if (kind === 'step') selection.step();
        else selection = select();
        selection.forget(buffer.evict());
      }

      const held = buffer.blocks.flatMap((block) =>
        block.text
          .replace(/\x1b\[\dm/g, '')
          .split('\n')
          .map((text, index) => ({ text, seq: block.seq + index, original: () => text })),
      );
      const shown = held.filter(({ text }) => !text.includes('noise'));
      expect(finish(selection).map(({ seq }) => seq)).toEqual(
        shown.filter((line) => query!.test(line)).map(({ seq }) => seq),
      );
      expect(selection.hidden).toBe(held.length - shown.length);
    },
  );
  fc.assert(property, seeded(500));
});

test.each([
  [
    'Node',
    ['Error: no', '    at f (/a.js:1:2)', '    at /b.js:3:4 {', "  code: 'X'", '}', 'next'],
    ['Error: no +4', 'next'],
  ],
  [
    'Python',
    [
      'Traceback (most recent call last):',
      '  File "a.py", line 1, in f',
      '    1 / 0',
      '    ~~^~~',
      'ZeroDivisionError: x',
    ],
    ['Traceback (most recent call last): +3', 'ZeroDivisionError: x'],
  ],
  [
    'Java',
    [
      'a.BException: x',
      '\tat a.B.c(B.java:1) ~[a.jar:1]',
      'Caused by: c.D',
      '\tat c.D.e(Unknown Source)',
      '\t... 3 more',
    ],
    ['a.BException: x +1', 'Caused by: c.D +2'],
  ],
  [
    'Go',
    [
      'panic: x',
      'goroutine 1 [running]:',
      'main.(*T).f(0x1)',
      '\t/a/main.go:8 +0x1d',
      'created by main.g',
      '\t/a/main.go:2',
      'exit status 2',
    ],
    ['panic: x', 'goroutine 1 [running]: +4', 'exit status 2'],
  ],
  ['prose', ['usage:', '  at least one file', 'f(x)'], ['usage:', '  at least one file', 'f(x)']],
  [
    'a hidden head',
    ['noise', '  at f (a.js:1:2)', '  at noise (a.js:1:2)', '  at g (a.js:1:2)'],
    ['  at f (a.js:1:2) +1'],
  ],
])('folding %s, written at once or line by line among other lines', (_name, lines, rows) => {
  const scattered = lines.flatMap((line, index) => [
    chunk(2 * index + 1, 'a', [line]),
    chunk(2 * index + 2, 'b', ['other']),
  ]);
  for (const chunks of [[chunk(1, 'a', lines)], scattered]) {
    const buffer = new LineBuffer();
    chunks.forEach((each) => buffer.append(each));
    const selection = new Selection(new Digests(buffer, pipeline, 0), {
      ...EVERYTHING,
      shows: (source) => source === 'a',
    });
    expect(
      finish(selection).map((row) => textOf(row) + (row.trace ? ` +${row.trace.count}` : '')),
    ).toEqual(rows);
    const folded = rows.reduce((total, row) => total + Number(/\+(\d+)$/.exec(row)?.[1] ?? 0), 0);
    expect(selection.folded).toBe(folded);
  }
});

test('the frames of a stack trace do not count as errors of their own', () => {
  const buffer = new LineBuffer();
  buffer.append({
    ...chunk(1, 'a', ['Error: x', '  at f (a.js:1:2)', '  at g (a.js:3:4)']),
    level: 'error',
  });
  const digests = new Digests(buffer, pipeline, 0);
  finish(new Selection(digests, EVERYTHING));
  expect(digests.errors.get('a')).toBe(1);
});

test.each([
  [
    '{"level":30,"time":1,"id":12345678901234567890,"msg":"said \\"hi\\"","user":{"a":[1]}}',
    'said "hi" id=12345678901234567890 user={"a":[1]}',
  ],
  ['time=1 level=info msg="slow query" took=3ms', 'slow query took=3ms'],
  ['{"time":1,"b":2}', '{"time":1,"b":2}'],
  ['{"msg":"cut off', '{"msg":"cut off'],
  ['x=1 and some prose', 'x=1 and some prose'],
])('%s is shown as %s', (line, shown) => {
  expect(textOf(contentOf(line, { records: true }))).toBe(shown);
});

test('only http and https become links', () => {
  const { spans } = contentOf(
    'see (http://localhost:\x1b[1m5173\x1b[0m/a). javascript:alert(1) file:///etc',
  );
  expect([...new Set(spans.map(({ link }) => link))]).toEqual([
    undefined,
    'http://localhost:5173/a',
  ]);
});
