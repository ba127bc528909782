import { describe, expect } from 'vitest';
import { nameCommands } from '../../../server/config/inputs/command-names.ts';
import { evaluated, load, loadError, test } from '../../support/fixtures.ts';
import type { Sandbox } from '../../support/sandbox.ts';

const SAVED_AS: [string, (text: string) => string | Buffer][] = [
  ['UTF-8', (text) => text],
  ['UTF-8 with a mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
];

async function environmentIn(sandbox: Sandbox, env = {}) {
  const { PATH, ...rest } = (await load(sandbox, { env })).project.sources[0].launch.env;
  return rest;
}

describe('env files', () => {
  const text = [
    '# a comment',
    'PLAIN=é a=b # trailing',
    '  export  SPACED = " kept # "',
    'EMPTY=',
    "SINGLE='${PLAIN}\\n'",
    'DOUBLE="${SPACED}\\n$PLAIN \\${PLAIN}"',
    'TICKS=`\'a\' "b"`',
    'JSON={"a": "b"}',
    'LINES="one',
    '',
    'two" # done',
    'COLON: yes',
    'FALLBACK=${EMPTY:-a}${EMPTY-b}${NONE-c}${NONE}${constructor}',
    'NESTED=${NONE:-http://${COLON}:${NONE:-80}}/x',
    'export PLAIN',
  ].join('\n');

  test.for(SAVED_AS)('saved as %s', async ([, save], { sandbox }) => {
    sandbox.config('process "a" { command = "x" }').write({ '.env': save(text) });
    expect(await environmentIn(sandbox)).toEqual({
      PLAIN: 'é a=b',
      SPACED: ' kept # ',
      EMPTY: '',
      SINGLE: '${PLAIN}\\n',
      DOUBLE: ' kept # \né a=b ${PLAIN}',
      TICKS: '\'a\' "b"',
      JSON: '{"a": "b"}',
      LINES: 'one\n\ntwo',
      COLON: 'yes',
      FALLBACK: 'ac',
      NESTED: 'http://yes:80/x',
    });
  });

  test('.env is weakest, then the caller, env_file and env', async ({ sandbox }) => {
    sandbox.config(
      'process "a" { command = "x", env_file = ["more.env"], env { D = "env", E = A } }',
    );
    sandbox.write({ '.env': 'A=dot\nB=dot\nC=dot\nD=dot', 'more.env': 'C=file-${B}\nD=file' });
    expect(await environmentIn(sandbox, { B: 'caller', C: 'caller' })).toEqual({
      A: 'dot',
      B: 'caller',
      C: 'file-caller',
      D: 'env',
      E: 'dot',
    });
  });

  test('each line that cannot be read is reported with its number', async ({ sandbox }) => {
    sandbox.config('').write({ '.env': 'A=1\njust words\nB="open\nC="shut"\n=x\nD=“curled”' });
    expect((await loadError(sandbox)).match(/^\.env:\d+/gm)).toEqual([
      '.env:2',
      '.env:3',
      '.env:5',
      '.env:6',
    ]);
  });

  test('a virtualenv named .env is no env file', async ({ sandbox }) => {
    sandbox.config('process "a" { command = "x" }').write({ '.env/bin/python': '' });
    expect(await environmentIn(sandbox)).toEqual({});
  });
});

describe('Procfiles', () => {
  test.for(SAVED_AS)('saved as %s', async ([, save], { sandbox }) => {
    sandbox.write({
      Procfile: 'old: x',
      'Procfile.dev': save('# c\nweb: serve -p ${PORT} # é\n\nback-end_2:A=b:c run\n'),
    });
    expect((await evaluated(sandbox)).process).toEqual({
      web: { command: 'serve -p ${PORT} # é', port: 5000 },
      'back-end_2': { command: 'A=b:c run', port: 5100 },
    });
  });

  test("$PORT is numbered from the environment's, and the local file merges over it", async ({
    sandbox,
  }) => {
    sandbox.write({
      Procfile: 'a: echo $PORT\nb: echo $PORT $X',
      '.env': 'PORT=23000',
      'jaffle.local.hcl': 'process "b" { env { X = "local" } }',
    });
    await sandbox.runToEnd();
    expect((await sandbox.output()).sort()).toEqual(['23000', '23100 local']);
  });

  test('lines that cannot be read, and a name used twice, are reported', async ({ sandbox }) => {
    expect(
      (await loadError(sandbox.write({ Procfile: 'a: x\nno colon\nb:\n' }))).match(
        /^Procfile:\d+/gm,
      ),
    ).toEqual(['Procfile:2', 'Procfile:3']);
    expect(await loadError(sandbox.write({ Procfile: 'a: x\na: y' }))).toMatch(
      /^Procfile:2:1: .*defined twice/,
    );
  });
});

test('commands are named for what they run', () => {
  const commands = [
    'npm run dev',
    'node src/api.js',
    'A=1 python3 -m http.server',
    'cd web && yarn dev',
    'sh -c "x"',
    '"odd',
  ];
  expect(nameCommands(commands).map(({ name }) => name)).toEqual([
    'dev',
    'api',
    'http',
    'dev-2',
    'sh',
    'command',
  ]);
});

describe('init', () => {
  test('a script that watches is a process, with a terminal if it needs one', async ({
    sandbox,
  }) => {
    const scripts = {
      dev: '',
      typecheck: 'tsc -b --watch',
      test: 'vitest',
      'test:watch': 'vitest',
    };
    await sandbox.write({ 'package.json': JSON.stringify({ scripts }) }).run(['init']);
    expect(await evaluated(sandbox)).toEqual({
      process: {
        dev: { command: 'npm run dev' },
        typecheck: { command: 'npm run typecheck', autostart: false },
        'test:watch': { command: 'npm run test:watch', tty: true, autostart: false },
      },
      job: { test: { command: 'npm run test' } },
    });
  });

  test('from package.json', async ({ sandbox }) => {
    const scripts = { start: '', predev: '', dev: '', test: '', preview: '', postinstall: '' };
    sandbox.write({ 'package.json': `\ufeff${JSON.stringify({ scripts })}`, 'pnpm-lock.yaml': '' });
    expect((await sandbox.run(['init'])).code).toBe(0);
    expect(await evaluated(sandbox)).toEqual({
      process: {
        start: { command: 'pnpm run start', autostart: false },
        dev: { command: 'pnpm run dev' },
      },
      job: { test: { command: 'pnpm run test' } },
    });
    expect(sandbox.read('jaffle.hcl')).toMatch(/jaffle up start\n[^]*left out: preview\n$/);
    expect(await sandbox.run(['init'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('already'),
    });
  });

  test('from a Procfile, with the same meaning', async ({ sandbox }) => {
    const before = await evaluated(sandbox.write({ Procfile: 'web: echo "${PORT:-1}" \\n %{ if' }));
    await sandbox.run(['init']);
    expect(await evaluated(sandbox, { files: ['jaffle.hcl'] })).toEqual(before);
  });

  test("a Procfile's release becomes a job", async ({ sandbox }) => {
    await sandbox.write({ Procfile: 'release: migrate' }).run(['init']);
    expect(await evaluated(sandbox)).toEqual({
      job: { release: { command: 'migrate', autostart: true } },
    });
  });

  test('from nothing, and from a broken package.json', async ({ sandbox }) => {
    await sandbox.run(['init']);
    expect((await sandbox.runToEnd()).code).toBe(0);
    sandbox.write({ 'other/package.json': '{' });
    expect(await sandbox.run(['init', '-C', 'other'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('package.json'),
    });
  });
});
