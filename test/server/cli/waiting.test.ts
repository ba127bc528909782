import { describe, expect } from 'vitest';
import { PROBATION_MS } from '../../../server/supervisor/source.ts';
import { test } from '../../support/fixtures.ts';
import { holdingTimers } from '../../support/held-timers.ts';
import { freePort, STILL_CLOCK, until } from '../../support/sandbox.ts';
import { SERVER, stranger } from '../../support/servers.ts';
import { pretending, SYSTEMS } from '../../support/systems.ts';

const GATED = 'until [ -e open ]; do sleep 0.05; done';

describe.for(SYSTEMS)('on %s', (system) => {
  const env = pretending(system);

  test('a stranger on a probed port makes nothing ready until it has gone', async ({ sandbox }) => {
    const port = await freePort();
    const other = await stranger(port);
    const server = await sandbox
      .write(SERVER)
      .config(
        `
      process "api" {
        command = "${GATED}; exec node server.js mine"
        port = ${port}
        ready { port = self.port }
      }
      process "client" {
        command = "cat"
        ready { http = "http://localhost:${port}/" }
      }
      job "seed" {
        command = ["node", "-e", "fetch('http://127.0.0.1:${port}').then((r) => r.text()).then(console.log)"]
        autostart = true
        depends_on = ["api"]
      }`,
      )
      .start([], { env });
    const holder = `node (pid ${process.pid})`;
    await server.printed(`port ${port} is in use already, by ${holder}`);
    for (const name of ['api', 'client'])
      await server.reaches(name, 'starting', ({ detail }) => detail?.includes('give up port'));

    const { code, stderr } = await sandbox.run(['wait', '--timeout', '1s'], { env });
    expect([code, stderr]).toEqual([
      1,
      `jaffle: Not ready after 1 s:
  api: starting (waiting for ${holder} to give up port ${port})
  client: starting (waiting for ${holder} to give up port ${port})
  seed: waiting for api
`,
    ]);

    other.close();
    sandbox.write({ open: '' });
    expect((await sandbox.run(['wait'], { env })).code).toBe(0);
    expect(await sandbox.output('seed')).toEqual(['mine']);
  });
});

// Only Linux has further loopback addresses.
test.runIf(process.platform === 'linux')(
  'a program with the same port on another address is no stranger',
  async ({ sandbox }) => {
    const port = await freePort();
    await stranger(port, '127.0.0.2');
    await sandbox
      .write(SERVER)
      .config(
        `process "a" { command = "node server.js", port = ${port}, ready { port = self.port } }`,
      )
      .start();
    expect((await sandbox.run(['wait'])).code).toBe(0);
  },
);

test("a probe may go through another source's port, and may not mistake it for its own", async ({
  sandbox,
}) => {
  const port = await freePort();
  const probe = `ready { port = ${port} }\nautostart = false`;
  const server = await sandbox
    .write(SERVER)
    .config(
      `
    process "proxy" { command = "node server.js", port = ${port}, ready { port = self.port } }
    process "behind" { command = "cat", port = "auto", ${probe} }
    process "rival" { command = "cat", ${probe} }`,
    )
    .start();
  await server.reaches('proxy', 'ready');
  await sandbox.run(['up', 'behind', 'rival']);
  await server.reaches('behind', 'ready');
  await expect
    .poll(() => server.source('rival'))
    .toMatchObject({
      state: 'starting',
      detail: `waiting for "proxy" to give up port ${port}`,
    });
});

test.for(['never', 'on_failure'])(
  'up does not call a process ready that dies at once, with restart = %s',
  async (restart, { sandbox }) => {
    await sandbox
      .config(
        `process "a" { command = "echo no such table; exit 3", autostart = false, restart = "${restart}" }`,
      )
      .start([], holdingTimers(PROBATION_MS));
    const { code, stdout } = await sandbox.run(['up', 'a']);
    expect([code, stdout]).toEqual([
      1,
      expect.stringMatching(/^a: (?:failed|backoff) \(.*exited with code 3.* — no such table\)\n$/),
    ]);
  },
);

test('up stays for the first moment of a process that has a probe', async ({ sandbox }) => {
  const command = 'sleep 0.1; echo no such table; exit 3';
  await sandbox
    .config(`process "a" { command = "${command}", autostart = false, ready { log = "up" } }`)
    .start();
  expect(await sandbox.run(['up', 'a'], STILL_CLOCK)).toMatchObject({
    code: 1,
    stdout: 'a: failed (exited with code 3 — no such table)\n',
  });
});

test('wait fails as soon as a dependency does, with its cause', async ({ sandbox }) => {
  await sandbox
    .config(
      `
    process "db" { command = "${GATED}; echo 'FATAL: disk is full'; exit 2", ready { log = "accepting" } }
    process "api" { command = "cat", depends_on = ["db"] }`,
    )
    .start();
  const waiting = sandbox.spawn(['wait', 'api', '--timeout', '1h']);
  sandbox.write({ open: '' });
  expect(await waiting.ended).toMatchObject({
    code: 1,
    stderr:
      'jaffle: Not everything has come up:\n  db: failed (exited with code 2 — disk is full)\n  api: waiting for db (failed)\n',
  });
});

test('wait sits out one crash, and not a crash loop or a stopped source', async ({ sandbox }) => {
  await sandbox
    .config(
      `
    process "flaky" { command = "[ -e tried ] || { touch tried; exit 1; }; echo up; cat", restart = "on_failure", ready { log = "up" } }
    process "doomed" { command = "exit 1", restart = "on_failure", ready { log = "up" } }
    process "manual" { command = "cat", autostart = false }`,
    )
    .start();
  const wait = (name: string) => sandbox.run(['wait', name, '--timeout', '1h']);
  expect(await wait('flaky')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^flaky: ready/),
  });
  expect(await wait('doomed')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('crash loop'),
  });
  expect(await wait('manual')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('jaffle up manual'),
  });
});

test('wait fails while the server under a watcher is down', async ({ sandbox }) => {
  const port = await freePort();
  const good = SERVER['server.js'];
  const server = await sandbox
    .write(SERVER)
    .config(
      `process "api" { command = "node --watch server.js", port = ${port}, ready { port = self.port } }`,
    )
    .start();
  const wait = () => sandbox.run(['wait']);
  await expect.poll(async () => (await server.source('api')).listening).toEqual([port]);
  expect((await wait()).code).toBe(0);

  sandbox.write({ 'server.js': "throw new Error('no such route');" });
  await server.reaches('api', 'ready', ({ outlook }) => outlook === 'unmet');
  expect(await wait()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(
      `api: running, with a problem (no longer listens on port ${port} — Error: no such route (server.js:1))`,
    ),
  });

  // An error in a server that still listens is a problem, and no failure.
  sandbox.write({ 'server.js': `${good}\nconsole.error('ERROR no cache');` });
  await server.reaches(
    'api',
    'ready',
    ({ problem, listening }) => problem?.message === 'no cache' && listening.length > 0,
  );
  expect((await wait()).code).toBe(0);
});

test('wait --for finds a whole record in the present run, or after a line', async ({ sandbox }) => {
  const server = await sandbox
    .config(
      `
    process "a" { command = "cat", logger { suppress_regex = ["hidden"] } }
    process "b" { command = "echo from b; cat" }`,
    )
    .start();
  const say = (body: string) => server.request('/api/sources/a/input', { method: 'POST', body });
  const find = (query: string, ...more: string[]) =>
    sandbox.run(['wait', 'a', '--for', query, ...more]);
  const isMissing = async (query: string, ...more: string[]) =>
    (await find(query, '--timeout', '0.2', ...more)).stderr.includes(
      'No record has matched after 0.2 s',
    );
  await server.reaches('a', 'ready');

  const waiting = find('level>=error inner');
  await say('hidden line\nError: boom\n    at inner (a.js:1:2)\n');
  expect(await waiting).toMatchObject({
    code: 0,
    stdout: 'Error: boom\n    at inner (a.js:1:2)\n',
  });
  expect((await find('hidden', '--timeout', '0')).code).toBe(0);
  // Neither another source's lines nor Jaffle's own notes count.
  expect([await isMissing('"from b"'), await isMissing('started')]).toEqual([true, true]);
  expect((await find('stream:event started')).code).toBe(0);

  const { lastSeq } = (await server.state()).feed;
  expect(await isMissing('boom', '--after', String(lastSeq))).toBe(true);
  await sandbox.run(['restart', 'a', '--wait']);
  expect(await isMissing('boom')).toBe(true);
  expect((await find('boom', '--after', '0')).code).toBe(0);
});

test.for([0, 5])('wait --for gives up when its source exits with %i', async (exit, { sandbox }) => {
  await sandbox.config(`process "a" { command = "${GATED}; exit ${exit}" }`).start();
  const waiting = sandbox.spawn(['wait', 'a', '--for', 'listening', '--timeout', '1h']);
  sandbox.write({ open: '' });
  expect(await waiting.ended).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`a has ended: exited with code ${exit}`),
  });
});

test('up with no name brings the project up, however often and by however many it is asked', async ({
  sandbox,
}) => {
  const port = await freePort();
  sandbox.write(SERVER).config(`
    job "migrate" { command = "echo run >> migrations" }
    process "api" { command = "node server.js ok 300", port = ${port}, depends_on = ["migrate"], ready { port = self.port } }`);
  const up = () => sandbox.run(['up', '--wait', '--port', '0']);
  const stdout = `api: ready  http://localhost:${port}\nmigrate: succeeded (exited with code 0)\n`;
  expect(await Promise.all([up(), up()])).toMatchObject([
    { code: 0, stdout },
    { code: 0, stdout },
  ]);
  await sandbox.run(['down', 'api']);
  expect(await up()).toMatchObject({ code: 0, stdout });
  expect(await (await fetch(`http://127.0.0.1:${port}`)).text()).toBe('ok');
  expect(sandbox.linesOf('migrations')).toEqual(['run']);
});

test('start --detach --wait and up fail with the project', async ({ sandbox }) => {
  sandbox.config('process "a" { command = "echo DATABASE_URL is not set; exit 1" }');
  const start = ['start', '--port', '0', '--detach', '--wait'];
  expect(await sandbox.run(start, holdingTimers(PROBATION_MS))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('DATABASE_URL is not set'),
  });
  expect((await sandbox.run(['up'])).code).toBe(1);
  await sandbox.run(['stop']);
  expect(await sandbox.config('process "a" {}').run(['up'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"command" is missing'),
  });
});

test('--exit-when-done fails if the tests never ran', async ({ sandbox }) => {
  const { code, stderr } = await sandbox
    .config(
      `
    process "db" { command = "true", ready { log = "accepting" } }
    job "tests" { command = "true", autostart = true, depends_on = ["db"] }`,
    )
    .runToEnd();
  expect([code, stderr]).toEqual([
    1,
    expect.stringContaining('tests never ran:\n  db: ended before it was ready'),
  ]);
});

test.for([
  ['exit 7', 'failed', 7],
  ['cat', 'ready', 143],
  ['true', 'succeeded', 0],
] as const)(
  '--exit-when-done, interrupted beside the job "%s", which is %s, exits with %i',
  async ([command, state, code], { sandbox }) => {
    const server = await sandbox
      .config(
        `process "a" { command = "cat" }\njob "tests" { command = "${command}", autostart = true }`,
      )
      .start(['--exit-when-done']);
    await server.reaches('tests', state);
    await until('a to run', async () => (await server.source('a')).pid);
    expect((await server.stop()).code).toBe(code);
  },
);

test.for([
  [['wait', '--timeout', 'soon'], 'Write a number of seconds'],
  [['wait', '--after', '3'], '--after needs --for'],
  [['wait', '--for', '/(/'], '--for: '],
  [['wait', '--for', ' '], '--for needs a query'],
  [['start', '--wait'], '--wait needs --detach'],
  [['up', 'a', '--timeout', '3'], '--timeout needs --wait'],
  [['run', 'rails', 'console'], 'jaffle exec -- COMMAND'],
  [['start', '-p', '3000'], "The dashboard's port is --port"],
] as const)('%j is refused', async ([args, message], { sandbox }) => {
  const { code, stderr } = await sandbox.config('process "a" { command = "cat" }').run([...args]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test("a database's port is listed without a link", async ({ sandbox }) => {
  const port = await freePort();
  sandbox.config(`process "cache" {
    command = "redis-server --bind 127.0.0.1 --port $PORT --save ''"
    port    = ${port}
    ready { port = self.port }
  }`);
  const { stdout } = await sandbox.run(['up', '--wait', '--port', '0']);
  expect(stdout).toBe(`cache: ready  localhost:${port}\n`);
});
