import { existsSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { openShell, SHELL_NAMES } from '../../support/shell.ts';

const FILES = {
  'jaffle.hcl': `
    variable "region" { default = "eu" }
    process "api" { command = "true" }
    process "worker" { command = "true" }
    process "my server" { command = "true" }
    job "db:migrate" { command = "true" }`,
  'other project/jaffle.hcl': 'process "elsewhere" { command = "true" }',
  'other project/extra.hcl': '',
  'web[0].hcl': '',
  "odd $(touch made) 'name'!.hcl": '',
  '.home/mine/jaffle.hcl': 'process "homely" { command = "true" }',
};

describe.for(SHELL_NAMES)('in %s', (name) => {
  test('Tab completes commands, flags, names and files', async ({ sandbox }) => {
    const shell = await openShell(sandbox.write(FILES), name);
    // An X after a Tab shows whether a space was added.
    const lines: [string, string[]][] = [
      ['jaffle rest\ta\t--wa\t', ['restart', 'api', '--wait']],
      ['jaffle --log-level w\tX', ['--log-level', 'warning', 'X']],
      ['jaffle start --only api,w\t', ['start', '--only', 'api,worker']],
      ['jaffle start --except=api,my\t', ['start', '--except=api,my server']],
      ['jaffle check --var r\tX', ['check', '--var', 'region=X']],
      ['jaffle -C oth\t logs e\t', ['-C', 'other project/', 'logs', 'elsewhere']],
      ['jaffle check oth\te\t', ['check', 'other project/extra.hcl']],
      ['jaffle -C "other project" check e\t', ['-C', 'other project', 'check', 'extra.hcl']],
      ['jaffle -C ~/mi\t up h\t', ['-C', sandbox.path('.home/mine/'), 'up', 'homely']],
    ];
    for (const [keys, args] of lines) expect(await shell.enter(keys), keys).toEqual(args);
  });

  test('odd names are quoted, and nothing in them runs', async ({ sandbox }) => {
    const shell = await openShell(sandbox.write(FILES), name);
    const odd = "odd $(touch made) 'name'!.hcl";
    const lines = [
      ['logs my\t', 'my server'],
      ['logs my\\ s\t', 'my server'],
      ['logs "my s\t', 'my server'],
      ["logs 'my\t", 'my server'],
      ['run db:m\t', 'db:migrate'],
      ['run d\t', 'db:migrate'],
      ['check web\t', 'web[0].hcl'],
      ['check web\\[\t', 'web[0].hcl'],
      ['check od\t', odd],
      ['check "od\t', odd],
      ["check 'od\t", odd],
    ];
    for (const [keys, word] of lines)
      expect((await shell.enter(`jaffle ${keys}`)).slice(1), keys).toEqual([word]);
    expect(existsSync(sandbox.path('made'))).toBe(false);
  });

  test('Tab lists the choices, and a broken config prints nothing', async ({ sandbox }) => {
    sandbox.write({ ...FILES, 'broken/jaffle.hcl': 'process "api" {' });
    const shell = await openShell(sandbox, name);
    expect(await shell.enter('jaffle -C broken logs a\t')).toEqual(['-C', 'broken', 'logs', 'a']);
    expect(shell.screen()).toMatch(/ready> jaffle -C broken logs a *\nready>$/);
    shell.type(`jaffle logs \t${name === 'bash' ? '\t' : ''}`);
    for (const listed of [/\bapi\b/, /\bworker\b/, /db:migrate/]) await shell.shows(listed);
  });
});

test('the script for zsh also works as a file in $fpath', async ({ sandbox }) => {
  const { stdout } = await sandbox.run(['completion', 'zsh']);
  sandbox.write({ ...FILES, '.home/functions/_jaffle': stdout });
  const setUp = 'fpath=(~/functions $fpath); autoload -Uz compinit; compinit -u';
  const shell = await openShell(sandbox, 'zsh', setUp);
  expect(await shell.enter('jaffle logs w\t')).toEqual(['logs', 'worker']);
});
