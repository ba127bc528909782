import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';

test('eval needs no config, and takes an expression or a template', async ({ sandbox }) => {
  const printed = async (...args: string[]) =>
    (await sandbox.run(['eval', ...args], { env: { WHO: 'me' } })).stdout;
  expect(await printed('-1 + 3')).toBe('2\n');
  expect(await printed("${WHO}/${'a'.upper()}")).toBe('"me/A"\n');
  expect(await printed('--raw', 'WHO')).toBe('me\n');
  expect(await printed('{ a = [1] }', '--json')).toBe('{"a":[1]}\n');
  expect(await sandbox.run(['eval', '1 +'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('expression:1:4: error: Expected a value'),
  });
});

test('eval runs only what the expression needs', async ({ sandbox }) => {
  sandbox.config('variable "needed" {}\nlocals { a = 1, b = exec("echo > ran") }');
  expect((await sandbox.run(['eval', 'local.a'])).stdout).toBe('1\n');
  expect(sandbox.read('ran')).toBe('');
});

test("the schema has Terraform's layout, and describes everything", async ({ sandbox }) => {
  const { stdout } = await sandbox.run(['schema', '--json']);
  const {
    format_version: version,
    provider_schemas: { jaffle },
  } = JSON.parse(stdout);
  expect(version).toBe('1.0');
  const { block } = jaffle.resource_schemas.process;
  expect(block).toEqual(jaffle.provider.block.block_types.process.block);
  expect(block.attributes).toMatchObject({
    command: { required: true },
    env: { type: ['map', 'string'], optional: true },
    tty: { type: 'bool' },
  });
  expect(block.block_types.logger.block.block_types.replace_regex.nesting_mode).toBe('list');
  expect(stdout).not.toContain('"description": ""');
  expect((await sandbox.run(['schema'])).stdout).toMatch(/^ {2}tty = bool +Runs it in/m);
});

test('the schema of one block', async ({ sandbox }) => {
  expect((await sandbox.run(['schema', 'tail'])).stdout).toMatch(/^path = string/);
  expect(await sandbox.run(['schema', 'proces'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "process"?'),
  });
});

test('eval and config give the automatic port that is in use, or say that none is', async ({
  sandbox,
}) => {
  sandbox.config(
    'process "a" { command = "sleep 600", port = "auto" }\noutput "at" { value = process.a.port }',
  );
  expect((await sandbox.run(['eval', 'output.at'])).stderr).toContain(
    'port of a is only an example',
  );
  const { port } = await (await sandbox.start()).reaches('a', 'ready');
  expect(await sandbox.run(['eval', 'output.at'])).toMatchObject({
    stdout: `${port}\n`,
    stderr: '',
  });
  expect(JSON.parse((await sandbox.run(['config', '--json'])).stdout).process.a.port).toBe(port);
});
