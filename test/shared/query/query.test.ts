import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { DiagnosticError } from '../../../shared/hcl/diagnostic.ts';
import { negated, quoteTerm, regexTerm } from '../../../shared/query/print.ts';
import { Query } from '../../../shared/query/query.ts';
import { RecordText } from '../../../shared/records/record-text.ts';
import { escapeRegex } from '../../../shared/regex/escape.ts';
import { seeded } from '../../support/fixtures.ts';

const line = (text: string, source = 'api', rank = 1, original = text) => ({
  origin: { source, stream: 'stdout' },
  rank,
  text: new RecordText(text.split('\n')),
  original: new RecordText(original.split('\n')),
});

const LINES = {
  get: line('GET /api/users?id=7 200 12ms'),
  json: line(
    '{"status":503,"user":{"id":7,"name":"Ann Lee"},"big":12345678901234567891,"service.name":"pay"}',
    'web',
    3,
  ),
  logfmt: line('level=warn msg="slow query" took=1200ms status=200', 'db', 2),
  cut: line('order placed', 'web-2', 1, 'order: {"status":201}'),
};

test.each([
  ['users get', 'get'],
  ['"slow query"', 'logfmt'],
  ['"query slow"', ''],
  ['-status -users', 'cut'],
  ['users OR order', 'get cut'],
  ['slow query OR placed', 'logfmt cut'],
  ['-(users OR order) AND 200', 'logfmt'],
  ['/\\d+ms$/', 'get'],
  ['/get \\/API/i', 'get'],
  ['/get/', ''],
  ['/api/users', 'get'],
  ['source:web', 'json'],
  ['source:web*,db', 'json logfmt cut'],
  ['-source:web* stream:stdout', 'get logfmt'],
  ['level>=warning', 'json logfmt'],
  ['level:error', 'json'],
  ['status>=500', 'json'],
  ['status!=200', 'json cut'],
  ['path=/api/users method=get duration<13', 'get'],
  ['duration>1s', 'logfmt'],
  ['status=201', 'cut'],
  ['took>1000', 'logfmt'],
  ['user.id=7', 'json'],
  ['id=7', 'get'],
  ['user.name="ann lee"', 'json'],
  ['service.name=pay', 'json'],
  ['big=12345678901234567891', 'json'],
  ['big=12345678901234567892', ''],
])('%s', async (text, names) => {
  const query = (await Query.compile(text, engines))!;
  expect(
    Object.keys(LINES)
      .filter((name) => query.test(LINES[name]))
      .join(' '),
  ).toBe(names);
});

test.each([
  ['"open', 'quote is not closed'],
  ['a OR', 'term is missing'],
  ['(a', 'parenthesis is not closed'],
  ['a -', 'Nothing follows'],
  ['status>=', 'Nothing follows "status>="'],
  ['level>=warnn', 'no level "warnn"'],
  ['/a(', 'regex is not closed'],
  ['/a(?=b)/', 'Lookahead'],
  ['('.repeat(5000), 'nests more than'],
])('the error in %.20s is named', async (text, message) => {
  await expect(Query.compile(text, engines)).rejects.toThrow(message);
});

test('hits are merged, and what is left out is no hit', async () => {
  const query = (await Query.compile('🚀a /a+b/ -c', engines))!;
  expect(query.ranges('🚀aab c ab')).toEqual([
    [0, 5],
    [8, 10],
  ]);
});

test('any text is a query or a diagnostic, and finds itself when quoted', async () => {
  const text = fc.string({
    unit: fc.constantFrom(...'ab -()"”\\/[]=<>:*🚀', 'OR', 'level'),
    minLength: 1,
  });
  const property = fc.asyncProperty(text, async (typed) => {
    await Query.compile(typed, engines).catch((error) =>
      expect(error).toBeInstanceOf(DiagnosticError),
    );
    for (const term of [quoteTerm(typed), regexTerm(escapeRegex(typed))]) {
      expect((await Query.compile(term, engines))!.ranges(typed)).toEqual([[0, typed.length]]);
    }
  });
  await fc.assert(property, seeded(500));
});

const PINO =
  '{"level":30,"reqId":"req-1","res":{"statusCode":200},"responseTime":9.6,"msg":"request completed"}';

test.each([
  ['"request completed reqId"', PINO, true],
  ['/completed reqId=req-\\d/', PINO, true],
  ['-"completed reqId"', PINO, false],
  ['status=200 duration<10', PINO, true],
  ['status=ok', '{"status":"ok","res":{"statusCode":200}}', true],
  ['status=200', '{"status":"ok","res":{"statusCode":200}}', false],
  ['code=500 tries=2', 'gave up (code=500, tries=2), sorry', true],
  ['attempt=3', 'retrying (attempt=3)', true],
  ['attempt>2 user=ann', 'retrying [attempt=3] for user=ann;', true],
  ['call="f(x)" ids="[1]"', 'slow call=f(x), ids=[1]', true],
  ['café', '{"event":"caf\\u00e9 opened"}', true],
  ['https://a.test/b', '{"url":"https:\\/\\/a.test\\/b"}', true],
  ['/^ +at f/', '{"msg":"no","err":{"stack":"Error: no\\n    at f (/a.js:1:2)"}}', true],
  ['KeyError load', 'Traceback (most recent call last):\n    load()\nKeyError: 1', true],
  ['KeyError -load', 'Traceback (most recent call last):\n    load()\nKeyError: 1', false],
  ['service=api-1 status>=500', 'api-1  | GET /boom 500 1 ms', true],
])('%s, on %j', async (text, record, isFound) => {
  expect((await Query.compile(text, engines))!.test(line(record))).toBe(isFound);
});

test.each([
  ['add a cart', ['add', 'a', 'cart']],
  ['ar', ['ar', 'ar']],
  ['ar OR add', ['add', 'ar', 'ar']],
  ['ar level:info', ['ar', 'ar']],
])('%s highlights %j', async (text, parts) => {
  const shown = 'add a large cart';
  const ranges = (await Query.compile(text, engines))!.ranges(shown);
  expect(ranges.map(([start, end]) => shown.slice(start, end))).toEqual(parts);
});

test('a negated query finds just what the query does not', async () => {
  const term = fc.constantFrom(
    'users',
    'a)',
    '-order',
    '"slow query"',
    '/\\d+ms$/',
    '/get/i',
    'source:web*',
    'level>=warning',
    'status!=200',
    'user.name="ann lee"',
    '(placed OR slow)',
  );
  const text = fc
    .array(fc.tuple(term, fc.constantFrom(' ', ' OR ')), { minLength: 1, maxLength: 4 })
    .map((terms) => terms.flat().slice(0, -1).join(''));
  const property = fc.asyncProperty(text, async (typed) => {
    const [query, opposite] = await Promise.all(
      [typed, negated(typed)].map((each) => Query.compile(each, engines)),
    );
    for (const record of Object.values(LINES))
      expect(opposite!.test(record)).toBe(!query!.test(record));
  });
  await fc.assert(property, seeded(200));
});

test.each([
  ['/^request/', true],
  ['/\\d$/', true],
  ['/id\\W7/', true],
  ['/completed\\s/', true],
  ['/\\d{2}/', true],
  ['/\\d{3}/', false],
])('%s is also tried on a record as it is shown: %s', async (text, isFound) => {
  const query = await Query.compile(text, engines);
  expect(query.test(line('{"level":30,"msg":"request completed","id":7}'))).toBe(isFound);
});
