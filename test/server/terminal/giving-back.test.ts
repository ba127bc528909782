import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { until, type Sandbox } from '../../support/sandbox.ts';
import { pretending } from '../../support/systems.ts';
import { inShell, onTerminal } from '../../support/terminal.ts';

const START = '"$NODE" "$JAFFLE" --port 0';
const CONFIG = 'process "api" { command = "echo up; sleep 600" }';

const serverPid = (sandbox: Sandbox) => JSON.parse(sandbox.read('.jaffle/server.json')).pid;

const isCursorShown = (written: string) =>
  written.lastIndexOf('\x1b[?25h') >= written.lastIndexOf('\x1b[?25l');

/** An interactive shell mends the terminal's modes itself, so they are read by a script that does not. */
const SCRIPT = `trap 'echo told > job' INT; stty -g > before; ${START}; stty -g > after`;

test.for([
  ['q', ({ type }) => type('\x1bq')],
  ['Ctrl-C', ({ type }) => type('\x03')],
  ['SIGTERM', (_, sandbox) => process.kill(serverPid(sandbox), 'SIGTERM')],
  ['SIGUSR2', (_, sandbox) => process.kill(serverPid(sandbox), 'SIGUSR2')],
  ['a crash', (_, sandbox) => sandbox.write({ crash: '' })],
])('after %s in a dialog, the terminal is as it was', async ([how, end], { sandbox }) => {
  sandbox.config(CONFIG).write({
    'run.sh': SCRIPT,
    'crash.cjs': `setInterval(() => { if (require('fs').existsSync('crash')) throw new Error('A planted fault'); }, 20).unref();`,
  });
  const env = how === 'a crash' ? { NODE_OPTIONS: `--require ${sandbox.path('crash.cjs')}` } : {};
  const terminal = inShell(sandbox, { env });
  terminal.type('sh run.sh\r');
  await terminal.showsInFooter('api ready');
  terminal.type('r');
  await terminal.showsInFooter('Restart:');
  expect(isCursorShown(terminal.written())).toBe(false);

  end(terminal, sandbox);
  await until('the end', () => sandbox.read('after') && terminal.footer() === '$');
  expect(sandbox.read('after')).toBe(sandbox.read('before'));
  expect(terminal.screen()).not.toMatch(/Restart:|\? keys/);
  expect(terminal.emulator.modes).toMatchObject({
    wraparoundMode: true,
    bracketedPasteMode: false,
  });
  expect(isCursorShown(terminal.written())).toBe(true);
  expect(terminal.screen().includes('A planted fault')).toBe(how === 'a crash');
  // Only Ctrl-C is for the script too, as it is without keys.
  expect(sandbox.read('job')).toBe(how === 'Ctrl-C' ? 'told\n' : '');
});

test('a second Ctrl-C kills what will not stop', async ({ sandbox }) => {
  sandbox.config(
    `process "api" { command = "trap '' TERM; echo up; sleep 600", stop_timeout = "10m" }`,
  );
  const terminal = onTerminal(sandbox, ['--port', '0']);
  await terminal.shows('I  up');
  await terminal.showsInFooter('api ready');
  terminal.type('\x03');
  await terminal.shows('Waiting for api to stop');
  terminal.type('\x03');
  expect(await terminal.ended).toBe(0);
});

test.for(['linux', 'darwin'])(
  'on %s, Ctrl-Z gives the terminal to the shell, bg leaves it there, and fg takes it again',
  async (system, { sandbox }) => {
    sandbox.config('process "api" { command = "tail -f api.txt" }').write({ 'api.txt': '' });
    const terminal = inShell(sandbox, { env: system === 'darwin' ? pretending(system) : {} });
    terminal.type(`${START}\r`);
    await terminal.showsInFooter('api ready');
    terminal.type('\x1a');
    await terminal.shows('Stopped');
    terminal.type('bg; echo "in the" background\r');
    await terminal.shows('in the background');
    sandbox.write({ 'api.txt': 'still printing\n' });
    await terminal.shows('still printing');
    terminal.type('jobs\r');
    await terminal.shows('Running');
    expect(terminal.screen()).not.toContain('? keys');

    terminal.type('fg\r');
    await terminal.showsInFooter('api ready');
    terminal.type('q');
    await until('the prompt', () => terminal.footer() === '$');
    expect(terminal.screen()).not.toContain('? keys');
  },
);

test.for([
  `${START} &`,
  `${START} < /dev/null`,
  `${START} | cat`,
  `${START} --no-keys`,
  `CI=true ${START}`,
  `TERM=dumb ${START}`,
])('there are no keys and no status line with: %s', async (command, { sandbox }) => {
  const terminal = inShell(sandbox.config(CONFIG));
  terminal.type(`${command}\r`);
  await terminal.shows('I  up');
  // The terminal itself echoes what is typed, unless a program reads single keys.
  terminal.type('# quit');
  await terminal.shows('# quit');
  expect((await sandbox.run(['ps'])).stdout).toContain('ready');
  expect(terminal.written()).not.toContain('? keys');
});
