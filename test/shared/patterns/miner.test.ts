import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Miner } from '../../../shared/patterns/miner.ts';
import { Pattern } from '../../../shared/regex/pattern.ts';
import { seeded } from '../../support/fixtures.ts';

function mine(lines: string[]) {
  const miner = new Miner();
  for (const line of lines) miner.add('a', line);
  return miner.top(20);
}

test('lines group into templates, noisiest first, with a readable regex', () => {
  const top = mine([
    'GET /health 200 1ms',
    ...[7, 81, 900].map((id) => `GET /users/${id} 200 ${id}ms`),
    'GET /users/3 500 9ms',
    'user ann logged in from the web',
    'user bob logged in from the web',
  ]);
  expect(top.map(({ count, label }) => `${count} ${label}`)).toEqual([
    '3 GET /users/<n> 200 <n>ms',
    '2 user <*> logged in from the web',
    '1 GET /health 200 <n>ms',
    '1 GET /users/<n> 500 <n>ms',
  ]);
  expect(top[0].regex).toBe('^GET /users/\\d+ 200 \\d+ms$');
});

test('records group by message and level, and read message first', () => {
  const record = (level: number, msg: string, city: string) =>
    JSON.stringify({ level, time: city.length, city, id: 'a1b2c3d4e5', msg });
  const top = mine([
    record(30, 'sent', 'Perth'),
    record(30, 'sent', 'Hobart'),
    record(50, 'sent', 'Perth'),
    record(30, 'lost', 'Perth'),
  ]);
  expect(top.map(({ count, label }) => `${count} ${label}`)).toEqual([
    '2 sent city=<*> id=<id>',
    '1 sent city=Perth id=<id>',
    '1 lost city=Perth id=<id>',
  ]);
});

test("a template's regex matches every line that it has taken in", async () => {
  const regex = await engines.regex();
  const word = fc.constantFrom(
    'get',
    'put',
    '/a/1',
    '/a/b',
    '7',
    '1.5',
    'v1.2.3-rc4',
    '200',
    'deadbeef01',
    'k=v',
    'k=9',
    '"k":',
    '[x]',
    '(',
    '$^*',
    '🚀',
    '',
    'x'.repeat(400),
  );
  const line = fc
    .array(fc.tuple(word, fc.constantFrom(' ', ' ', ' ', '  ', '\t')), {
      minLength: 4,
      maxLength: 5,
    })
    .map((words) => `a b c d e f g ${words.flat().join('')}`);
  const property = fc.property(fc.array(line, { minLength: 40, maxLength: 40 }), (lines) => {
    const miner = new Miner();
    const templates = lines.map((text) => miner.add('a', text)!);
    expect(
      lines.filter((text, index) => !new Pattern(regex, templates[index].regex).test(text)),
    ).toEqual([]);
  });
  fc.assert(property, seeded(40));
});
