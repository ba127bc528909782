import { hostname } from 'node:os';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { messagesIn, type Sandbox } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

const ID = '3f2b8c1e-9d4a-4c7b-8e21-5a6f7d8c9b0e';
const STACK =
  'TypeError: no cart\n    at total (src/cart.js:3:22)\n    at run (node:internal/main:5:1)';

const WRITTEN = [
  JSON.stringify({
    level: 30,
    time: 1,
    pid: 2,
    hostname: 'h',
    reqId: ID,
    responseTime: 12.345678,
    msg: 'done',
  }),
  JSON.stringify({
    level: 50,
    err: { type: 'TypeError', stack: STACK },
    msg: 'failed \x1b]0;title\x07\x1b[2J',
  }),
  'level=warn msg="slow query" took=2s',
  'plain text, see src/cart.js:7 and gone.js:1',
];

const SHOWN = [
  `done reqId=${ID} responseTime=12.3`,
  'failed  err.type=TypeError',
  ...STACK.split('\n'),
  'slow query took=2s',
  WRITTEN[3],
];

const project = (sandbox: Sandbox) =>
  sandbox
    .config('process "api" { command = "cat ../log.txt", cwd = "my api" }')
    .write({ 'log.txt': `${WRITTEN.join('\n')}\n`, 'my api/src/cart.js': '' });

const targetsIn = (written: string) =>
  [...written.matchAll(/\x1b\]8;;([^\x1b]+)\x1b\\/g)].map((found) => found[1]!);

async function onScreen(sandbox: Sandbox, args: string[], env = {}) {
  const terminal = onTerminal(sandbox, args, { cols: 300, env });
  await terminal.ended;
  return { messages: messagesIn(terminal.screen()), written: terminal.written() };
}

test('a terminal shows data with its message first, and a pipe gets it as it was written', async ({
  sandbox,
}) => {
  project(sandbox);
  expect((await onScreen(sandbox, ['--port', '0', '--exit-when-done'])).messages).toEqual(SHOWN);
  expect((await onScreen(sandbox, ['logs'])).messages).toEqual(SHOWN);
  expect((await onScreen(sandbox, ['logs', '--no-pretty'])).messages).toEqual(WRITTEN);
  expect((await onScreen(sandbox, ['logs', '--raw'])).messages).toEqual(WRITTEN);
  expect(messagesIn((await sandbox.run(['logs'])).stdout)).toEqual(WRITTEN);
  expect(await sandbox.output('--pretty')).toEqual(WRITTEN);

  expect(messagesIn((await sandbox.runToEnd()).stdout)).toEqual(WRITTEN);
  const { stdout } = await sandbox.runToEnd(['--pretty']);
  expect(messagesIn(stdout)).toEqual(SHOWN);
  expect(stdout).not.toContain('\x1b');
});

test("places in the project are links, from the source's own folder, for the user's editor", async ({
  sandbox,
}) => {
  const server = await project(sandbox).start();
  await server.reaches('api', 'succeeded');
  const file = `${sandbox.directory}/my%20api/src/cart.js`;
  const links = async (env, command = 'logs') =>
    targetsIn((await onScreen(sandbox, [command], env)).written);
  expect(await links({})).toEqual([
    `file://${hostname()}${file}#3`,
    `file://${hostname()}${file}#7`,
  ]);
  expect(await links({ NO_COLOR: '1' })).toEqual([]);
  expect(await links({ EDITOR: '/usr/bin/code --wait' }, 'errors')).toEqual([
    `vscode://file${file}:3:22`,
  ]);

  await server.stop();
  expect(await links({ JAFFLE_EDITOR: 'subl://{path}?l={line}' })).toEqual([
    `subl://${file}?l=3`,
    `subl://${file}?l=7`,
  ]);
  const { written } = await onScreen(sandbox, ['logs'], { JAFFLE_EDITOR: 'emacs' });
  expect(written).toContain('JAFFLE_EDITOR is ignored');
});
