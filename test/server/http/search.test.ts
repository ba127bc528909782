import { expect } from 'vitest';
import { Client } from '../../../shared/feed/client.ts';
import { test } from '../../support/fixtures.ts';
import { writeHistory } from '../../support/history.ts';

const SECRET = 'correct-horse-battery';

async function found(client: Client, words: string[]) {
  const { ranges } = await client.searchPlan();
  const texts: string[] = [];
  for (const range of ranges) {
    for await (const events of client.search(range, [
      { name: 'api', words, isInHouse: false, hidesRequests: false },
    ]))
      texts.push(...events.map(({ data }) => data.text));
  }
  return texts;
}

test("a viewer's search cannot tell a right guess at a secret from a wrong one", async ({
  sandbox,
}) => {
  const key = [
    '-----BEGIN PRIVATE KEY-----',
    `MIIEvQ${'guessable1'.repeat(5)}`,
    'AbCdshorttail==',
    '-----END PRIVATE KEY-----',
  ];
  const lines = [
    `password is ${SECRET}`,
    `again \x1b[1mcorrect\x1b[0m-horse-battery`,
    `ghp_${'a1B2'.repeat(9)}`,
    ...key,
  ];
  writeHistory(
    sandbox.path('.jaffle/history'),
    lines.map((line) => ({ lines: [line] })),
  );
  sandbox.config(`process "api" {\n command = "true"\n env { DB_PASSWORD = "${SECRET}" }\n}`);
  const server = await sandbox.start();
  const [owner, viewer] = [new Client(server), new Client({ url: server.url })];
  for (const guess of ['correct-h', 'horse', 'ghp_a1B2a', 'guessable', 'shorttail']) {
    expect((await found(owner, [guess])).join(), guess).toContain(guess);
    expect(await found(viewer, [guess]), guess).toEqual([]);
  }
  const shown = (await found(viewer, ['password', 'redacted'])).join('\n');
  expect(shown).toContain('password is [redacted]');
  expect(shown).not.toMatch(/horse|a1B2|guessable|shorttail/);
});

test('a search sees lines that were written since the last one', async ({ sandbox }) => {
  const server = await sandbox
    .config('process "api" { command = "echo needle 1; read _; echo needle 2" }')
    .start();
  await server.printed('needle 1');
  const client = new Client(server);
  expect(await found(client, ['needle'])).toEqual(['needle 1']);
  await client.input('api', '\n');
  await server.printed('needle 2');
  expect(await found(client, ['needle'])).toEqual(['needle 1', 'needle 2']);
});

test('a request that is malformed or too large is refused, and says why', async ({ sandbox }) => {
  writeHistory(
    sandbox.path('.jaffle/history'),
    Array.from({ length: 40 }, () => ({ lines: ['x'] })),
    1,
  );
  const server = await sandbox.config('process "api" { command = "true" }').start();
  const ask = async (body: unknown) => {
    const response = await server.request('/api/search', {
      method: 'POST',
      body: JSON.stringify(body),
    });
    return [response.status, response.ok ? '' : (await response.json()).error];
  };
  expect(await ask({ from: 1, to: 8, narrowing: [{ name: 'api', words: ['(a+)+['] }] })).toEqual([
    200,
    '',
  ]);
  expect(await ask({ from: 1, to: 40, narrowing: [] })).toEqual([
    413,
    expect.stringContaining('too long'),
  ]);
  for (const narrowing of [
    'x',
    [{ name: 'api', words: Array(65).fill('a') }],
    [{ name: 'api' }, { name: 'api' }],
  ])
    expect(await ask({ from: 1, to: 2, narrowing })).toEqual([
      400,
      expect.stringContaining('The body must be'),
    ]);
});
