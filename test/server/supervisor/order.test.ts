import { rmSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { PROBATION_MS } from '../../../server/supervisor/source.ts';
import { test } from '../../support/fixtures.ts';
import { holdingTimers } from '../../support/held-timers.ts';
import { freePort } from '../../support/sandbox.ts';

const WHEN_TOLD = 'until [ -e go ]; do sleep 0.02; done';

test('sources start in the order of their dependencies, and stop in reverse', async ({
  sandbox,
}) => {
  sandbox.write({
    'run.sh':
      'trap "sleep $2; echo $1 down >> order; exit" TERM; echo $1 up | tee -a order; sleep 600 & wait',
  });
  sandbox.config(`
    process "web" { command = "sh run.sh web 0.3", depends_on = ["migrate", process.off] }
    job "migrate" { command = "sleep 0.1; echo migrated >> order", depends_on = ["db"] }
    process "db" { command = "${WHEN_TOLD}; sh run.sh db 0", ready { log = "^db up$" } }
    process "off" { command = "false", disabled = true }
    job "idle" { command = "echo idle >> order" }`);
  const server = await sandbox.start();
  await server.reaches(
    'db',
    'starting',
    ({ detail }) => detail === 'waiting for a line that matches "^db up$"',
  );
  expect(await server.source('web')).toMatchObject({
    state: 'waiting',
    detail: 'waiting for migrate',
  });
  sandbox.write({ go: '' });
  await server.printed('web up');
  await server.stop();
  expect(sandbox.linesOf('order')).toEqual(['db up', 'migrated', 'web up', 'web down', 'db down']);
});

describe('probes', () => {
  const SERVER = `let asked = 0;
    require('http').createServer((_, response) => response.writeHead(++asked < 3 ? 503 : 200).end()).listen(process.env.PORT, '127.0.0.1');`;

  test.for([
    'port = self.port',
    'http = "http://localhost:${self.port}/health"',
    'command = "test -e go -a -n \\"$PORT\\""',
    'log = "Password: $"',
  ])('%s', async (probe, { sandbox }) => {
    sandbox.write({ 'server.cjs': SERVER }).config(`
      process "a" { command = "${WHEN_TOLD}; printf '\\\\033[1mPass\\\\033[0mword: '; node server.cjs", port = "auto", ready { ${probe} } }
      job "b" { command = "echo port \${process.a.port}", autostart = true, depends_on = ["a"] }`);
    const server = await sandbox.start();
    const { port } = await server.reaches('a', 'starting', ({ detail }) => detail);
    expect((await server.source('b')).state).toBe('waiting');
    sandbox.write({ go: '' });
    await server.printed(`I  port ${port}\n`);
    expect((await server.source('a')).state).toBe('ready');
  });

  test('a timeout says what was tried, and dependents do not start', async ({ sandbox }) => {
    const port = await freePort();
    const configWith = (seconds: number) => `
      process "a" {
        command = "sleep 600"
        ready { port = ${port}, http = "http://me:secret@127.0.0.1:${port}/up?key=secret", command = "exit 3", log = "never", timeout = ${seconds} }
      }
      process "b" { command = "echo ran", depends_on = ["a"] }`;
    // A slow machine needs a longer timeout for each probe to have been tried.
    let seconds = 1.5;
    let { code, stdout } = await sandbox.config(configWith(seconds)).runToEnd();
    while (stdout.includes('no answer') && seconds < 20)
      ({ code, stdout } = await sandbox.config(configWith((seconds *= 2))).runToEnd());
    expect(code).toBe(1);
    expect(stdout).toContain(
      `not ready after ${seconds} s: waited for a connection to port ${port} (connection refused) and GET http://127.0.0.1:${port}/up ` +
        '(connection refused) and its ready command (exited with code 3) and a line that matches "never" (none came)',
    );
    expect(stdout).toContain('waiting for a (failed)');
    expect(await sandbox.output()).toEqual([]);
  });
});

test.for(['process', 'job'])(
  'a %s that fails at once does not let its dependents start, until it is mended',
  async (type, { sandbox }) => {
    sandbox.config(
      `${type} "a" { command = "test -e mended" }\nprocess "b" { command = "echo ran", depends_on = ["a"] }`,
    );
    const server = await sandbox.start([], holdingTimers(PROBATION_MS));
    await server.reaches('b', 'waiting', ({ detail }) => detail === 'waiting for a (failed)');
    expect(await sandbox.output()).toEqual([]);
    await sandbox.write({ mended: '' }).run(['up', 'b']);
    await server.reaches('b', 'succeeded');
    expect(await sandbox.output()).toEqual(['ran']);
  },
);

test('restarting one that is waiting neither wedges it nor starts two', async ({ sandbox }) => {
  sandbox.config(`
    process "a" { command = "sleep 600", autostart = false }
    process "b" { command = "echo ran; sleep 600", depends_on = ["a"] }`);
  const server = await sandbox.start();
  for (const action of ['restart', 'start', 'restart']) {
    expect(await (await server.control('b', action)).json()).toMatchObject({
      detail: 'waiting for a (stopped)',
    });
  }
  await server.control('a', 'start');
  await server.printed('  ran');
  await server.stop();
  expect(await sandbox.output()).toEqual(['ran']);
});

test('restart policies, with growing delays and a crash loop', async ({ sandbox }) => {
  sandbox.config(`
    process "never" { command = "exit 1" }
    process "mends" { command = "echo >> tries; [ $(wc -l < tries) -ge 3 ]", restart = "on_failure" }
    process "always" { command = "true", restart = "always" }`);
  const server = await sandbox.start();
  expect(await server.reaches('mends', 'succeeded')).toMatchObject({ restarts: 2 });
  await server.reaches('always', 'backoff', ({ detail }) => detail.startsWith('crash loop'));
  expect(await server.source('never')).toMatchObject({ state: 'failed', restarts: 0 });
  await server.control('always', 'stop');
  await server.reaches('always', 'stopped');
  expect(
    (await sandbox.notes('always')).filter((note) => note.includes('restarting')).slice(0, 3),
  ).toEqual([
    'exited with code 0; restarting in 0.25 s',
    'exited with code 0; restarting in 0.5 s',
    'crash loop, 3 in a row: exited with code 0; restarting in 1 s',
  ]);
});

test('stop_signal is the one that is sent', async ({ sandbox }) => {
  sandbox.config(
    `process "a" { command = "trap 'echo got USR1; exit' USR1; echo up; sleep 600 & wait", stop_signal = "usr1" }`,
  );
  const server = await sandbox.start();
  await server.printed('  up');
  expect((await server.stop()).stdout).toContain('got USR1');
});

test('--only starts what is named and what it needs', async ({ sandbox }) => {
  sandbox.config(`
    process "a" { command = "echo a", depends_on = ["b"] }
    process "b" { command = "echo b", autostart = false }
    process "c" { command = "echo c" }
    job "d" { command = "echo d" }`);
  await sandbox.runToEnd(['--only', 'a,d']);
  expect((await sandbox.output()).sort()).toEqual(['a', 'b', 'd']);
  expect((await sandbox.runToEnd(['--only', 'e'])).code).toBe(2);
});

test('a dependency is waited for through a job that has succeeded', async ({ sandbox }) => {
  sandbox.write({ go: '' }).config(`
    process "db" { command = "${WHEN_TOLD}; echo up; sleep 600", ready { log = "up" } }
    job "migrate" { command = "true", depends_on = ["db"] }
    process "api" { command = "sleep 600", depends_on = ["migrate"] }`);
  const server = await sandbox.start();
  await server.reaches('api', 'ready');
  await sandbox.run(['down', 'api', 'db']);
  rmSync(sandbox.path('go'));
  expect((await sandbox.run(['up', 'api'])).stdout).toBe('api: waiting (waiting for db)\n');
  sandbox.write({ go: '' });
  await server.reaches('api', 'ready');
});

test('a port that is taken is pointed out, and its holder does not pass for the process', async ({
  sandbox,
}) => {
  const port = await freePort();
  sandbox.config(`
    process "a" { command = "cat", port = ${port}, ready { port = self.port } }
    process "b" { command = "echo ran", depends_on = ["a"] }`);
  const server = await sandbox.start(['--port', `${port}`]);
  await server.printed(`port ${port} is in use already`);
  await server.reaches('a', 'starting', ({ detail }) => detail?.includes('give up port'));
  expect(await sandbox.output()).toEqual([]);
});
