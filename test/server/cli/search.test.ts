import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { writeHistory } from '../../support/history.ts';
import { messagesIn, type Sandbox } from '../../support/sandbox.ts';

const HOUR = 3_600_000;

/** 3,000 numbered lines in many small files, so that a search takes many ranges. */
function numbered(sandbox: Sandbox, special: Record<number, string[]> = {}) {
  const parts = Array.from({ length: 3000 }, (_, index) => ({
    lines: special[index + 1] ?? [`line ${index + 1}`],
  }));
  writeHistory(sandbox.path('.jaffle/history'), parts, 2000);
  return async (...args: string[]) => (await sandbox.run(['logs', ...args])).stdout;
}

test('--context prints whole records round each match, across ranges, with -- between stretches', async ({
  sandbox,
}) => {
  const logs = numbered(sandbox, {
    1: ['hit a'],
    1500: ['hit b'],
    1504: ['hit c'],
    1505: ['Error: x', '    at f (a.js:1:2)'],
    3000: ['hit d'],
  });
  const shown = async (...args: string[]) =>
    (await logs('--query', 'hit', ...args))
      .trimEnd()
      .replace(/^\S+ api {2}. {2}/gm, '')
      .split('\n');
  expect(await shown('--context', '1')).toEqual([
    ...['hit a', 'line 2', '--', 'line 1499', 'hit b', 'line 1501', '--'],
    ...['line 1503', 'hit c', 'Error: x', '    at f (a.js:1:2)', '--', 'line 2999', 'hit d'],
  ]);
  expect(await shown('--context', '2', '-n', '1')).toEqual(['line 2998', 'line 2999', 'hit d']);
  const wide = await sandbox.lines('--query', 'hit', '--context', '300');
  const run = (first: number, last: number) =>
    Array.from({ length: last - first + 1 }, (_, index) => first + index);
  expect(wide.map(({ seq }) => seq)).toEqual([
    ...run(1, 301),
    ...run(1200, 1805),
    ...run(2701, 3001),
  ]);
});

test('--after, -n and --count agree with the whole log', async ({ sandbox }) => {
  const logs = numbered(sandbox, { 7: ['Error: x', '    at f (a.js:1:2)'] });
  expect((await sandbox.lines()).map(({ seq }) => seq)).toEqual(
    Array.from({ length: 3001 }, (_, index) => index + 1),
  );
  expect(messagesIn(await logs('--after', '2999'))).toEqual(['line 2999', 'line 3000']);
  expect(await sandbox.lines('--after', '7', '--query', 'level:error')).toMatchObject([
    { seq: 8, record: 7 },
  ]);
  expect(messagesIn(await logs('-n', '2', '--query', '/^line 1.$/'))).toEqual([
    'line 18',
    'line 19',
  ]);
  expect(await logs('--count')).toBe('3000\n');
  expect(await logs('--count', '--json', '--query', '/00$/')).toBe('{"count":30}\n');
  expect((await sandbox.run(['logs', '--after', '9000'])).stderr).toContain(
    'The present cursor is 3001@',
  );
});

test('--since and --until go by when lines were written, and the date stands where the day changes', async ({
  sandbox,
}) => {
  const [first, second] = [Date.UTC(2020, 1, 28, 23, 59), Date.UTC(2020, 1, 29, 0, 1)];
  writeHistory(sandbox.path('.jaffle/history'), [
    { time: first, lines: ['friday'] },
    { time: second, lines: ['saturday'] },
    { time: Date.now() - 2 * HOUR, lines: ['earlier'] },
    { lines: ['just now'] },
  ]);
  const logs = (...args: string[]) => sandbox.run(['logs', ...args], { env: { TZ: 'UTC' } });
  expect(messagesIn((await logs('--since', '1h')).stdout)).toEqual(['just now']);
  expect(
    messagesIn((await logs('--query', 'friday OR earlier since:3h', '--until', '1h')).stdout),
  ).toEqual(['friday', 'earlier']);
  expect((await logs('--until', '2020-02-29')).stdout).toBe(
    '23:59:00.000 api  I  friday\n── 2020-02-29 Saturday ──\n00:01:00.000 api  I  saturday\n',
  );
  expect((await logs('--until', '2020-02-28', '--pretty')).stdout).toMatch(
    /^── 2020-02-28 Friday ──\n/,
  );
  expect(await sandbox.output()).toHaveLength(4);
  expect(await logs('--since', 'noon')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--since: "noon" is not a time'),
  });
});

test("--since restart has each source's last run, running or not", async ({ sandbox }) => {
  sandbox.config(
    ['a', 'b']
      .map(
        (name) =>
          `job "${name}" { command = "echo . >> ${name}; echo ${name} $(wc -l < ${name})" }`,
      )
      .join('\n') + '\nprocess "p" { command = "true", depends_on = ["a", "b"] }',
  );
  await sandbox.runToEnd();
  const server = await sandbox.start();
  await server.reaches('p', 'succeeded');
  await sandbox.run(['restart', 'a', '--wait']);
  expect(await sandbox.output('--since', 'restart')).toEqual(['b 2', 'a 3']);
  expect(await sandbox.output('--since', 'restart', '--url', server.link)).toEqual(['b 2', 'a 3']);
  await server.stop();
  expect(await sandbox.output('--since', 'restart')).toEqual(['b 2', 'a 3']);
});

test('--count-by and --patterns sum up what a query finds', async ({ sandbox }) => {
  const request = (index: number) =>
    JSON.stringify({
      msg: `order ${index} paid`,
      res: { statusCode: index % 10 ? 200 : 500 },
      ms: index,
      note: '\x1b[2J',
    });
  const logs = numbered(
    sandbox,
    Object.fromEntries(
      Array.from({ length: 100 }, (_, index) => [30 * index + 1, [request(index + 1)]]),
    ),
  );
  expect(await logs('--count-by', 'status')).toMatch(
    /^COUNT +SHARE +status\n90 +90.0% +200\n10 +10.0% +500\n\n100 records/,
  );
  expect(JSON.parse(await logs('--count-by', 'ms', '--json'))).toMatchObject({
    field: 'ms',
    records: 100,
    median: 50,
    p95: 95,
    max: 100,
  });
  expect(
    JSON.parse(await logs('--count-by', 'source', '--json', '--query', 'status=500')).values,
  ).toEqual([{ value: 'api', count: 10 }]);
  const notes = await logs('--count-by', 'note');
  expect(notes).toContain('100 records');
  expect(notes).not.toContain('\x1b');
  expect(await logs('--patterns')).toMatch(
    /^COUNT +SOURCE +LEVEL +PATTERN\n2900 +api +info +line <n>\n90 +api +info +order <n> paid/,
  );
  const [, { query }] = JSON.parse(await logs('--patterns', '--json'));
  expect(await logs('--count', '--query', query)).toBe('90\n');
  for (const args of [
    ['--count-by', 'stauts'],
    ['--query', 'stauts=500'],
  ])
    expect((await sandbox.run(['logs', ...args])).stderr).toContain('Did you mean "status"?');
});

test('-f prints each line once, where stored lines end and new ones begin', async ({ sandbox }) => {
  sandbox.config(
    `process "a" { command = "echo 'Error: boom'; read _; echo other; echo 'Error: last'; sleep 600" }`,
  );
  const server = await sandbox.start();
  await server.printed('boom');
  const follower = sandbox.spawn(['logs', '-f', '--query', 'level:error']);
  await follower.printed('boom');
  await server.request('/api/sources/a/input', { method: 'POST', body: '\n' });
  await follower.printed('last');
  expect(messagesIn(follower.stdout)).toEqual(['Error: boom', 'Error: last']);
});
