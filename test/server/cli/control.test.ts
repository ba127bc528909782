import { spawnSync } from 'node:child_process';
import { chmodSync, openSync, rmSync } from 'node:fs';
import { expect } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';
import { BIN, messagesIn, until } from '../../support/sandbox.ts';

test('--detach, ps, down, up, restart, open and stop', async ({ sandbox }) => {
  sandbox.write({
    'app/jaffle.hcl':
      'process "a" { command = "echo [$JAFFLE_DETACHED]; sleep 600" }\njob "j" { command = "true" }',
  });
  const jaffle = (...args: string[]) =>
    sandbox.run(['-C', 'app', ...args], { env: { BROWSER: sandbox.path('browser') } });
  const ps = async () => JSON.parse((await jaffle('ps', '--json')).stdout);
  try {
    expect(await jaffle('start', '--detach', '--port', '0')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('#token='),
    });
    const [first, job] = await ps();
    expect(first).toMatchObject({
      name: 'a',
      kind: 'process',
      state: 'ready',
      exitCode: null,
      restarts: 0,
    });
    expect(job).toMatchObject({ kind: 'job', state: 'stopped', pid: null });
    expect(JSON.parse((await jaffle('ps', job.name, '--json')).stdout)).toMatchObject([
      { name: job.name },
    ]);
    expect((await jaffle('ps')).stdout).toMatch(
      /^NAME +KIND.*\na +process +ready +\d+s +\d+ +- +\d+% +\d+ MB +0\nj /,
    );

    const printed = () => sandbox.output('-C', 'app');
    await expect.poll(printed).toEqual(['[]']);
    expect((await jaffle('restart', 'a')).stdout).toBe('a: ready\n');
    await expect.poll(printed).toEqual(['[]', '[]']);
    expect(isAlive(first.pid)).toBe(false);
    expect((await jaffle('down', 'a')).stdout).toBe('a: stopped\n');
    await jaffle('up', 'a', 'j');
    await expect
      .poll(async () => (await ps()).map(({ state }) => state))
      .toEqual(['ready', 'succeeded']);
    expect(await jaffle('up', 'jj')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('Did you mean "j"'),
    });
    await expect.poll(printed).toEqual(['[]', '[]', '[]']);

    chmodSync(
      sandbox
        .write({ browser: `#!/bin/sh\necho "$1" > ${sandbox.path('opened')}` })
        .path('browser'),
      0o755,
    );
    const { stdout } = await jaffle('open');
    expect(stdout).toContain('#token=');
    await expect.poll(() => sandbox.read('opened')).toBe(stdout);
  } finally {
    await jaffle('stop');
  }
  expect(await jaffle('ps')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not running'),
  });
});

test('--detach reports a broken config', async ({ sandbox }) => {
  expect(await sandbox.config('oops').run(['--detach'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('jaffle.hcl:1:1'),
  });
});

test('CPU and memory cover the whole tree', async ({ sandbox }) => {
  sandbox.write({ 'hog.cjs': 'const held = Buffer.alloc(150e6, 1); for (;;) held[0]++;' });
  const server = await sandbox.start(['-c', 'nice node hog.cjs & wait', '-c', 'sleep 600']);
  await server.reaches('nice', 'ready', ({ cpu, memory }) => cpu > 5 && memory > 150e6);
  expect(await server.source('sleep')).toMatchObject({
    cpu: expect.closeTo(0, -1),
    memory: expect.any(Number),
  });
});

test('pipe joins the running project, with more than a request may usually hold', async ({
  sandbox,
}) => {
  const server = await sandbox.config('process "a" { command = "sleep 600" }').start(['--quiet']);
  const input = `${'x'.repeat(99)}\n`.repeat(30_000);
  expect((await sandbox.run(['pipe'], { input: `${input}end` })).code).toBe(0);
  expect((await sandbox.output('stdin')).join('\n') === `${input}end`).toBe(true);
  expect(await server.source('stdin')).toMatchObject({ kind: 'pipe', state: 'succeeded' });
  expect(await sandbox.run(['pipe', 'a'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('already'),
  });

  const live = sandbox.spawn(['pipe', 'live']);
  live.child.stdin!.write('now\n');
  await expect.poll(() => sandbox.output('live')).toEqual(['now']);
  await live.stop('SIGKILL');
  expect(await server.reaches('live', 'failed')).toMatchObject({ detail: 'its input was cut off' });
});

test('pipe with no project serves a dashboard of its own, which outlasts the input', async ({
  sandbox,
}) => {
  const alone = sandbox.spawn(['pipe', 'log', '--port', '0'], { input: 'one\ntwo\n' });
  await alone.printed('its input ended');
  expect(messagesIn(alone.stdout)).toEqual(['one', 'two']);
  expect(JSON.parse((await sandbox.run(['ps', '--json'])).stdout)).toMatchObject([{ name: 'log' }]);
});

test("the original's flags", async ({ sandbox }) => {
  sandbox.config(
    `variable "a" {}\nvariable "b" {}\nprocess "p" { command = "echo quiet; echo ERROR \${var.a}\${var.b} [$FORCE_COLOR]" }`,
  );
  const flags = [
    '-y',
    '--disable-color',
    "--variables=['a=1', 'b=2']",
    '--var',
    'b=3',
    '--log-level',
    'WARN',
    '--log-datefmt',
    '%Y',
  ];
  const format =
    '%(asctime)s.%(msecs).03d|%(name_color)s%(name)4s|%(levelname)-6s|%(levelname)1.1s|%(message)s|100%%';
  const { stdout } = await sandbox.runToEnd([...flags, '--log-format', format]);
  expect(stdout).toMatch(/^\d{4}\.\d{3}\| {3}p\|ERROR \|E\|ERROR 13 \[\]\|100%\n$/);
  expect(await sandbox.run(['--log-format', '%(nmae)s'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "name"'),
  });
});

test('in a pipe, a prompt shows before it ends and is continued; a progress bar leaves its last state', async ({
  sandbox,
}) => {
  const server = await sandbox.start([
    '-c',
    `printf 'Name? '; read name; echo "hi $name"; printf '1%%\\r'; read more; echo 100%`,
  ]);
  await server.printed('Name? ');
  await server.request('/api/sources/printf/input', { method: 'POST', body: 'you\n' });
  await server.printed('hi you');
  const attached = sandbox.spawn(['attach', 'printf']);
  await attached.printed('1%');
  attached.child.stdin!.write('\n');
  expect((await attached.ended).stdout).toBe('Name? hi you\n1%\r100%\n');
  await until('the last line', () => server.stdout.includes('exited'));
  expect(messagesIn(server.stdout)).toEqual(['Name? hi you', '100%']);
});

test('a project whose runtime folder is deleted can still be found, read and stopped', async ({
  sandbox,
}) => {
  const server = await sandbox.start([
    '-c',
    'until [ -e go ]; do sleep 0.02; done; echo after; sleep 600',
  ]);
  await server.printed('started');
  rmSync(sandbox.path('.jaffle'), { recursive: true });
  await server.printed('made again');
  sandbox.write({ go: '' });
  await server.printed('  after');
  expect((await sandbox.run(['stop'])).stderr).toBe('Stopped.\n');
  expect(await sandbox.output()).toEqual(['after']);
});

test('output that cannot be written is a failure', ({ sandbox }) => {
  const stdio = ['ignore', openSync(sandbox.config('').path('jaffle.hcl'), 'r'), 'pipe'];
  const result = spawnSync(process.execPath, [BIN, 'check'], {
    cwd: sandbox.directory,
    stdio,
    encoding: 'utf8',
  });
  expect(result).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('output is incomplete'),
  });
});
