import { existsSync } from 'node:fs';
import { expect } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';
import { messagesIn, until } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

const project = (tests: string) => `
  process "db" { command = "echo $$ > db.pid; echo up; exec cat", ready { log = "up" } }
  process "browser" { command = "echo up; exec cat", autostart = false, ready { log = "up" } }
  process "other" { command = "touch other; exec cat" }
  job "e2e" { command = "${tests}", depends_on = ["db", "browser"] }`;

test("run starts what a job needs, stops it again, and exits with the job's code", async ({
  sandbox,
}) => {
  const { code, stdout } = await sandbox
    .config(project('echo 1 failed; exit 7'))
    .run(['run', 'e2e']);
  expect([code, messagesIn(stdout)]).toEqual([7, ['up', 'up', '1 failed']]);
  expect(isAlive(Number(sandbox.read('db.pid')))).toBe(false);
  expect(existsSync(sandbox.path('other'))).toBe(false);
  expect((await sandbox.config(project('true')).run(['run', 'e2e'])).code).toBe(0);
});

test('beside a running project, run stops only what it has started, and prints all of the job', async ({
  sandbox,
}) => {
  const server = await sandbox.config(project('seq 20000; exit 7')).start(['--quiet']);
  const { pid } = await server.reaches('db', 'ready');
  for (let round = 0; round < 2; round++) {
    const { code, stdout } = await sandbox.run(['run', 'e2e']);
    expect([code, messagesIn(stdout).length, messagesIn(stdout).at(-1)]).toEqual([
      7,
      20001,
      '20000',
    ]);
    expect(await server.source('db')).toMatchObject({ state: 'ready', pid });
    expect((await server.source('browser')).state).toBe('stopped');
  }
});

test.for([false, true])(
  'run fails if a dependency does, and when it is interrupted (beside: %s)',
  async (isBeside, { sandbox }) => {
    sandbox.config(`${project('echo $$ > job.pid; exec cat')}
    job "migrate" { command = "echo no such table; exit 4" }
    job "seed" { command = "touch seeded", depends_on = ["migrate"] }`);
    if (isBeside) await sandbox.start();
    expect(await sandbox.run(['run', 'seed'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(
        'seed never ran:\n  migrate: failed (exited with code 4 — no such table)',
      ),
    });

    const running = sandbox.spawn(['run', 'e2e']);
    const pid = Number(await until('the job', () => sandbox.read('job.pid')));
    expect([(await running.stop('SIGINT')).code, isAlive(pid)]).toEqual([130, false]);
  },
);

test("exec has the project's environment, or a source's with its live port and folder", async ({
  sandbox,
}) => {
  sandbox
    .write({ '.env': 'A=1\nB=2', 'api/x': '' })
    .config(
      'process "api" { command = "cat", cwd = "api", port = "auto", env = { A = "own", B = null } }',
    );
  const show = [
    '--',
    'sh',
    '-c',
    'echo "$A ${B-unset} ${PORT-none} $PWD $*"; exit 9',
    'sh',
    '-var',
    '--help',
  ];
  expect(await sandbox.run(['exec', ...show])).toMatchObject({
    code: 9,
    stdout: `1 2 none ${sandbox.directory} -var --help\n`,
  });
  const { port } = await (await sandbox.start()).reaches('api', 'ready');
  expect((await sandbox.run(['exec', '--as', 'api', ...show])).stdout).toBe(
    `own unset ${port} ${sandbox.path('api')} -var --help\n`,
  );
  expect((await sandbox.run(['exec', 'echo $A | tr 1 x'])).stdout).toBe('x\n');
  expect((await sandbox.run(['exec', 'echo', '$A'])).stdout).toBe('$A\n');
  expect(await sandbox.run(['exec', 'no-such-tool'])).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('command not found: no-such-tool'),
  });
});

test('exec leaves the terminal, and Ctrl-C, to its command', async ({ sandbox }) => {
  const script =
    'trap "echo caught" INT; [ -t 0 ] && echo terminal; until read word; do :; done; echo "got $word"';
  const terminal = onTerminal(sandbox, ['exec', '--', 'sh', '-c', script]);
  await terminal.shows('terminal');
  terminal.type('\x03');
  await terminal.shows('caught');
  terminal.type('it\r');
  await terminal.shows('got it');
  expect(await terminal.ended).toBe(0);
});
