import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';
import { messagesIn } from '../../support/sandbox.ts';

const SLEEPER = 'process "a" { command = "echo hello; sleep 600" }';

async function takenPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

test('the log has the time, the name right-aligned, a badge and the message', async ({
  sandbox,
}) => {
  sandbox.config(`
    process "a" { command = "echo out; echo err >&2" }
    process "b" { command = "true", logger { name = "longer" } }
    process "off" { command = "echo never", disabled = "true" }`);
  const { stdout, code } = await sandbox.runToEnd();
  expect(code).toBe(0);
  expect(stdout).toMatch(/^\d\d:\d\d:\d\d\.\d{3} {6}a {2}I {2}out$/m);
  expect(stdout).toMatch(/ a {2}W {2}err$/m);
  expect(stdout).toMatch(/ longer {2}I {2}── exited with code 0$/m);
  expect(stdout).not.toMatch(/never|\x1b/);
});

test('colour follows FORCE_COLOR and NO_COLOR, here and in children', async ({ sandbox }) => {
  sandbox.config('process "a" { command = "echo [$FORCE_COLOR] [$PYTHONUNBUFFERED]" }');
  expect((await sandbox.runToEnd([], { env: { FORCE_COLOR: '3' } })).stdout).toMatch(
    /\x1b\[36ma\x1b.*\[3\] \[1\]/,
  );
  expect(messagesIn((await sandbox.runToEnd()).stdout)).toEqual(['[1] [1]']);
  expect(messagesIn((await sandbox.runToEnd([], { env: { NO_COLOR: '1' } })).stdout)).toEqual([
    '[] [1]',
  ]);
});

test("a crash harms no other process, and the exit code is the first failure's", async ({
  sandbox,
}) => {
  sandbox.config(`
    process "late" { command = "until [ -e go ]; do sleep 0.02; done; echo survived; exit 9" }
    process "crash" { command = "kill -SEGV $$" }`);
  const server = await sandbox.start(['--exit-when-done']);
  expect(await server.reaches('crash', 'failed')).toMatchObject({
    exitCode: 139,
    detail: 'ended by SIGSEGV',
  });
  sandbox.write({ go: '' });
  expect(await server.ended).toMatchObject({
    code: 139,
    stdout: expect.stringContaining('survived'),
  });
});

test('-C, --quiet and --runtime-dir', async ({ sandbox }) => {
  sandbox.write({
    'app/jaffle.hcl': 'process "a" { command = "pwd", cwd = "sub" }',
    'app/sub/x': '',
  });
  const place = ['-C', 'app', '--runtime-dir', 'run'];
  expect(await sandbox.runToEnd(['--quiet', ...place])).toMatchObject({ code: 0, stdout: '' });
  expect(await sandbox.output(...place)).toEqual([sandbox.path('app/sub')]);
  expect(statSync(sandbox.path('app/run')).mode & 0o777).toBe(0o700);
  expect(sandbox.read('app/run/.gitignore')).toBe('*\n');
});

test.for([
  ['command = "no-such-program x"', 127, /no-such-program: .*not found[^]*Install it/],
  ['command = ["no-such-program"]', 127, /command not found: no-such-program. Install it/],
  ['command = ["no-such-program"], tty = true', 127, /command not found: no-such-program/],
  ['command = ["./jaffle.hcl"]', 126, /not executable. Run chmod/],
  ['command = "true", cwd = "nowhere"', 1, /no folder \S+nowhere. Create it/],
] as const)('%s says what is wrong', async ([body, code, message], { sandbox }) => {
  const result = await sandbox.config(`process "a" { ${body} }`).runToEnd();
  expect(result).toMatchObject({ code, stdout: expect.stringMatching(message) });
});

test('a broken config starts nothing, and shows no stack trace', async ({ sandbox }) => {
  sandbox.config('process "a" { command = "touch ran" }\nlogger { suppress_regex = ["("] }');
  for (const command of ['start', 'check', 'config']) {
    const { code, stderr } = await sandbox.run([command]);
    expect(code).toBe(2);
    expect(stderr).toMatch(/^jaffle.hcl:2:28: error: .*missing \).*(?:\n.*){3}\n$/);
  }
  expect(existsSync(sandbox.path('ran'))).toBe(false);
});

test.for([
  [['--port', '70000'], /from 0 to 65535/],
  [['--quite'], /Did you mean --quiet/],
  [['-C', 'nowhere'], /no such folder/],
  [['-c', 'npm', 'run', 'dev'], /needs quotes: -c "npm run dev"/],
  [['filter', 'api.log'], /jaffle filter < api.log/],
  [['logs', '--query', '/(/'], /--query: .*missing \)/],
  [['lgos'], /Did you mean "logs"/],
  [['--var', 'nope=1'], /no variable "nope"/],
] as const)('jaffle %s is bad usage', async ([args, message], { sandbox }) => {
  expect(await sandbox.config(SLEEPER).run([...args])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});

test('a taken --port is refused; a taken usual port moves on, and is remembered', async ({
  sandbox,
}) => {
  const port = await takenPort();
  expect(await sandbox.config(SLEEPER).run(['start', '--port', `${port}`])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining(`Port ${port} is already in use. Choose another with --port`),
  });

  sandbox.write({ '.jaffle/project.json': JSON.stringify({ port }) }).config('');
  const { stderr } = await sandbox.run(['--exit-when-done']);
  const moved = JSON.parse(sandbox.read('.jaffle/project.json')).port;
  expect(moved).toBeGreaterThan(port);
  expect(stderr).toContain(`http://127.0.0.1:${moved}/#token=`);
});

test('of several starts at once one runs, and the others say so', async ({ sandbox }) => {
  sandbox.config(SLEEPER);
  const starts = [1, 2, 3].map(() => sandbox.spawn(['start', '--port', '0']));
  await expect.poll(() => starts.filter(({ child }) => child.exitCode === 1).length).toBe(2);
  await starts.find(({ child }) => child.exitCode === null)!.printed('hello');
  expect((await sandbox.run(['start'])).stderr).toMatch(
    /already running \(pid \d+, http.*jaffle stop/,
  );
  expect(await sandbox.output()).toEqual(['hello']);
});

test('stop waits for the project, and clears up', async ({ sandbox }) => {
  const server = await sandbox.config(SLEEPER).start();
  const { pid } = await server.reaches('a', 'ready');
  const { url, token } = server;
  expect(JSON.parse(sandbox.read('.jaffle/server.json'))).toEqual({
    pid: server.child.pid,
    url,
    token,
  });

  expect((await sandbox.run(['stop'])).code).toBe(0);
  expect([isAlive(pid), isAlive(server.child.pid!)]).toEqual([false, false]);
  expect(existsSync(sandbox.path('.jaffle/server.json'))).toBe(false);
  expect((await server.ended).code).toBe(0);
});

test('stale files that name a live pid get nothing killed and block nothing', async ({
  sandbox,
}) => {
  const bystander = sandbox.config('').spawn(['filter']);
  const { pid } = bystander.child;
  const stale = {
    '.jaffle/server.json': JSON.stringify({ pid, url: 'http://127.0.0.1:1', token: 'x' }),
    [`.jaffle/lock-${pid}-1`]: '',
  };
  expect(await sandbox.write(stale).run(['stop'])).toMatchObject({
    code: 0,
    stderr: 'This project is not running.\n',
  });
  expect(sandbox.read('.jaffle/server.json')).toBe('');
  expect((await sandbox.write(stale).runToEnd()).code).toBe(0);
  expect(isAlive(pid!)).toBe(true);
});

test('check and config', async ({ sandbox }) => {
  sandbox.config(
    'variable "n" { default = 1 }\nprocess "a" { command = "echo ${var.n}", cwd = "later" }',
  );
  expect(await sandbox.run(['check'])).toEqual({
    code: 0,
    stdout: 'jaffle.hcl: valid, with 1 source\n',
    stderr: expect.stringContaining('There is no folder'),
  });
  const { stdout } = await sandbox.run(['config', '--json'], { env: { J_VAR_n: '2' } });
  expect(JSON.parse(stdout).process).toEqual({ a: { command: 'echo 2', cwd: 'later' } });
});

test('a JAFFLE_PATIENCE that is no number is pointed out, and ignored', async ({ sandbox }) => {
  expect(await sandbox.run(['eval', '1 + 1'], { env: { JAFFLE_PATIENCE: 'lots' } })).toEqual({
    code: 0,
    stdout: '2\n',
    stderr:
      'jaffle: JAFFLE_PATIENCE must be a number from 1 to 100, and is "lots". It is ignored.\n',
  });
});
