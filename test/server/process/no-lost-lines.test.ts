import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Guardian } from '../../../server/process/guardian.ts';
import { platform } from '../../../server/process/platform.ts';
import { fromPs, processTable } from '../../../server/process/process-table.ts';
import { run } from '../../../server/process/run.ts';
import { isAlive, test } from '../../support/fixtures.ts';
import { ROOT } from '../../support/sandbox.ts';
import { SYSTEMS, pretending } from '../../support/systems.ts';

const guardian = new Guardian();

test.for(['fifos', 'sockets', 'a terminal'])(
  '100 runs of seq lose no line under a busy event loop, on %s',
  { timeout: 180_000 },
  async (channel) => {
    const tty = channel === 'a terminal';
    const { usesFifos } = platform;
    platform.usesFifos = channel === 'fifos';
    onTestFinished(() => void (platform.usesFifos = usesFifos));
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

test.for(SYSTEMS)(
  'a daemon that holds the pipe neither hangs the run nor is killed, as on %s',
  async (system, { sandbox }) => {
    sandbox.write({
      'daemon.cjs': `const child = require('child_process').spawn('sleep', ['60'], { detached: true, stdio: 'inherit' });
      child.unref(); process.stdout.write(String(child.pid));`,
    });
    expect(
      (await sandbox.runToEnd(['-c', 'node daemon.cjs'], { env: pretending(system) })).code,
    ).toBe(0);
    const pid = Number((await sandbox.output())[0]);
    expect(isAlive(pid)).toBe(true);
    process.kill(pid);
  },
);

test.for(['arm64', 'x64'])("node-pty's helper for macOS on %s may be run", (architecture) => {
  const helper = join(ROOT, `node_modules/node-pty/prebuilds/darwin-${architecture}/spawn-helper`);
  expect(statSync(helper).mode & 0o100).toBe(0o100);
});

test('ps, which is used where there is no /proc, agrees with the table', () => {
  const { pid, parent, group, memoryBytes } = processTable()!.find(
    (entry) => entry.pid === process.pid,
  )!;
  const [entry] = fromPs(['-p', String(pid)]);
  expect(entry).toMatchObject({ pid, parent, group });
  expect(entry.memoryBytes / memoryBytes).toBeCloseTo(1, 0);
});
