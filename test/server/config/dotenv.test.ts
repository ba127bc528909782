import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { load, loadError, test } from '../../support/fixtures.ts';
import { messagesIn, ROOT, type Sandbox } from '../../support/sandbox.ts';

const A = 'process "a" { command = "true" }';

async function read(sandbox: Sandbox, env = {}) {
  const { project, warnings } = await load(sandbox, { env });
  return { env: project.sources[0].launch.env, warnings: warnings.map(({ title }) => title) };
}

test.for(['.', 'web'])(
  'a real Vite build in "%s" gets the value of its .env.local',
  async (cwd, { sandbox }) => {
    symlinkSync(join(ROOT, 'node_modules'), sandbox.path('node_modules'));
    sandbox.write({
      '.env': 'VITE_API=shared',
      [`${cwd}/.env.local`]: 'VITE_API=mine',
      [`${cwd}/main.js`]: 'console.log(import.meta.env.VITE_API)',
    });
    // npm has put the project's own programs on PATH, and a user's shell has not.
    const PATH = process.env.PATH.split(':')
      .filter((folder) => !folder.includes('node_modules'))
      .join(':');
    sandbox.config(
      `job "build" { command = "vite build --ssr main.js --logLevel error && node dist/main.*js", cwd = "${cwd}" }`,
    );
    const { code, stdout } = await sandbox.run(['run', 'build'], { env: { PATH } });
    expect([code, messagesIn(stdout)]).toEqual([0, ['mine']]);
  },
);

test.for([
  ['', [], 'local base'],
  ['', ['--no-env'], '- -'],
  ['', ['--env', 'test.env'], 'test -'],
  ['', ['--env', '.env,test.env'], 'test base'],
  ['', ['-e', 'test.env', '-e', '.env'], 'base base'],
  ['dotenv = false', [], '- -'],
  ['dotenv = ["test.env"]', [], 'test -'],
  ['dotenv = "test.env"', ['--env', '.env'], 'base base'],
] as const)(
  'with "%s" and %j, a process sees "%s"',
  async ([setting, flags, seen], { sandbox }) => {
    sandbox.write({ '.env': 'A=base\nB=base', '.env.local': 'A=local', 'test.env': 'A=test' });
    await sandbox
      .config(`${setting}\nprocess "a" { command = "echo $\${A:--} $\${B:--}" }`)
      .runToEnd([...flags]);
    expect(await sandbox.output()).toEqual([seen]);
  },
);

test('dotenv is printed with the config, and refuses what it cannot read', async ({ sandbox }) => {
  sandbox.write({ 'a.env': '' }).config(`dotenv = ["a.env"]\n${A}`);
  expect((await sandbox.run(['config'])).stdout).toContain('dotenv = ["a.env"]');
  expect(await loadError(sandbox.config(`dotenv = ["gone.env"]\n${A}`))).toContain('gone.env');
  expect(await loadError(sandbox.config(`dotenv = ".env.\${env("STAGE")}"\n${A}`))).toContain(
    'use --env FILE',
  );
});

test.for([
  ['V=abc#123', 'abc', 'V ends at its #'],
  ['V=#fff', '', 'V ends at its #'],
  ['V=abc # a comment', 'abc', undefined],
  ['V="abc#123"', 'abc#123', undefined],
  ['HOST=db\nV=pg://$HOST/x', 'pg://db/x', undefined],
  ["HOST=db\nV='$HOST'", '$HOST', undefined],
  ['V=$2a$10$abcDEF', '$2a$10$abcDEF', undefined],
  ['V=pg://$NOWHERE/x', 'pg://$NOWHERE/x', 'V keeps a $NAME that is not set'],
  ['V=$(whoami)', '$(whoami)', 'V has $(…), which is not run'],
  ['V=~/data', '~/data', 'V keeps its ~'],
  ['V="say \\"hi\\""', 'say \\"hi\\"', 'V keeps the backslash'],
  ['source .env.shared\nV=1', '1', '.env:1: this line is shell code'],
  ['source=git\nV=$source', 'git', undefined],
])('%j gives %j, with the warning %j', async ([text, value, warning], { sandbox }) => {
  const { env, warnings } = await read(sandbox.write({ '.env': text }).config(A));
  expect([env.V, warnings]).toEqual([value, warning ? [expect.stringContaining(warning)] : []]);
});

test("a value that builds on the caller's replaces it, and one that loses to it is named", async ({
  sandbox,
}) => {
  sandbox.write({
    '.env': 'PATH=./tools:${PATH}\nUSER=app\nSAME=1',
    '.env.local': 'PATH=./mine:$PATH',
  });
  const { env, warnings } = await read(sandbox.config(A), { PATH: '/bin', USER: 'me', SAME: '1' });
  expect(env).toMatchObject({
    PATH: `./mine:./tools:/bin:${sandbox.path('node_modules/.bin')}`,
    USER: 'me',
  });
  expect(warnings).toEqual(["Your environment sets USER, so the env file's value is not used"]);
});

test("a program's own env file is not hidden in silence", async ({ sandbox }) => {
  sandbox.write({ '.env': 'DB=shared', '.env.development': 'DB=dev' });
  expect((await read(sandbox.config(A))).warnings).toEqual([
    expect.stringContaining('sets DB, which hides the value in .env.development'),
  ]);
  expect(
    (await read(sandbox.config('process "a" { command = "true", env = { DB = null } }'))).warnings,
  ).toEqual([]);
});

test('a file that was not asked for stops nothing, is never quoted, and is reported once', async ({
  sandbox,
}) => {
  sandbox.write({ '.env': 'hunter2 is the password\nA=1' });
  const { code, stderr } = await sandbox.runToEnd(['-c', 'echo $A']);
  expect([code, await sandbox.output()]).toEqual([0, ['1']]);
  expect(stderr).toContain('.env:1:1: This line is not NAME=value. It is skipped');
  expect(stderr).not.toContain('hunter2');

  const server = await sandbox.write({ '.env': 'A=1', '.env.local': 'nonsense' }).config(A).start();
  sandbox.config(`${A}\n`);
  await server.printed('Reloaded');
  expect(server.stderr.match(/It is skipped/g)).toHaveLength(1);
});

test.for([false, true])(
  'null unsets a variable, FORCE_COLOR included (tty: %s)',
  async (tty, { sandbox }) => {
    await sandbox
      .config(
        `process "a" {
    command = "env | grep -E '^(GONE|KEPT|FORCE_COLOR|CLICOLOR_FORCE|PYTHONUNBUFFERED)='"
    tty = ${tty}
    env = { GONE = null, FORCE_COLOR = null, PYTHONUNBUFFERED = null }
  }`,
      )
      .runToEnd([], { env: { GONE: '1', KEPT: '1' } });
    expect(await sandbox.output()).toEqual(['KEPT=1']);
  },
);

test("a command that takes in a program's output gets no colour codes in it", async ({
  sandbox,
}) => {
  const { code } = await sandbox
    .write({ Procfile: 'web: P=$(node -p 2999+1); test "$P" -eq 3000' })
    .runToEnd();
  expect(code).toBe(0);
});

test('local programs hide no others, and exit 127 gets the right hint', async ({ sandbox }) => {
  sandbox.write({ 'node_modules/.bin/ls': '#!/bin/sh\necho impostor', 'new/package.json': '{}' });
  sandbox.write({ 'yarn/.pnp.cjs': '', 'yarn/web/package.json': '{}' });
  chmodSync(sandbox.path('node_modules/.bin/ls'), 0o755);
  await sandbox
    .config(
      `
    process "ls" { command = "ls jaffle.hcl" }
    process "sourced" { command = "source ./env.sh; exit 127" }
    process "plugged" { command = "no-such-bundler", cwd = "yarn/web" }
    process "fresh" { command = "no-such-bundler", cwd = "new" }`,
    )
    .runToEnd();
  expect(await sandbox.output('ls')).toEqual(['jaffle.hcl']);
  expect((await sandbox.notes('sourced')).at(-1)).toContain('sh has no "source". Write ". ./file"');
  expect((await sandbox.notes('fresh')).at(-1)).toContain('Run "npm install"');
  expect((await sandbox.notes('plugged')).at(-1)).toContain('put "yarn" before');
});
