import { expect } from 'vitest';
import { evaluated, loadError, test, valueIn } from '../../support/fixtures.ts';

const TOO_SLOW = 'takes more than 0.5 s to work out';

test.for([
  '[for n in range(1e6) : bcrypt("x", 12)]',
  '[for n in range(1e6) : n > 5000 ? bcrypt("x") : ""]',
  'try(jq("last(repeat(1))", "1"), "")',
  'yamldecode("- a\\n" * 2e6)',
  "templatestring('${a}' * 3e6, { a = 1 })",
])('%s is ended', async (expression, { sandbox }) => {
  expect((await valueIn(sandbox, expression)).message).toContain(TOO_SLOW);
});

test('the copies of a block share the time, and the error is at the slow call', async ({
  sandbox,
}) => {
  sandbox.config('job "j" {\ncount = 1000\ncommand = "a ${bcrypt("x")}"\n}');
  const message = await loadError(sandbox);
  expect(message).toContain(`jaffle.hcl:3:16: error: This ${TOO_SLOW}`);
  expect(message.match(/error:/g)).toHaveLength(1);
});

test('the error is at the loop, and not at the step that came last', async ({ sandbox }) => {
  sandbox.config('locals {\na = [for n in range(1e6) : n if can(regex("a${n}", "b"))]\n}');
  expect(await loadError(sandbox)).toMatch(/^jaffle.hcl:2:5: error: This takes more than/);
});

test('a value from outside is ended too', async ({ sandbox }) => {
  sandbox.config('variable "v" { type = list(string) }');
  const variables = { v: '[jq("last(repeat(1))", "1")]' };
  expect(await loadError(sandbox, { variables })).toContain(TOO_SLOW);
});

test('a loop of commands is ended, and its error says so', async ({ sandbox }) => {
  const { message } = await valueIn(sandbox, '[for n in range(1e5) : exec("echo ${n}")]');
  expect(message).toContain('This loop runs more than about 100 commands');
});

test('a query that runs out of memory gives its error, and prints nothing else', async ({
  sandbox,
}) => {
  const { stderr } = await sandbox.run(['eval', 'jq(\'"a" * 1e9\', "1")']);
  expect(stderr).toMatch(/^expression:1:1: error: jq: the query ran out of memory/);
});

test('a large file has the time that decoding it takes, once', async ({ sandbox }) => {
  const entry = (n: number) => `- name: package-${n}\n  needs: [a, b, { c: ${n} }]\n`;
  sandbox.write({ 'lock.yaml': Array.from({ length: 15_000 }, (_, n) => entry(n)).join('') });
  const last = '[for n in [1, 2] : yamldecode(file("lock.yaml"))[-n].name]';
  expect(await valueIn(sandbox, last)).toEqual(['package-14999', 'package-14998']);
});

test('waiting for commands in a loop does not use up the time', async ({ sandbox }) => {
  sandbox.config('locals { a = [for n in range(3) : exec("sleep 0.3; printf ${n}")] }');
  expect((await evaluated(sandbox)).locals.a).toEqual(['0', '1', '2']);
});

test('a running project goes on after an endless query, and reloads with jq again', async ({
  sandbox,
}) => {
  const config = (query: string) =>
    sandbox.config(`process "p" { command = "echo got \${jqr("${query}", "1")}; sleep 600" }`);
  config('. + 1');
  const server = await sandbox.start();
  await server.printed('got 2');
  config('last(repeat(1))');
  await server.printed(TOO_SLOW);
  config('. + 2');
  await server.printed('got 3');
  expect(await sandbox.output()).toEqual(['got 2', 'got 3']);
});

test('time that the machine gives to others does not count', async ({ sandbox }) => {
  // The command stops Jaffle for longer than the limit, in the middle of the hash that follows.
  const starve = 'sleep 0.02; kill -STOP $PPID; sleep 0.7; kill -CONT $PPID';
  sandbox.config(`locals {
    a = [bcrypt("", 4), exec("(${starve}) >/dev/null 2>&1 &")]
    b = substr(bcrypt(local.a[1], 10), 0, 7)
  }`);
  const { stdout, stderr } = await sandbox.run(['eval', 'local.b']);
  expect(stdout + stderr).toBe('"$2b$10$"\n');
});
