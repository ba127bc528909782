import { describe, expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { rankOf } from '../../../shared/log/level.ts';
import { Query } from '../../../shared/query/query.ts';
import { RecordText } from '../../../shared/records/record-text.ts';
import { EXAMPLES, recordsOf, STDOUT } from '../../support/records.ts';

describe.each([
  ['alone', ''],
  ["behind Compose's prefix", 'web-1  | '],
])('%s', (_, prefix) => {
  test.each(EXAMPLES)('$name', async ({ records }) => {
    const expected = records.map(({ level, lines }) => ({
      level,
      lines: lines.map((line) => prefix + line),
    }));
    const read = recordsOf(
      expected.flatMap(({ lines }) => lines),
      { plainLevel: undefined },
    );
    expect(read.map(({ level, lines }) => ({ level, lines }))).toEqual(expected);

    for (const [index, { query }] of records.entries()) {
      if (!query) continue;
      const text = new RecordText(read[index].lines);
      const record = { origin: STDOUT, rank: rankOf(read[index].level), text, original: text };
      expect((await Query.compile(query, engines))!.test(record), query).toBe(true);
    }
  });
});

test.each([
  ['[00:00:23.045] INFO (42): request done', 'request done'],
  ['2026-01-05 10:00:00,123 - shop - ERROR - payment 8 was declined', 'payment 8 was declined'],
  ['2026-01-05 10:00:00.123 UTC [61] LOG:  checkpoint starting', 'checkpoint starting'],
  ['Jan  5 10:00:00 devbox sshd[920]: Accepted key', 'Accepted key'],
  ['api-1  | {"level":30,"msg":"caf\\u00e9"}', 'café'],
  ['warn: Shop.Db[0]\n      slow query', 'slow query'],
  [
    'Traceback (most recent call last):\n  File "a.py", line 1\n    f()\nKeyError: 1',
    'KeyError: 1',
  ],
  ['/app/a.js:1\nf();\n^\n\nTypeError: no\n    at /app/a.js:1:1', 'TypeError: no'],
])('the message of %j', (text, message) => {
  expect(new RecordText(text.split('\n')).message).toBe(message);
});

test('an error has its causes and frames, also from within a field', () => {
  const stack =
    'Error: db down\n    at f (/app/a.js:2:9)\ncaused by: TypeError: bad\n    at /app/b.js:3:1';
  const expected = [
    { type: 'Error', frames: [{ name: 'f', file: '/app/a.js', line: 2, column: 9 }] },
    { type: 'TypeError', heading: 'TypeError: bad', frames: [{ file: '/app/b.js', line: 3 }] },
  ];
  for (const lines of [stack.split('\n'), [JSON.stringify({ msg: 'no', err: { stack } })]])
    expect(new RecordText(lines).error?.exceptions).toMatchObject(expected);
});
