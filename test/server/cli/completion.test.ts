import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import type { Sandbox } from '../../support/sandbox.ts';

/** What Tab offers at the end of a line. It is asked as fish asks, whose answers have no quotes. */
async function offered(sandbox: Sandbox, line: string) {
  const { code, stdout, stderr } = await sandbox.run(['__complete', 'fish', `jaffle ${line}`]);
  expect([code, stderr]).toEqual([0, '']);
  return [...stdout.matchAll(/^(.*)\t/gm)].map(([, value]) => value).sort();
}

async function expectOffers(sandbox: Sandbox, offers: Record<string, string>) {
  for (const [line, words] of Object.entries(offers))
    expect((await offered(sandbox, line)).join(' '), line).toBe(words);
}

test('the script is for the shell that is named, or else for $SHELL', async ({ sandbox }) => {
  const print = (SHELL: string, ...args: string[]) =>
    sandbox.run(['completion', ...args], { env: { SHELL } });
  expect((await print('/bin/zsh')).stdout).toMatch(/^#compdef jaffle/);
  expect((await print('/bin/zsh', 'fish')).stdout).toContain('complete -c jaffle');
  const refusals = [await print('/bin/zsh', 'csh'), await print('/bin/tcsh'), await print('')];
  const remedy = 'Name a shell: jaffle completion bash|zsh|fish\n';
  expect(refusals).toEqual(
    [
      'There is no completion for "csh"',
      'There is no completion for "tcsh", which $SHELL names',
      '$SHELL is not set',
    ].map((cause) => ({ code: 2, stdout: '', stderr: `jaffle: ${cause}. ${remedy}` })),
  );
});

test('the commands and flags are those of the help', async ({ sandbox }) => {
  const help = async (...args: string[]) => (await sandbox.run([...args, '--help'])).stdout;
  const commands = (await help()).split('Commands:')[1].split('Example:')[0];
  expect(await offered(sandbox, '')).toEqual(commands.match(/(?<=^ {2})[a-z]+/gm)!.sort());
  for (const command of ['start', 'logs', 'share']) {
    const flags = (await help(command)).match(/(?<=^ {2}(?:-\w, )?)-[\w-]+/gm)!;
    expect(await offered(sandbox, `${command} -`)).toEqual(flags.sort());
  }
});

test('values follow from the usage', async ({ sandbox }) => {
  sandbox.write({ 'a.env': '', 'b.env': '', '.hidden': '', 'app/b.hcl': '', 'a\nb': '' });
  await expectOffers(sandbox, {
    '--log-level=': 'critical debug error info warning'.replace(/\w+/g, '--log-level=$&'),
    '--debug sha': 'share',
    '--lan sha': '',
    'help sha': 'share',
    'schema pro': 'process',
    'completion ': 'bash fish zsh',
    'completion zsh ': '',
    '-C ': 'app/',
    '-Capp check ': 'b.hcl',
    'check ': 'a.env app/ b.env',
    'check .': '.hidden',
    'check --env a.env,': 'a.env,app/ a.env,b.env',
    'app/': 'app/b.hcl',
    'exec -- ls -': '',
    '--port ': '',
    '-C nowhere check ': '',
  });
});

test("a config's names fit the command", async ({ sandbox }) => {
  sandbox.write({
    'jaffle.hcl': `
      variable "copies" { default = 2 }
      process "web" { command = "true", count = var.copies, groups = ["front"] }
      process "off" { command = "true", disabled = true }
      job "lint" { command = "true", groups = ["checks", "front"] }
      tail "syslog" { path = "log" }
      kernel "py" {}
      module "shop" { source = "./shop" }`,
    'shop/jaffle.hcl': 'job "seed" { command = "true" }',
    'Procfile.test': 'clock: true',
  });
  await expectOffers(sandbox, {
    'logs ': 'checks front lint py shop shop.seed syslog web web.0 web.1',
    'restart web.0 w': 'web web.1',
    'run ': 'checks lint shop shop.seed',
    'run lint j': 'jaffle.hcl',
    'console ': 'py',
    'interrupt ': 'py',
    'attach ': 'lint py shop.seed web.0 web.1',
    'exec --as w': 'web.0 web.1',
    'filter --source s': 'shop.seed syslog',
    'pipe ': '',
    '--var copies=3 --only web.0,web.': 'web.0,web.1 web.0,web.2',
    'start shop/jaffle.hcl --only ': 'seed',
    'start -f Procfile.test --except ': 'clock',
    'up -C shop ': 'seed',
  });
});

test('names come from the running project, and from the config if that does not answer', async ({
  sandbox,
}) => {
  sandbox.config('process "written" { command = "true" }').write({ 'below/file': '' });
  const server = await sandbox.start(['-c', 'cat']);
  await server.reaches('cat', 'ready');
  await expectOffers(sandbox, { 'restart ': 'cat', '-C below logs ': 'cat' });
  server.child.kill('SIGSTOP');
  try {
    await expectOffers(sandbox, { 'restart ': 'written' });
  } finally {
    server.child.kill('SIGCONT');
  }
});

test('nothing in a config is run, and the names that need no command are still offered', async ({
  sandbox,
}) => {
  const ran = 'exec("touch $MARK; echo 1")';
  sandbox.write({
    'jaffle.hcl': `
      variable "v" { default = ${ran} }
      locals { copies = try(tonumber(trimspace(${ran})), 1) }
      process "plain" { command = ${ran} }
      process "counted" { command = "true", count = local.copies }
      process "grouped" { command = "true", groups = [trimspace(var.v)], disabled = ${ran} == "" }
      module "inner" { source = "./inner" }`,
    'inner/jaffle.hcl': `job "each" { command = "true", for_each = [trimspace(${ran})] }`,
  });
  const env = { MARK: sandbox.path('ran') };
  const { stdout, stderr } = await sandbox.run(['__complete', 'fish', 'jaffle up '], { env });
  expect(stdout.match(/^\S+/gm)).toEqual(['plain', 'counted', 'grouped', 'inner.each', 'inner']);
  expect([stderr, existsSync(env.MARK)]).toEqual(['', false]);
  // A real load does run it, so the mark would have shown.
  await sandbox.run(['check'], { env });
  expect(existsSync(env.MARK)).toBe(true);
});

test('a config that never finishes is given up on', async ({ sandbox }) => {
  sandbox.config(`
    process "api" { command = "true" }
    process "slow" { command = "true", count = jq_first("last(repeat(1))", "1") }`);
  await expectOffers(sandbox, { 'logs ': 'api slow' });
});
