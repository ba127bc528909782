import { expect } from 'vitest';
import { Commands } from '../../../server/config/functions/commands.ts';
import { evaluated, isAlive, loadError, test, valueIn } from '../../support/fixtures.ts';

const tooSlow = (seconds: number) => `takes more than ${seconds} s to work out`;

test('forty services, each with a template and two jq queries, load', async ({ sandbox }) => {
  sandbox.write({ 'args.tpl': '%{ for flag in flags }--${flag} %{ endfor }${name}' }).config(`
    locals {
      services = { for n in range(40) : "s\${n}" => jsonencode({ port = 3000 + n, tags = ["a", n] }) }
    }
    process "service" {
      for_each = local.services
      command  = templatefile("args.tpl", { name = each.key, flags = ["x", "y"] })
      port     = jqr(".port + 1", each.value)
      env      = { TAGS = jqr(".tags | join(\\"-\\")", each.value) }
    }`);
  const services = Object.values((await evaluated(sandbox)).process);
  expect(services).toHaveLength(40);
  expect(services).toContainEqual({ command: '--x --y s39', port: 3040, env: { TAGS: 'a-39' } });
});

test('password hashes can be made in a loop', async ({ sandbox }) => {
  const hashes = await valueIn(sandbox, '[for n in range(6) : substr(bcrypt("x"), 0, 7)]');
  expect(hashes).toEqual(Array(6).fill('$2b$10$'));
});

test('the copies of a block share the time, and the error is at the slow call', async ({
  sandbox,
}) => {
  sandbox.config('job "j" {\ncount = 1000\ncommand = "a ${try(bcrypt("x", 12), "")}"\n}');
  const message = await loadError(sandbox, { seconds: 3 });
  expect(message).toContain(`jaffle.hcl:3:20: error: The config ${tooSlow(3)}`);
  expect(message.match(/error:/g)).toHaveLength(1);
});

test('a loop of slow steps that are too few to count is ended', async ({ sandbox }) => {
  sandbox.write({ big: 'a'.repeat(16e6) });
  const { message } = await valueIn(sandbox, '[for n in range(1e5) : filesha512("big")]', {
    seconds: 1,
  });
  expect(message).toContain(tooSlow(1));
});

test('a huge template is refused, by its steps or by the time', async ({ sandbox }) => {
  const { message } = await valueIn(sandbox, "templatestring('${a}' * 3e6, { a = 1 })", {
    seconds: 1,
  });
  expect(message).toMatch(/^expression:1:1: error: .* takes more than/);
});

test('slices of a huge text are counted as steps', async ({ sandbox }) => {
  const { message } = await valueIn(sandbox, '[for n in range(30) : ("a" * 9e5)[:1]]');
  expect(message).toContain('more than 5 million steps');
});

test('too many steps are an error at the loop, and not at the last step', async ({ sandbox }) => {
  sandbox.config('locals {\na = [for n in range(1e6) : n if n + 1 + 2 + 3 < 0]\n}');
  expect(await loadError(sandbox)).toMatch(/^jaffle.hcl:2:5: error: .* 5 million steps/);
});

test('a value from outside is ended too', async ({ sandbox }) => {
  sandbox.config('variable "v" { type = list(string) }');
  const variables = { v: '[jq("last(repeat(1))", "1")]' };
  expect(await loadError(sandbox, { variables, seconds: 1 })).toContain(tooSlow(1));
});

test('different commands are counted, and one that is asked for again is not', ({ sandbox }) => {
  const commands = new Commands(2);
  const run = (command: string) =>
    commands.outputOf(command, { directory: sandbox.directory, environment: {} });
  expect(['echo 1', 'echo 2', 'echo 1'].map(run)).toEqual(['1\n', '2\n', '1\n']);
  expect(() => run('echo 3')).toThrow('The config runs more than 2 commands');
});

test('a query that runs out of memory gives its error, and prints nothing else', async ({
  sandbox,
}) => {
  const { stderr } = await sandbox.run(['eval', 'jq(\'"a" * 1e9\', "1")']);
  expect(stderr).toMatch(/^expression:1:1: error: jq: the query ran out of memory/);
});

test('a large file can be decoded in a loop', async ({ sandbox }) => {
  const entry = (n: number) => `- name: package-${n}\n  needs: [a, b, { c: ${n} }]\n`;
  sandbox.write({ 'lock.yaml': Array.from({ length: 5000 }, (_, n) => entry(n)).join('') });
  const last = '[for n in [1, 2] : yamldecode(file("lock.yaml"))[-n].name]';
  expect(await valueIn(sandbox, last)).toEqual(['package-4999', 'package-4998']);
});

test('waiting for commands in a loop does not use up the time', async ({ sandbox }) => {
  sandbox.config(
    'locals { a = [for n in range(3) : jqr(". + 0", exec("sleep 3.5; printf ${n}"))] }',
  );
  expect((await evaluated(sandbox, { seconds: 10 })).locals.a).toEqual(['0', '1', '2']);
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
  await server.printed(tooSlow(10));
  config('. + 2');
  await server.printed('got 3');
  expect(await sandbox.output()).toEqual(['got 2', 'got 3']);
});

test('a command that does not end is killed with its children, and named', async ({ sandbox }) => {
  const { message } = await valueIn(sandbox, 'exec("sleep 600 & echo $! > pid; wait")');
  expect(message).toContain('did not finish in 10 s');
  await expect.poll(() => isAlive(Number(sandbox.read('pid')))).toBe(false);
});

test('what a finished command has left in the background runs on', async ({ sandbox }) => {
  const waiter = 'until [ -e go ] || [ ! -d $PWD ]; do sleep 0.05; done; echo yes > ran';
  await sandbox.run(['eval', `exec("(${waiter}) >/dev/null 2>&1 &")`]);
  sandbox.write({ go: '' });
  await expect.poll(() => sandbox.read('ran')).toBe('yes\n');
});
