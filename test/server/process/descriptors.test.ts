import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, onTestFinished } from 'vitest';
import { processTable } from '../../../server/process/process-table.ts';
import { test } from '../../support/fixtures.ts';
import { BIN, freePort, Server, until, type Sandbox } from '../../support/sandbox.ts';
import { pretending, SYSTEMS } from '../../support/systems.ts';

/** Loaded into the server. At one signal it takes every free descriptor, and at the next gives them back. */
const HOG = `const fs = require('fs');
const held = [];
process.on('SIGUSR2', () => {
  if (held.length > 0) {
    for (const descriptor of held.splice(0)) fs.closeSync(descriptor);
    return fs.rmdirSync('exhausted');
  }
  try {
    for (;;) held.push(fs.openSync('/dev/null', 'r'));
  } catch {
    fs.mkdirSync('exhausted');
  }
});`;

async function startLimited(sandbox: Sandbox, env: Record<string, string> = {}) {
  const node = [process.execPath, '--require', sandbox.write({ 'hog.cjs': HOG }).path('hog.cjs')];
  const server = new Server(
    spawn('sh', ['-c', 'ulimit -n 256; exec "$@"', 'sh', ...node, BIN, 'start', '--port', '0'], {
      cwd: sandbox.directory,
      env: sandbox.environment(env),
    }),
  );
  onTestFinished(async () => void (await server.stop()));
  await server.printed('#token=');
  const [, url, token] = /(http:\S+)\/#token=([\w-]+)/.exec(server.stderr)!;
  const setExhausted = async (wanted: boolean) => {
    server.child.kill('SIGUSR2');
    await until(
      'the descriptors to change hands',
      () => existsSync(sandbox.path('exhausted')) === wanted,
    );
  };
  return Object.assign(server, { url, token, setExhausted });
}

const blocks = (count: number, body: string) =>
  Array.from({ length: count }, (_, index) => `process "p${index}" { ${body} }\n`).join('');

const SLEEPS = 'command = "echo $$ >> pids; exec sleep 120"';
const LIMIT = 'as many files open as "ulimit -n" allows. Raise that limit';

async function expectCleanStop(server: Server, sandbox: Sandbox) {
  expect((await server.stop()).code).toBe(0);
  const pids = sandbox.linesOf('pids').map(Number);
  expect(processTable()!.filter(({ pid }) => pids.includes(pid))).toEqual([]);
}

describe.for(SYSTEMS)('with ulimit -n 256, as on %s', (system) => {
  const env = pretending(system);

  test('processes that do not fit wait, and start when others have ended', async ({ sandbox }) => {
    const server = await startLimited(sandbox.config(blocks(80, SLEEPS)), env);
    await server.printed(LIMIT);
    await server.reaches('p79', 'starting', ({ detail }) => detail?.includes('ulimit -n'));
    await server.reaches('p49', 'ready');
    for (let index = 0; index < 40; index++) await server.control(`p${index}`, 'stop');
    await until('all to have run', () => sandbox.linesOf('pids').length === 80);
    await expectCleanStop(server, sandbox);
  });

  test('a project with no descriptor left stops cleanly, with what left its groups', async ({
    sandbox,
  }) => {
    sandbox.config(
      `process "a" { command = "setsid sh -c 'echo $$ >> pids; exec sleep 120' & wait" }`,
    );
    const server = await startLimited(sandbox, env);
    await until('it to run', () => sandbox.linesOf('pids').length === 1);
    await server.printed('started with');
    await server.setExhausted(true);
    await expectCleanStop(server, sandbox);
  });
});

test('processes on terminals that do not fit wait too, and a stop ends the wait', async ({
  sandbox,
}) => {
  const server = await startLimited(sandbox.config(blocks(100, `${SLEEPS}, tty = true`)));
  await server.printed(LIMIT);
  await server.reaches('p49', 'ready');
  await expectCleanStop(server, sandbox);
});

test('probes pass although other processes are waiting', async ({ sandbox }) => {
  const server = await startLimited(
    sandbox.config(blocks(70, `${SLEEPS}, ready { command = "true" }`)),
  );
  await server.printed(LIMIT);
  for (let index = 0; index < 40; index++) await server.reaches(`p${index}`, 'ready');
  await expectCleanStop(server, sandbox);
});

test('260 idle connections neither lock the owner out nor keep processes from starting', async ({
  sandbox,
}) => {
  const later = 'command = "echo $$ >> pids; exec sleep 120", depends_on = ["gate"]';
  const gate = 'job "gate" { command = "until [ -e go ]; do sleep 0.05; done" }\n';
  const server = await startLimited(sandbox.config(gate + blocks(30, later)));
  const port = Number(new URL(server.url).port);
  const sockets = Array.from({ length: 260 }, () =>
    connect(port, '127.0.0.1').on('error', () => undefined),
  );
  onTestFinished(() => sockets.forEach((socket) => socket.destroy()));
  await server.printed('Idle connections to the dashboard are being closed');
  expect(server.stderr).toContain(LIMIT);
  await until('all to connect', () => sockets.every(({ connecting }) => !connecting));
  expect((await server.request('/api/state')).status).toBe(200);
  sandbox.write({ go: '' });
  await until('all to run', () => sandbox.linesOf('pids').length === 30);
  await server.printed('p29');
  expect(server.stdout).not.toContain('waiting to start');
  await expectCleanStop(server, sandbox);
});

test('what meets a complete lack of descriptors goes on once there are some', async ({
  sandbox,
}) => {
  sandbox.write({ 'src/a.txt': '', 'app.log': '' }).config(`
    process "steady" { ${SLEEPS} }
    process "again" { command = "echo run >> runs; until [ -e exhausted ]; do sleep 0.05; done", restart = "always" }
    process "probed" { ${SLEEPS}, ready { port = ${await freePort()} } }
    job "watching" { command = "echo saw $@", watch { patterns = ["src/**/*.txt"] } }
    tail "log" { path = "app.log" }`);
  const server = await startLimited(sandbox);
  await until('the watcher', () => {
    appendFileSync(sandbox.path('src/a.txt'), 'x');
    return new Promise((resolve) =>
      setTimeout(() => resolve(server.stdout.includes('saw src/a.txt')), 300),
    );
  });
  await server.setExhausted(true);

  renameSync(sandbox.path('app.log'), sandbox.path('app.log.1'));
  mkdirSync(sandbox.path('src/new'));
  sandbox.write({ 'app.log': 'after rotation\n', 'src/new/b.txt': 'x' });
  await server.printed(`waiting to start: Jaffle has ${LIMIT}`);
  // This is the first request, for which the routes have yet to be loaded. It may be turned away.
  const early = server.request('/api/state').catch(() => undefined);

  const runs = sandbox.linesOf('runs').length;
  await server.setExhausted(false);
  await early;
  await until('another run', () => sandbox.linesOf('runs').length > runs);
  await server.printed('after rotation');
  await server.printed('src/new/b.txt');
  expect(await server.source('steady')).toMatchObject({ state: 'ready' });
  await expectCleanStop(server, sandbox);
});
