import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { checkQuery } from '../../../shared/query/check.ts';
import { Query } from '../../../shared/query/query.ts';
import { momentOf } from '../../../shared/query/time.ts';

const local = (text: string) => new Date(text).getTime();
const NOW = local('2026-03-02T10:45:00');

test.each([
  ['since', '5m', '2026-03-02T10:40:00'],
  ['since', '1h30m', '2026-03-02T09:15:00'],
  ['until', '1.5s', '2026-03-02T10:44:58.500'],
  ['since', '10:30', '2026-03-02T10:30:00'],
  ['since', '9:05:07.250', '2026-03-02T09:05:07.250'],
  ['since', '23:00', '2026-03-01T23:00:00'],
  ['until', '11:00', '2026-03-02T11:00:00'],
  ['since', 'Yesterday', '2026-03-01T00:00:00'],
  ['until', 'yesterday', '2026-03-01T23:59:59.999'],
  ['since', '2026-02-28', '2026-02-28T00:00:00'],
  ['until', '2026-02-28', '2026-02-28T23:59:59.999'],
  ['since', '2026-02-28 7:00', '2026-02-28T07:00:00'],
  ['since', '2026-02-28T07:00:01.120Z', '2026-02-28T07:00:01.120Z'],
  ['since', '2026-02-28T07:00+0530', '2026-02-28T01:30:00Z'],
] as const)('%s:%s is %s', (edge, text, moment) => {
  expect(momentOf(edge, text, NOW)).toBe(local(moment));
});

test.each(['5', '5x', 'm', '25:00', '10:60', '2026-02-30', '2026-13-01', '""'])(
  'since:%s is refused',
  async (text) => {
    await expect(Query.compile(`since:${text}`, engines)).rejects.toThrow('is not a time');
  },
);

test('until: with a time of day comes after since:, also across midnight', async () => {
  const query = await Query.compile('since:23:00 until:23:30', engines, [], NOW);
  const finds = (time: string) => query!.test({ origin: { source: 'a', time: local(time) } });
  expect(
    ['01T22:59', '01T23:10', '01T23:31', '02T10:00'].map((time) => finds(`2026-03-${time}`)),
  ).toEqual([false, true, false, false]);
});

test("since:restart goes by each source's own last start", async () => {
  const query = await Query.compile('since:restart', engines, [
    { name: 'a', runStart: 10 },
    { name: 'b', runStart: 50 },
  ]);
  const finds = (source: string, seq: number) => query!.test({ origin: { source, seq } });
  expect([finds('a', 10), finds('a', 11), finds('b', 11), finds('gone', 99)]).toEqual([
    false,
    true,
    false,
    false,
  ]);
});

test('a rule cannot depend on the time', async () => {
  const regex = await engines.regex();
  expect(() => checkQuery('health since:5m', regex)).toThrow('A rule cannot use since:');
});
