import { expect, test } from 'vitest';
import { MAX_PATTERNS, Miner } from '../../../shared/patterns/miner.ts';
import { mine, recordOf } from './mining.ts';

const topOf = (lines: string[]) => mine(lines.map(recordOf)).top;
const labelsOf = (lines: string[]) => topOf(lines).map(({ count, label }) => `${count} ${label}`);
const queriesOf = (lines: string[]) => topOf(lines).map(({ query }) => query);

test('records group into patterns, noisiest first', () => {
  expect(
    labelsOf([
      'GET /health 200 1ms',
      ...[7, 81, 900].map((id) => `GET /users/${id} 200 ${id}ms`),
      'GET /users/3 404 9ms',
      'user ann logged in from the web',
      'user bob logged in from the web',
    ]),
  ).toEqual([
    '3 GET /users/<n> 2xx',
    '2 user <*> logged in from the web',
    '1 GET /health 2xx',
    '1 GET /users/<n> 4xx',
  ]);
});

test('an id is one hole, also after an underscore', () => {
  expect(labelsOf(['it violates UQ_c10a44a29ef231 again'])).toEqual([
    '1 it violates UQ_<id> again',
  ]);
});

test('JSON groups by its message, its level and its request', () => {
  const record = (level: number, msg: string, more: object) =>
    JSON.stringify({ level, msg, ...more });
  const request = (url: string, statusCode: number) =>
    record(30, 'done', { req: { method: 'GET', url }, res: { statusCode } });
  expect(
    labelsOf([
      record(30, 'sent', { city: 'Perth' }),
      record(30, 'sent', { town: 'Hobart', id: 7 }),
      record(50, 'sent', { city: 'Perth' }),
      request('/health', 200),
      request('/health?deep=1', 204),
      request('/health', 404),
      request('/users', 200),
    ]),
  ).toEqual([
    '2 sent',
    '2 done GET /health 2xx',
    '1 sent',
    '1 done GET /health 4xx',
    '1 done GET /users 2xx',
  ]);
});

test.each([
  ['payment 7 was accepted', 'payment 8 was declined'],
  ['session opened for user ann today', 'session closed for user ann today'],
  ['charge 7 ended with result=accepted', 'charge 8 ended with result=declined'],
  ['the upstream answered with status 200', 'the upstream answered with status 404'],
  ['order.created: by the shop', 'order.deleted: by the shop'],
  ['[ OK ] mount the disk', '[SKIPPED] mount the disk'],
  ['<-- GET /health', '<-- GET /users'],
  ['POST /api/auth/login 200', 'POST /api/auth/logout 200'],
  ['INFO job 7 has ended', 'ERROR job 8 has ended'],
])('"%s" and "%s" are two patterns', (...lines) => {
  expect(topOf(lines)).toHaveLength(2);
});

test('messages of different lengths are one pattern where only their values differ', () => {
  expect(labelsOf(['copy to 10.0.0.1 now', 'copy to 10.0.0.2 10.0.0.3 now'])).toEqual([
    '2 copy to <*> now',
  ]);
});

test('an exception is grouped by what it says', () => {
  const trace = (file: string, says: string) =>
    `Traceback (most recent call last):\n  File "${file}", line 3, in run\n    go()\n${says}`;
  expect(
    labelsOf([
      trace('a.py', "KeyError: 'user'"),
      trace('b.py', "KeyError: 'user'"),
      trace('a.py', "KeyError: 'price'"),
    ]),
  ).toEqual(["2 KeyError: 'user'", "1 KeyError: 'price'"]);
});

test('when patterns turn out to be one, the oldest keeps its id and the others keep theirs', () => {
  const miner = new Miner();
  const add = (line: string) => miner.add(recordOf(line));
  const ids = () => miner.top(9).map(({ id, label }) => `${id} ${label}`);
  ['mail for ann is here', 'mail for bob is here', 'tick'].forEach(add);
  expect(ids()).toEqual(['0 mail for ann is here', '1 mail for bob is here', '2 tick']);
  add('mail for eve is here');
  expect(ids()).toEqual(['0 mail for <*> is here', '2 tick']);
});

test('a query has phrases, and a regex only where they would find another pattern', () => {
  expect(queriesOf(['2026-01-02 10:00:00,123 - shop - INFO - payment 7 was accepted'])).toEqual([
    'level:info "payment" "was accepted"',
  ]);
  expect(queriesOf(['GET /health 200 1ms', 'warming up'])).toEqual([
    'level:info method=GET path=/health status>=200 status<300',
    'level:info "warming up" -status>=100',
  ]);
  expect(queriesOf(['connected', 'disconnected'])).toEqual([
    'level:info /\\bconnected$/',
    'level:info "disconnected"',
  ]);
});

test('a log in which no two records are alike fills the miner, and known patterns still count', () => {
  const miner = new Miner();
  const word = (index: number) => index.toString().replace(/\d/g, (digit) => 'ghjklnpqrv'[+digit]);
  for (let index = 0; index < MAX_PATTERNS + 10; index++) miner.add(recordOf(`x${word(index)}`));
  expect(miner.top(Infinity)).toHaveLength(MAX_PATTERNS);
  expect(miner.add(recordOf('something new'))).toBeUndefined();
  expect(miner.add(recordOf(`x${word(0)}`))?.count).toBe(2);
});
