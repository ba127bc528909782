import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Query } from '../../../shared/query/query.ts';
import { RecordQueue } from '../../../shared/records/record-queue.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { Digests } from '../../../shared/view/held/digests.ts';
import { LineBuffer } from '../../../shared/view/held/line-buffer.ts';
import { contentsOf } from '../../../shared/view/rows/record-contents.ts';
import { RowMaker } from '../../../shared/view/rows/rows.ts';
import { Selection } from '../../../shared/view/selection.ts';
import { contentOf } from '../../../shared/view/rows/fragments.ts';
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
const textOf = ({ fragments }) => fragments.map(({ text }) => text).join('');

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

test('a selection built in steps, while lines come at both ends, equals testing each record at the end', async () => {
  const texts = [
    '',
    'HIT',
    'hit -more',
    '/h.t$/ OR x=1',
    '-hit',
    'x=1 more',
    '/^$/',
    'level>=error',
    '"said x=1"',
    'café',
  ];
  const queries = await Promise.all(texts.map((text) => Query.compile(text, engines)));
  const lines = fc.array(
    fc.constantFrom(
      'hit',
      'h\x1b[1mi\x1b[0mt more',
      'miss',
      '',
      'x=1 more',
      'noise hit',
      'Error: miss',
      '  at hit (a.js:1:2)',
      '  at noise (a.js:1:2)',
      '  more',
      '{"x":1,"msg":"said"}',
      '{"msg":"caf\\u00e9"}',
    ),
    { minLength: 1, maxLength: 4 },
  );
  const action = fc.tuple(
    fc.constantFrom('append', 'prepend', 'step', 'step', 'restart'),
    fc.constantFrom('a', 'a', 'b'),
    lines,
  );

  const property = fc.property(
    fc.array(action, { maxLength: 60, size: 'max' }),
    fc.constantFrom(...queries),
    (actions, query) => {
      const buffer = new LineBuffer();
      const select = () =>
        new Selection(new Digests(buffer, pipeline, 0), { ...EVERYTHING, query });
      let selection = select();
      let [oldest, next] = [1000, 1000];
      for (const [kind, source, added] of actions) {
        if (kind === 'append')
          buffer.append(chunk((next += added.length) - added.length, source, added));
        else if (kind === 'prepend')
          buffer.insert([chunk((oldest -= added.length), source, added)]);
        else if (kind === 'step') selection.step();
        else selection = select();
      }

      const queue = new RecordQueue((origin) => pipeline.readingOf(origin));
      buffer.blocks.forEach((block) => queue.add(block));
      const shown = [];
      queue.drain('none', (block, _, record, place) => {
        if (place === 0) shown.push(pipeline.showFor(block)(record));
      });
      const linesIn = (records) => records.flatMap((each) => each?.text.lines ?? []).length;
      const wanted = shown.filter((each) => each && (query?.test(each) ?? true));
      expect(finish(selection).map(({ seq, level }) => [seq, level])).toEqual(
        wanted.map(({ record }) => [record.seq, record.level]),
      );
      expect(selection.lines).toBe(linesIn(wanted));
      expect(selection.hidden).toBe(buffer.lineCount - linesIn(shown));
    },
  );
  fc.assert(property, seeded(1000));
});

test('the counts of a selection forget what the buffer has had to drop', () => {
  const buffer = new LineBuffer(2500);
  const selection = new Selection(new Digests(buffer, pipeline, 0), EVERYTHING);
  for (let seq = 1; seq < 90; seq += 3) {
    buffer.append(chunk(seq, 'a', ['Error: no', '  at f (a.js:1:2)', 'noise']));
    selection.step();
    selection.forget(buffer.evict());
  }
  const { length } = buffer.blocks;
  expect(length).toBeLessThan(30);
  expect([finish(selection).length, selection.lines, selection.hidden]).toEqual([
    length,
    2 * length,
    length,
  ]);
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
    ['Traceback (most recent call last): +3 / ZeroDivisionError: x'],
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
    ['a.BException: x +3 / Caused by: c.D'],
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
    ['panic: x +4 / goroutine 1 [running]: / exit status 2'],
  ],
  [
    'a stack in a field',
    ['{"msg":"no","err":{"code":7,"stack":"Error: x\\n    at f (/a.js:1:2)"}}'],
    ['no err.code=7 +1 / Error: x'],
  ],
  ['prose', ['usage:', '  at least one file', 'f(x)'], ['usage: /   at least one file', 'f(x)']],
  ['a hidden first line', ['noise', '  at f (a.js:1:2)', 'next'], ['next']],
  ['a hidden frame', ['Error: x', '  at noise (a.js:1:2)', '  at g (a.js:1:2)'], ['Error: x +1']],
])('the rows of %s, written at once or line by line among other lines', (_name, lines, rows) => {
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
    const drawn = finish(selection).map(({ below, ...row }) =>
      [
        textOf(row) + (below?.folded ? ` +${below.folded}` : ''),
        ...(below?.lines.map(textOf) ?? []),
      ].join(' / '),
    );
    expect(drawn).toEqual(rows);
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
  ['db-1  | {"msg":"caf\\u00e9 \\u001b[1mopen\\u0007"}', 'db-1  | café open'],
  ['got {"a":"\\u00e9\\/\\""}', 'got {"a":"é/\\""}'],
  ['{"msg":"cut off', '{"msg":"cut off'],
  ['x=1 and some prose', 'x=1 and some prose'],
])('%s is shown as %s', (line, shown) => {
  expect(textOf(contentsOf([line], {}))).toBe(shown);
});

test('only http and https become links', () => {
  const { fragments } = contentOf(
    'see (http://localhost:\x1b[1m5173\x1b[0m/a). javascript:alert(1) file:///etc',
  );
  expect([...new Set(fragments.map(({ link }) => link))]).toEqual([
    undefined,
    'http://localhost:5173/a',
  ]);
});
