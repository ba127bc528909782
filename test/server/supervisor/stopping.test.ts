import { existsSync } from 'node:fs';
import { spawn, spawnSync } from 'node:child_process';
import { expect, onTestFinished } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';
import { holdingTimers } from '../../support/held-timers.ts';
import { freePort, messagesIn, until, type Sandbox } from '../../support/sandbox.ts';

const redisOn = (port: number) => `
  process "redis" {
    command      = "redis-server --bind 127.0.0.1 --port $PORT --save '' --daemonize yes --pidfile $PWD/redis.pid"
    stop_command = "redis-cli -p $PORT shutdown"
    port         = ${port}
    ready { port = self.port }
  }`;

async function pidOfRedis(sandbox: Sandbox) {
  const pid = Number(await until('Redis', () => sandbox.read('redis.pid')));
  onTestFinished(() => void (isAlive(pid) && process.kill(pid, 'SIGKILL')));
  return pid;
}

test('a daemon is ready, restarts, is missed when it dies, and stops with the project', async ({
  sandbox,
}) => {
  const server = await sandbox.config(redisOn(await freePort())).start();
  await server.reaches('redis', 'ready', ({ detail }) => detail === 'in the background');
  const first = await pidOfRedis(sandbox);

  expect((await sandbox.run(['restart', 'redis', '--wait'])).code).toBe(0);
  const second = await pidOfRedis(sandbox);
  expect([isAlive(first), isAlive(second)]).toEqual([false, true]);

  process.kill(second, 'SIGTERM');
  await server.reaches('redis', 'failed', ({ detail }) => detail.includes('no longer answers'));
  await sandbox.run(['up', 'redis', '--wait']);
  const third = await pidOfRedis(sandbox);
  await server.stop();
  expect(isAlive(third)).toBe(false);
});

test('--exit-when-done runs the tests against a daemon, and stops it', async ({ sandbox }) => {
  const port = await freePort();
  const { code } = await sandbox
    .config(
      `${redisOn(port)}
    job "tests" { command = "redis-cli -p ${port} ping; cp redis.pid was.pid; exit 3", autostart = true, depends_on = ["redis"] }`,
    )
    .runToEnd();
  expect([code, await sandbox.output('tests')]).toEqual([3, ['PONG']]);
  expect(isAlive(Number(sandbox.read('was.pid')))).toBe(false);
});

test("a stop command is not run against someone else's server", async ({ sandbox }) => {
  const port = await freePort();
  const theirs = spawn(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', String(port), '--save', ''],
    { stdio: 'ignore' },
  );
  onTestFinished(() => void theirs.kill());
  const answers = () =>
    spawnSync('redis-cli', ['-p', String(port), 'ping'], { encoding: 'utf8' }).stdout === 'PONG\n';
  await until('Redis', answers);
  const server = await sandbox.config(redisOn(port)).start();
  await server.printed('taken to run in the background');
  expect((await server.stop()).stdout).toContain(
    `stop_command is not run, because redis-server (pid ${theirs.pid}) has port ${port}`,
  );
  expect(answers()).toBe(true);
});

// Stopping has up to three waits: for the stop command, for its effect, and for that of SIGTERM.
test.for([
  ['echo bye; touch stop', ['bye', 'asked'], undefined, 0],
  ['exit 3', ['signalled'], 'stop_command exited with code 3, so it gets SIGTERM', 0],
  ['true', ['signalled'], 'stop_command has not ended it in 0.7 s, so it gets SIGTERM', 2],
  ['sleep 100', ['signalled'], 'stop_command has not finished in 0.7 s, so it gets SIGTERM', 1],
] as const)(
  'the stop command "%s" leads to %j',
  async ([command, output, warning, waitThatRunsOut], { sandbox }) => {
    const server = await sandbox
      .config(
        `
    process "a" {
      command      = "exec 2>/dev/null; trap 'echo signalled; exit' TERM; touch up; until [ -e stop ]; do sleep 0.05; done; echo asked"
      stop_command = "${command}"
      stop_timeout = 0.7
    }`,
      )
      .start([], holdingTimers(700, waitThatRunsOut));
    await until('it to run', () => existsSync(sandbox.path('up')));
    await server.stop();
    expect((await sandbox.output()).toSorted()).toEqual([...output].sort());
    expect((await sandbox.notes('a')).find((note) => note.startsWith('stop_command'))).toBe(
      warning,
    );
  },
);

const POOL = `
process.on('SIGTERM', () => setTimeout(() => child.stdin.end('go\\n'), 200));
const child = require('child_process').spawn('sh', ['-c', 'echo working; read go; echo finished'], { stdio: ['pipe', 'inherit', 'inherit'] });
child.stdin.on('error', () => {});
child.on('exit', (code, signal) => console.log('worker: ' + (signal ?? code)));`;

test.for([
  ['command = "node pool.js"', 'worker: SIGTERM'],
  ['command = "node pool.js", stop_parent_only = true', 'worker: 0'],
  ['command = "node pool.js", stop_parent_only = true, tty = true', 'worker: 0'],
  ['command = "cd . && exec node pool.js", stop_parent_only = true', 'worker: 0'],
])('a pool with %s reports %s', async ([attributes, report], { sandbox }) => {
  const server = await sandbox
    .write({ 'pool.js': POOL })
    .config(`process "pool" { ${attributes} }`)
    .start();
  await server.printed('working');
  await server.stop();
  expect((await sandbox.output()).at(-1)).toBe(report);
});

test('with stop_parent_only, what the first process leaves behind is stopped too', async ({
  sandbox,
}) => {
  const server = await sandbox
    .config('process "a" { command = "sleep 100 & echo $!; wait", stop_parent_only = true }')
    .start();
  const pid = await until('its child', () => messagesIn(server.stdout)[0]);
  await server.stop();
  expect(isAlive(Number(pid))).toBe(false);
});
