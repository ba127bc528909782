import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Query } from '../../../shared/query/query.ts';
import type { Searchable } from '../../../shared/query/searchable.ts';
import { RecordText } from '../../../shared/records/record-text.ts';
import { Pattern } from '../../../shared/regex/pattern.ts';
import { seeded } from '../../support/fixtures.ts';
import { mine, recordOf } from './mining.ts';
import { PREFIXES, seededLog } from './seeded-logs.ts';
import { HELD_OUT, TUNING } from './templates.ts';

const word = fc.constantFrom(
  ...'ann bob eve max user for accepted declined /a/1 /a/b 7 1.5 v1.2-rc4 1234567 deadbeef01'.split(
    ' ',
  ),
  ...'k=v k=9 "k": [x] ( $^* 🚀 🚁 é "a" ” \\ C:\\tmp OR - Mon 5ms <b>'.split(' '),
  '',
  '\t',
  'x'.repeat(400),
);
const message = fc
  .tuple(fc.constantFrom('', 'job sent to ', 'job sent to user '), fc.array(word, { maxLength: 3 }))
  .map(([start, words]) => start + words.join(' '));

const parts = fc.record({
  text: message,
  level: fc.constantFrom('INFO', 'INFO', 'WARN', 'ERROR'),
  status: fc.constantFrom(200, 201, 304, 404, 500, 1000),
  path: fc.constantFrom('/', '/health', '/users/7', '/users/ann', '/users/8/cart?a=1', '/é'),
});

/** PHP escapes slashes and all that is not ASCII. */
const escaped = (json: string) =>
  json.replace(/\/|[^ -~]/g, (found) =>
    found === '/' ? '\\/' : `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const line = parts.chain(({ text, level, status, path }) =>
  fc.constantFrom(
    text,
    `2026-01-02 10:00:00 ${level} ${text}`,
    `web-1  | ${level}: ${text} status=${status}`,
    `GET ${path} ${status} 3ms ${text}`,
    `10.0.0.1 - ann [02/Jan/2026:10:00:00 +0000] "POST ${path} HTTP/1.1" ${status} 12`,
    `level=${level} msg=${JSON.stringify(text)} n=1`,
    JSON.stringify({ level, msg: text }),
    JSON.stringify({ level, msg: `${text}\nmore`, status }),
    escaped(JSON.stringify({ level, msg: text, method: 'GET', url: path, status })),
    `TypeError: ${text}\n    at run (/srv/a.js:1:2)`,
  ),
);

function kindOf({ rank, original }: Searchable): string {
  const status = parseFloat(original.field('status') ?? '');
  return `${rank} ${status >= 100 ? Math.min(6, Math.floor(status / 100)) : 'none'}`;
}

async function checkQueries(records: Searchable[]) {
  const { top, patterns } = mine(records);
  const kinds = records.map(kindOf);
  for (const pattern of top) {
    const query = (await Query.compile(pattern.query, engines))!;
    const kind = kinds[patterns.indexOf(pattern)];
    const wrong = records.filter((record, index) =>
      patterns[index] === pattern
        ? !query.test(record) || kinds[index] !== kind
        : kinds[index] !== kind && query.test(record),
    );
    expect(
      wrong.map(({ text }) => text.lines),
      pattern.query,
    ).toEqual([]);
  }
}

async function checkRegexes(records: Searchable[]) {
  const regex = await engines.regex();
  const { top, patterns } = mine(records);
  for (const pattern of top) {
    const compiled = new Pattern(regex, pattern.regex);
    const missed = records.filter(
      ({ text }, index) =>
        patterns[index] === pattern && !text.lines.some((each) => compiled.test(each)),
    );
    expect(
      missed.map(({ text }) => text.lines),
      pattern.regex,
    ).toEqual([]);
  }
}

const log = fc.array(line.map(recordOf), { minLength: 50, maxLength: 50 });

test("a pattern's query finds all its records, and none of another level or class of status", () =>
  fc.assert(fc.asyncProperty(log, checkQueries), { ...seeded(40), endOnFailure: true }));

test("a pattern's regex matches a line of each of its records, as that is written", () =>
  fc.assert(fc.asyncProperty(log, checkRegexes), { ...seeded(40), endOnFailure: true }));

test.each(Object.entries(PREFIXES))('both hold behind the prefix %s', async (_, prefix) => {
  const lines = seededLog([...TUNING, ...HELD_OUT], prefix, 1, 200);
  const records = lines.map((each) => recordOf(each.line));
  await checkQueries(records);
  await checkRegexes(records);
});

test('a status that a rule has cut from a record still keeps it apart', async () => {
  const records = [200, 404].map((status) => ({
    ...recordOf(JSON.stringify({ msg: 'done', status })),
    text: new RecordText(['done']),
  }));
  expect(mine(records).top).toHaveLength(2);
  await checkQueries(records);
});
