import { expect } from 'vitest';
import { load, loadError, test } from '../../support/fixtures.ts';

test.for([
  [['validate'], 'Did you mean "check"?'],
  [['status'], 'Did you mean "ps"?'],
  [['fmt'], '"jaffle --help" lists the commands'],
  [['other.hcl'], 'There is no file other.hcl'],
  [['check', 'terraform.tfvars'], '--var-file terraform.tfvars'],
] as const)(
  'jaffle %s, as other tools would have it, says what to type',
  async ([args, hint], { sandbox }) => {
    sandbox.write({ 'terraform.tfvars': 'n = 1' }).config('');
    expect(await sandbox.run([...args])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(hint),
    });
  },
);

test("Terraform's -var and -var-file work", async ({ sandbox }) => {
  sandbox.write({ 'a.tfvars': 'a = 1' }).config('variable "a" {}\nvariable "b" {}');
  const { stdout } = await sandbox.run([
    'eval',
    'var.a + var.b',
    '-var-file=a.tfvars',
    '-var',
    'b=2',
  ]);
  expect(stdout).toBe('3\n');
});

test.for([
  ['count = true', 'condition ? 1 : 0'],
  ['count = var.n-1', 'use spaces: n - 1'],
  ['ready { port = "auto" }', 'write self.port'],
  ['environment = { A = 1 }', 'Did you mean "env"?'],
])('%s gets its own remedy', async ([attribute, remedy], { sandbox }) => {
  sandbox.config(`variable "n" { default = 2 }\nprocess "a" { command = "x", ${attribute} }`);
  expect(await loadError(sandbox)).toContain(remedy);
});

test('processes that would start on one port get a warning', async ({ sandbox }) => {
  sandbox.config(`
    process "a" { command = "x", port = 3000, count = 2 }
    process "by_hand" { command = "x", port = 3000, autostart = false }
    process "remote" { command = "x", port = 3000, connection { host = "other" } }`);
  expect((await load(sandbox)).warnings).toMatchObject([
    { title: '"a.0" and "a.1" have the same port' },
  ]);
});

test('commands find a running project from a folder inside it, unless that is one itself', async ({
  sandbox,
}) => {
  sandbox
    .write({ 'src/deep/file': '', 'other/jaffle.hcl': '' })
    .config('process "a" { command = "echo hello; sleep 600" }');
  const inside = (...args: string[]) => sandbox.run([...args, '-C', 'src/deep']);
  expect((await inside('check')).stderr).toContain('add: -C ../..');
  const server = await sandbox.start();
  await server.printed('hello');
  expect((await inside('ps')).stdout).toMatch(/^a +process +ready/m);
  expect((await inside('logs')).stdout).toContain('hello');
  expect((await sandbox.run(['stop', '-C', 'other'])).stderr).toContain('not running');
  await inside('stop');
  expect((await server.ended).code).toBe(0);
});
