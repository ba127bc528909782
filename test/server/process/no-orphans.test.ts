import { spawnSync } from 'node:child_process';
import { describe, expect } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';
import { BIN, IMPATIENT, until, type Sandbox } from '../../support/sandbox.ts';

/** A leader that goes at once, a child that ignores signals, and one of those in a session of its own. */
const FAMILY = {
  'stubborn.sh': 'trap "" TERM HUP INT; echo $$ >> pids; exec sleep 600',
  'parent.cjs': `const { spawn } = require('child_process');
    require('fs').appendFileSync('pids', process.pid + '\\n');
    spawn('sh', ['stubborn.sh'], { stdio: 'ignore' });
    spawn('sh', ['stubborn.sh'], { stdio: 'ignore', detached: true });`,
};

async function startFamilies(sandbox: Sandbox, stopTimeout: number) {
  const block = (tty: boolean) =>
    `process "${tty}" { command = "node parent.cjs", tty = ${tty}, stop_timeout = ${stopTimeout} }`;
  const server = await sandbox
    .write(FAMILY)
    .config(`${block(false)}\n${block(true)}`)
    .start();
  await until('all six to run', () => sandbox.linesOf('pids').length === 6);
  return { server, survivors: () => sandbox.linesOf('pids').map(Number).filter(isAlive) };
}

describe('no descendant is left', () => {
  test.for(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)('after %s', async (signal, { sandbox }) => {
    const { server, survivors } = await startFamilies(sandbox, 0.3);
    expect(await server.stop(signal)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('killed, as SIGTERM'),
    });
    expect(survivors()).toEqual([]);
  });

  test('after a second SIGINT, which does not wait for the timeout', async ({ sandbox }) => {
    const { server, survivors } = await startFamilies(sandbox, 600);
    const insisting = setInterval(() => server.child.kill('SIGINT'), 20);
    const { code } = await server.ended.finally(() => clearInterval(insisting));
    expect([code, survivors()]).toEqual([0, []]);
  });

  test('after SIGKILL', async ({ sandbox }) => {
    const { server, survivors } = await startFamilies(sandbox, 600);
    await server.stop('SIGKILL');
    await expect.poll(survivors).toEqual([]);
  });

  test('after the leader exits by itself', async ({ sandbox }) => {
    sandbox
      .write(FAMILY)
      .config(
        'process "a" { command = "sh stubborn.sh & until [ -s pids ]; do sleep 0.02; done", stop_timeout = 0.1 }',
      );
    expect((await sandbox.runToEnd()).code).toBe(0);
    expect(sandbox.linesOf('pids').map(Number).map(isAlive)).toEqual([false]);
  });

  test('when standard output closes', ({ sandbox }) => {
    const script = `"$0" "$1" start --port 0 -c 'echo $$ > pids; exec yes' | head -n 1; exit \${PIPESTATUS[0]}`;
    const { status, stderr } = spawnSync('bash', ['-c', script, process.execPath, BIN], {
      cwd: sandbox.directory,
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^Dashboard: \S+\n$/)]);
    expect(sandbox.linesOf('pids').map(Number).map(isAlive)).toEqual([false]);
  });

  test('when standard output stalls, which holds up no child', async ({ sandbox }) => {
    const server = await sandbox.start(
      ['-c', 'until [ -e go ]; do sleep 0.02; done; seq 1 300000; touch done; sleep 600'],
      IMPATIENT,
    );
    server.child.stdout!.pause();
    sandbox.write({ go: '' });
    await expect.poll(async () => (await server.state()).feed.lastSeq).toBe(300_001);
    const { pid } = await server.reaches('until', 'ready');
    server.child.kill('SIGTERM');
    await until('the server to exit', () => server.child.exitCode !== null);
    expect([server.child.exitCode, isAlive(pid)]).toEqual([0, false]);
  });
});
