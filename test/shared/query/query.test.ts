import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { DiagnosticError } from '../../../shared/hcl/diagnostic.ts';
import { quoteTerm, regexTerm } from '../../../shared/query/print.ts';
import { Query } from '../../../shared/query/query.ts';
import { escapeRegex } from '../../../shared/regex/escape.ts';
import { seeded } from '../../support/fixtures.ts';

const line = (text: string, source = 'api', rank = 1, original = text) => ({
  source,
  stream: 'stdout',
  rank,
  text,
  original: () => original,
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
