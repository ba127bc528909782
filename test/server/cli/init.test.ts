import { existsSync } from 'node:fs';
import { spawn } from 'node-pty';
import { describe, expect, onTestFinished } from 'vitest';
import { drafted, lay } from '../../support/drafts.ts';
import { test } from '../../support/fixtures.ts';
import { BIN, until, type Sandbox } from '../../support/sandbox.ts';

const PROJECT = { 'package.json': { scripts: { dev: 'echo up and running' } } };

describe('.gitignore', () => {
  test.for([
    [undefined, 'jaffle.local.hcl\n'],
    ['dist', 'dist\njaffle.local.hcl\n'],
    ['\ufeffdist\r\n', '\ufeffdist\r\njaffle.local.hcl\r\n'],
    ['/jaffle.local.hcl\r\n', '/jaffle.local.hcl\r\n'],
    ['*.local.*\n', '*.local.*\n'],
    ['!jaffle.local.hcl\n', '!jaffle.local.hcl\n'],
  ])('%j becomes %j', async ([before, after], { sandbox }) => {
    await drafted(sandbox, before === undefined ? {} : { '.gitignore': before });
    expect(sandbox.read('.gitignore')).toBe(after);
  });

  test.for([{ '.gitignore/file': '' }, { '.gitignore': Buffer.from('dist\n', 'utf16le') }])(
    'one that cannot be added to is left to the user',
    async (files, { sandbox }) => {
      expect((await drafted(sandbox, files)).stdout).toContain('to .gitignore yourself, since');
    },
  );
});

describe('a broken file', () => {
  test.for([
    ['package.json', '{\n"scripts": {},\n}', /package\.json is not valid JSON/],
    ['package.json', '{ "scripts": [] }', /"scripts" in package\.json must be an object/],
    ['web/package.json', '', /web\/package\.json is not valid JSON/],
    [
      'pnpm-workspace.yaml',
      'packages: apps/*',
      /"packages" in pnpm-workspace\.yaml must be a list/,
    ],
    ['compose.yaml', 'services:\n\tdb: {}', /compose\.yaml:2:1: .* not valid YAML: Tabs/],
    ['compose.yaml', 'services: *gone', /not valid YAML: Unresolved alias/],
    ['Cargo.toml', '[package]\nname = "a', /Cargo\.toml:2:8: .* unfinished string/],
  ] as const)(
    '%s with %j is named, and nothing is written',
    async ([name, text, cause], { sandbox }) => {
      sandbox.write({ [name]: text });
      for (const args of [['init'], ['-y']])
        expect(await sandbox.run(args)).toMatchObject({
          code: 2,
          stderr: expect.stringMatching(cause),
        });
      expect(existsSync(sandbox.path('jaffle.hcl'))).toBe(false);
    },
  );

  test('further down, it does not stand in the way of the rest', async ({ sandbox }) => {
    const { starting, stderr } = await drafted(sandbox, { ...PROJECT, 'old/package.json': '{{' });
    expect(starting).toEqual(['dev']);
    expect(stderr).toContain('warning: old/package.json is not valid JSON');
  });
});

describe('jaffle with no config', () => {
  const QUESTION = 'and run it? [Y/n]';

  /** Runs a line of `sh` on a terminal, with job control. `$JAFFLE` is the command. */
  function inShell(sandbox: Sandbox, line: string) {
    const JAFFLE = `${process.execPath} ${BIN} --port 0`;
    const env = sandbox.environment({ CI: '', JAFFLE });
    const pty = spawn('/bin/sh', ['-mc', line], { cwd: sandbox.directory, env });
    onTestFinished(() => pty.kill('SIGTERM'));
    let output = '';
    pty.onData((data) => (output += data));
    return {
      ended: new Promise((resolve) =>
        pty.onExit(({ exitCode, signal }) => resolve(signal || exitCode)),
      ),
      output: () => output,
      shows: (text: string) => until(text, () => output.includes(text)),
      type: (keys: string) => pty.write(keys),
    };
  }

  test('shows what it would run, and without a terminal writes nothing', async ({ sandbox }) => {
    const { code, stdout, stderr } = await lay(sandbox, PROJECT).run([], { input: 'y\n' });
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/no jaffle\.hcl[^]*dev {2}npm run dev[^]*Run "jaffle init"/);
    expect(sandbox.read('jaffle.hcl') + sandbox.read('.gitignore')).toBe('');
  });

  test('-y writes it and runs it, in the background too', async ({ sandbox }) => {
    expect((await lay(sandbox, PROJECT).run(['-y', '--detach', '--port', '0'])).code).toBe(0);
    await expect.poll(() => sandbox.output('dev')).toContain('up and running');
  });

  test('there is no offer below a project, or with nothing to run', async ({ sandbox }) => {
    lay(sandbox, { 'package.json': { scripts: { test: 'vitest' } } });
    expect((await sandbox.run(['-y'])).stderr).toContain('Run "jaffle init" to write one');
    lay(sandbox.config(''), { 'web/package.json': PROJECT['package.json'] });
    expect((await sandbox.run(['-y', '-C', 'web'])).stderr).toContain('There is one in');
    expect(sandbox.read('web/jaffle.hcl')).toBe('');
  });

  test('Enter accepts, and what is typed next is left for the next reader', async ({ sandbox }) => {
    const line = '$JAFFLE --detach; read -r next; echo "got $next"';
    const shell = inShell(lay(sandbox, PROJECT), line);
    await shell.shows(QUESTION);
    shell.type('what?\r\rmore\r');
    await shell.shows('got more');
    expect(shell.output().split(QUESTION)).toHaveLength(3);
    await expect.poll(() => sandbox.output('dev')).toContain('up and running');
  });

  test.for([
    ['n', 'n\r'],
    ['Ctrl-D', '\x04'],
    ['Ctrl-C', '\x03'],
  ] as const)('%s declines', async ([, keys], { sandbox }) => {
    const shell = inShell(lay(sandbox, PROJECT), 'exec $JAFFLE');
    await shell.shows(QUESTION);
    shell.type(keys);
    // The exit code for no config is 2, and so is the number of Ctrl-C's signal.
    expect(await shell.ended).toBe(2);
    expect(sandbox.read('jaffle.hcl')).toBe('');
  });

  test.for(['CI=true $JAFFLE', '$JAFFLE & wait $!', '$JAFFLE </dev/null', '$JAFFLE 2>&1 | cat'])(
    'nobody is asked in: %s',
    async (line, { sandbox }) => {
      const shell = inShell(lay(sandbox, PROJECT), `${line}; read -r _`);
      await shell.shows('Run "jaffle init"');
      expect(shell.output()).not.toContain(QUESTION);
    },
  );
});
