import { chmodSync, statSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { Guardian } from '../../../server/process/guardian.ts';
import { fromPs, processTable } from '../../../server/process/process-table.ts';
import { mendSpawnHelper } from '../../../server/process/pty.ts';
import { run } from '../../../server/process/run.ts';
import { isAlive, test } from '../../support/fixtures.ts';

const guardian = new Guardian();

test.for([false, true])(
  '100 runs of seq lose no line under a busy event loop, with tty = %s',
  { timeout: 180_000 },
  async (tty) => {
    const busy = setInterval(
      () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 8),
      1,
    );
    onTestFinished(() => clearInterval(busy));
    const expected = Array.from({ length: 20_000 }, (_, index) => index + 1).join(
      tty ? '\r\n' : '\n',
    );

    const once = async () => {
      let output = '';
      const never = new AbortController().signal;
      const launch = {
        command: 'seq 1 20000',
        cwd: '/',
        env: process.env,
        tty,
        stop: { signal: 'SIGTERM', timeoutMs: 1000 },
      };
      await run(launch, {
        guardian,
        stop: never,
        hurry: never,
        onOutput: (_stream, bytes) => (output += bytes),
      });
      return output.trimEnd() === expected;
    };
    const whole: boolean[] = [];
    while (whole.length < 100) whole.push(...(await Promise.all([once(), once(), once(), once()])));
    expect(whole).toEqual(Array(100).fill(true));
  },
);

test('a daemon that holds the pipe neither hangs the run nor is killed', async ({ sandbox }) => {
  sandbox.write({
    'daemon.cjs': `const child = require('child_process').spawn('sleep', ['60'], { detached: true, stdio: 'inherit' });
      child.unref(); process.stdout.write(String(child.pid));`,
  });
  expect((await sandbox.runToEnd(['-c', 'node daemon.cjs'])).code).toBe(0);
  const pid = Number((await sandbox.output())[0]);
  expect(isAlive(pid)).toBe(true);
  process.kill(pid);
});

test("node-pty's helper gets its run bit", ({ sandbox }) => {
  const helper = `prebuilds/darwin-${process.arch}/spawn-helper`;
  chmodSync(sandbox.write({ [helper]: '' }).path(helper), 0o644);
  mendSpawnHelper(sandbox.directory);
  expect(statSync(sandbox.path(helper)).mode & 0o111).toBe(0o111);
});

test('ps, which is used where there is no /proc, agrees with the table', () => {
  const { pid, parent, group, memoryBytes } = processTable().find(
    (entry) => entry.pid === process.pid,
  )!;
  const [entry] = fromPs(['-p', String(pid)]);
  expect(entry).toMatchObject({ pid, parent, group });
  expect(entry.memoryBytes / memoryBytes).toBeCloseTo(1, 0);
});
