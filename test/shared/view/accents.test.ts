import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Query } from '../../../shared/query/query.ts';
import { contentsOf } from '../../../shared/view/rows/record-contents.ts';

const time = Date.UTC(2026, 0, 2, 10, 20, 30, 400);
const UUID = '58b638c9-85d9-4a1e-8c1c-66d891aa01ff';

const rowOf = (lines: string[], options = {}) =>
  contentsOf(lines, { plain: false, isOpen: false, time, ...options });
const drawn = ({ fragments }) => fragments.map(({ text, drawnAs }) => drawnAs ?? text).join('');
const textOf = ({ fragments }) => fragments.map(({ text }) => text).join('');

test.each([
  [`done id=${UUID}`, 'done id=58b638c9…'],
  ['job 01ARZ3NDEKTSV4RRFFQ69G5FAV', 'job …Q69G5FAV'],
  ['done responseTime=12.3756 price=12.3756', 'done responseTime=12.4 price=12.3756'],
  ['done in 199.98761ms', 'done in 200ms'],
  ['done in 9.\x1b[1m99\x1b[0m987 ms', 'done in 10.0 ms'],
  ['[10:20:30.399] INFO (1): up', 'INFO (1): up'],
  ['2026-01-02 10:20:29,123 - app - up', 'app - up'],
  ['::1 - - [02/Jan/2026:10:20:30 +0000] "GET / HTTP/1.1" 200', '::1 - - "GET / HTTP/1.1" 200'],
  ['[Nest] 7  - 01/02/2026, 10:20:30 AM     LOG [App] up', '[Nest] LOG [App] up'],
  ['10:20:31 is a little ahead', 'is a little ahead'],
  ['10:21:30 is another time', '10:21:30 is another time'],
  ['10:20:30', '10:20:30'],
  [
    'in req={"method":"GET","url":"/a","host":"b","headers":{"id":1}} n=1',
    'in req={"method":"GET","url":"/a",…} n=1',
  ],
  [`http://a.test/${UUID}`, `http://a.test/${UUID}`],
])('%s is drawn as %s, and keeps its text', (line, expected) => {
  expect(drawn(rowOf([line]))).toBe(expected);
  expect(textOf(rowOf([line]))).toBe(drawn(rowOf([line], { plain: true })));
});

test("a record's later lines lose their repeated time too", () => {
  const row = rowOf(['10:20:30 [7] ERROR:  no such table', '10:20:30 [7] STATEMENT:  select 1']);
  expect(row.below.lines.map(drawn)).toEqual(['[7] STATEMENT:  select 1']);
});

test('what a search finds is never shortened away', async () => {
  const query = await Query.compile('66d891', engines);
  expect(drawn(rowOf([UUID], { query }))).toBe(UUID);
});

test('a status has the tone of its class', () => {
  const { fragments } = rowOf(['{"msg":"a","status":404,"res":{"statusCode":503},"count":500}']);
  expect(fragments.filter(({ tone }) => tone).map(({ text, tone }) => [text, tone])).toEqual([
    ['404', 'warn'],
    ['503', 'bad'],
  ]);
});

test('a line with very many ids loses none of its text', () => {
  const line = 'id=1 '.repeat(390);
  expect(textOf(rowOf([line]))).toBe(line);
});

test("the line that says what went wrong stands out from Node's preamble", () => {
  const row = rowOf([
    'node:internal/modules/cjs/loader:1210',
    '  throw err;',
    '  ^',
    '',
    "Error: Cannot find module 'x'",
    '    at load (/app/a.js:1:2)',
  ]);
  expect([row, ...row.below!.lines].map(({ part }) => part)).toEqual([
    'preamble',
    'preamble',
    'preamble',
    'heading',
  ]);
});
