import { expect } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';
import { until, type Sandbox } from '../../support/sandbox.ts';

const TICKER = 'process "tick" { command = "while sleep 0.05; do cat say; done 2>/dev/null" }';

/** The load waits in this command until there is a file named "go". */
const WAITING = `locals {
  a = exec("sleep 600 >/dev/null 2>&1 & echo $$ $! > pids; until [ -e go ]; do sleep 0.05; done; kill $!")
}`;

async function commandPids(sandbox: Sandbox): Promise<number[]> {
  return (await until('the command', () => sandbox.read('pids'))).split(' ').map(Number);
}

test('the log and the dashboard go on while a reload waits for a command', async ({ sandbox }) => {
  const server = await sandbox.config(TICKER).start();
  sandbox.config(`${TICKER}\n${WAITING}\nprocess "new" { command = "echo applied" }`);
  const pids = await commandPids(sandbox);

  await server.printsAfter(() => sandbox.write({ say: 'still here\n' }), 'still here');
  expect((await server.state()).sources.map(({ name }) => name)).toEqual(['tick']);
  expect(pids.map(isAlive)).toEqual([true, true]);
  await server.printsAfter(() => sandbox.write({ go: '' }), 'applied');
});

test.for(['SIGINT', 'SIGTERM'] as const)(
  '%s during a reload ends its command, and reports no broken edit',
  async (signal, { sandbox }) => {
    const server = await sandbox.config(TICKER).start();
    sandbox.config(`${TICKER}\n${WAITING}\nlocals { b = exec("echo yes > later") }`);
    const pids = await commandPids(sandbox);
    const { code, stderr } = await server.stop(signal);
    await expect.poll(() => pids.map(isAlive)).toEqual([false, false]);
    expect(code).toBe(0);
    expect(stderr).not.toMatch(/not applied|did not finish/);
    expect(sandbox.read('later')).toBe('');
  },
);

test.for(['SIGINT', 'SIGKILL'] as const)(
  '%s during the first load ends its command too',
  async (signal, { sandbox }) => {
    const starting = sandbox.config(WAITING).spawn(['start', '--port', '0']);
    const pids = await commandPids(sandbox);
    await starting.stop(signal);
    await expect.poll(() => pids.map(isAlive)).toEqual([false, false]);
  },
);

test('reloads keep automatic ports and plantimestamp(), so nothing restarts', async ({
  sandbox,
}) => {
  const source = (name: string) => `process "${name}" {
    command = "echo ${name} has $PORT since \${plantimestamp()}; sleep 600"
    port    = "auto"
  }\n`;
  const server = await sandbox.config(source('a')).start();
  await server.printed('a has');
  // Each reload takes long enough for the clock to show another second.
  const slow = 'locals { wait = exec("sleep 1") }\n';
  await server.printsAfter(() => sandbox.config(slow + source('a') + source('b')), 'b has');
  await server.printsAfter(() => sandbox.config(['a', 'b', 'c'].map(source).join('')), 'c has');

  const lines = (await sandbox.output()).map((line) => line.split(' '));
  expect(lines.map(([name]) => name)).toEqual(['a', 'b', 'c']);
  expect(new Set(lines.map((words) => words[2])).size).toBe(3);
  expect(new Set(lines.map((words) => words[4])).size).toBe(1);
});

test('a reload whose process is killed is reported, and the next edit works', async ({
  sandbox,
}) => {
  const server = await sandbox.config(TICKER).start();
  // The command's parent is the shell that watches it, whose parent reads the config.
  sandbox.config(`${TICKER}\nlocals { a = exec("kill -9 $(ps -o ppid= -p $PPID)") }`);
  await server.printed('The process that reads the config ended early, with SIGKILL');
  sandbox.config(`${TICKER}\nprocess "new" { command = "sleep 600" }`);
  expect(await server.reaches('new', 'ready')).toBeTruthy();
});
