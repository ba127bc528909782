import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { MARK_PREFIX, MARK_VARIABLE } from '../../../server/process/guardian-names.ts';
import { processTable } from '../../../server/process/process-table.ts';
import { isAlive, test } from '../../support/fixtures.ts';
import { ROOT, until, type Sandbox } from '../../support/sandbox.ts';
import { pretending, SYSTEMS } from '../../support/systems.ts';

const sleeper = (name: string, tty = false, first = '') =>
  `process "${name}" { command = "${first}echo $$ >> pids; exec sleep 120", tty = ${tty} }\n`;

function survivorsIn(sandbox: Sandbox) {
  const pids = sandbox.linesOf('pids').map(Number);
  return processTable()!.flatMap(({ pid }) => (pids.includes(pid) ? pid : []));
}

function guardiansOf(server: number) {
  const lines = execFileSync('ps', ['-Aww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' }).split(
    '\n',
  );
  return lines
    .filter(
      (line) => line.includes('guardian.js') && Number(line.trim().split(/\s+/)[1]) === server,
    )
    .map((line) => parseInt(line));
}

test('kill -9 while 300 processes are starting leaves none', async ({ sandbox }) => {
  // One of them does it, so that it comes in the middle of the starts however busy the machine is.
  const blocks = Array.from({ length: 300 }, (_, index) =>
    sleeper(`p${index}`, false, index === 250 ? 'kill -9 $PPID; ' : ''),
  );
  const { code } = await sandbox.config(blocks.join('')).run(['start', '--port', '0', '--quiet']);
  expect(code).toBe(null);
  await until('most to have run', () => sandbox.linesOf('pids').length > 100);
  await expect.poll(() => survivorsIn(sandbox), { interval: 200, timeout: 50_000 }).toEqual([]);
});

test('a child is stopped although the server died before it could name it', async ({ sandbox }) => {
  sandbox.config(sleeper('a')).write({
    'die.cjs': `const childProcess = require('child_process');
      const { spawn } = childProcess;
      childProcess.spawn = (program, args, options) => {
        const child = spawn(program, args, options);
        if (!args.join().includes('sleep 120')) return child;
        require('fs').appendFileSync('pids', child.pid + '\\n');
        process.kill(process.pid, 'SIGKILL');
      };`,
  });
  const env = { NODE_OPTIONS: `--require=${sandbox.path('die.cjs')}` };
  expect((await sandbox.run(['start', '--port', '0'], { env })).code).toBe(null);
  expect(sandbox.linesOf('pids')).not.toEqual([]);
  await expect.poll(() => survivorsIn(sandbox)).toEqual([]);
});

test.for(SYSTEMS)('a mark finds its own child and no other, as on %s', async (system) => {
  const [marked, other] = [`a${process.pid}`, `b${process.pid}`].map((mark) => {
    const env = { ...process.env, [MARK_VARIABLE]: mark };
    const child = spawn('sleep', ['120'], { env, detached: true, stdio: 'ignore' });
    onTestFinished(() => void child.kill());
    return child.pid!;
  });
  const env = { ...process.env, ...pretending(system), [`${MARK_PREFIX}a${process.pid}`]: '1' };
  await once(spawn(process.execPath, [join(ROOT, 'dist/server/guardian.js')], { env }), 'exit');
  expect([isAlive(marked), isAlive(other)]).toEqual([false, true]);
});

test('killed guardians are replaced, and the new ones know every group', async ({ sandbox }) => {
  const ignoringHangUp = "trap '' HUP; ";
  const server = await sandbox
    .config(sleeper('a') + sleeper('b') + sleeper('c', true, ignoringHangUp))
    .start();
  await until('all to run', () => sandbox.linesOf('pids').length === 3);
  for (let round = 0; round < 2; round++) {
    const killed = guardiansOf(server.child.pid!);
    expect(killed).toHaveLength(2);
    for (const pid of killed) process.kill(pid, 'SIGKILL');
    await until(
      'new ones',
      () => guardiansOf(server.child.pid!).filter((pid) => !killed.includes(pid)).length === 2,
    );
    // An answer shows that the server has finished starting them.
    await server.state();
  }
  await server.stop('SIGKILL');
  await expect.poll(() => survivorsIn(sandbox)).toEqual([]);
});
