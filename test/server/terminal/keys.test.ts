import { appendFileSync, chmodSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { messagesIn, until, type Sandbox } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

/** Each prints what is added to the file of its name. */
const TWO = ['api', 'web']
  .map((name) => `process "${name}" { command = "echo up >> ${name}.runs; tail -f ${name}.txt" }`)
  .join('\n');

async function started(sandbox: Sandbox, config = TWO, options = {}) {
  sandbox.config(config).write({ 'api.txt': 'api one\n', 'web.txt': 'web one\n' });
  const terminal = onTerminal(sandbox, ['--port', '0'], { cols: 100, ...options });
  await terminal.showsInFooter('? keys');
  const add = (name: string, text: string) =>
    appendFileSync(sandbox.path(`${name}.txt`), `${text}\n`);
  /** The messages under the last heading of a filter. */
  const latest = () => messagesIn(terminal.screen().split('── Showing').at(-1)!);
  return { ...terminal, add, latest };
}

test('the status line has each state, the newest problem and the link, and ? lists the keys', async ({
  sandbox,
}) => {
  sandbox.write({ 'bad.js': 'null.x;' });
  const terminal = await started(sandbox, `${TWO}\nprocess "bad" { command = "node bad.js" }`, {
    cols: 120,
  });
  await expect
    .poll(() => terminal.footer().split('\n'))
    .toEqual([
      "bad: TypeError: Cannot read properties of null (reading 'x')   bad.js:1  e: details",
      expect.stringMatching(
        /^● api ready {2}● web ready {2}✗ bad failed +http:\/\/127\.0\.0\.1:\d+ {2}\? keys$/,
      ),
    ]);
  terminal.type('?');
  await terminal.shows('restart a source');
  terminal.type('e');
  await terminal.shows('> 1 | null.x;');
  terminal.type('d');
  await expect.poll(() => terminal.footer()).toMatch(/^● api ready/);
  terminal.type('q');
  expect(await terminal.ended).toBe(0);
  expect(terminal.screen()).not.toContain('? keys');
});

test('a refused edit of the config is pointed out until it is mended', async ({ sandbox }) => {
  const terminal = await started(sandbox, TWO, { cols: 120 });
  sandbox.config(`${TWO}\ntail "t" { path = "t.log", flie = 1 }`);
  await expect
    .poll(() => terminal.footer())
    .toMatch(/last edit to the config is not applied +e: why/);
  const reason = 'There is no attribute "flie"';
  const timesShown = () => terminal.screen().split(reason).length - 1;
  await expect.poll(timesShown).toBe(1);
  terminal.type('e');
  await expect.poll(timesShown).toBe(2);
  for (const command of ['wait', 'ps', 'errors'])
    expect(await sandbox.run([command])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(reason),
    });
  sandbox.config(TWO);
  await expect.poll(() => terminal.footer()).toMatch(/^● api ready/);
});

test('r and Enter restart the source that has failed, and a name picks another', async ({
  sandbox,
}) => {
  const bad = 'process "bad" { command = "echo up >> bad.runs; exit 3" }';
  const terminal = await started(sandbox, `${TWO}\n${bad}`);
  await terminal.showsInFooter('bad failed');
  terminal.type('r\r');
  await until('the restart', () => sandbox.linesOf('bad.runs').length === 2);
  terminal.type('rwe');
  await expect.poll(() => terminal.footer().split('\n').slice(1)).toEqual(['❯ ● web ready']);
  terminal.type('\r');
  await until('the restart', () => sandbox.linesOf('web.runs').length === 2);
  expect(sandbox.linesOf('api.runs')).toHaveLength(1);
});

test('x stops a source, s starts the same one again, and "all" takes every one', async ({
  sandbox,
}) => {
  const terminal = await started(
    sandbox,
    `process "idle" { command = "true", autostart = false }\n${TWO}`,
    { cols: 120 },
  );
  await terminal.showsInFooter('api ready  ● web ready');
  await expect.poll(() => sandbox.linesOf('web.runs')).toHaveLength(1);
  terminal.type('x\x1b[B\r');
  await terminal.showsInFooter('api ready  ○ web stopped');
  terminal.type('s\r');
  await terminal.showsInFooter('idle stopped  ● api ready  ● web ready');
  await expect.poll(() => sandbox.linesOf('web.runs')).toHaveLength(2);
  terminal.type('xall\r');
  await terminal.showsInFooter('api stopped  ○ web stopped');
  terminal.type('sall\r');
  await terminal.showsInFooter('idle stopped  ● api ready  ● web ready');
  await expect.poll(() => sandbox.linesOf('web.runs')).toHaveLength(3);
});

test('f shows one source and / filters by a query, each from its last lines on', async ({
  sandbox,
}) => {
  const terminal = await started(sandbox);
  await terminal.shows('api one');
  await terminal.shows('web one');
  terminal.type('fweb\r');
  await terminal.shows('── Showing only web');
  terminal.add('api', 'api two');
  await until('its line', async () => (await sandbox.output()).includes('api two'));
  terminal.add('web', 'web two');
  await expect.poll(terminal.latest).toEqual(['web one', 'web two']);

  // The slash comes so soon after Escape that it looks like Alt and a slash.
  terminal.type('\x1b/(two\r');
  await terminal.showsInFooter('A parenthesis is not closed');
  terminal.type(')\r');
  await terminal.showsInFooter('Showing all sources, matching (two)');
  terminal.add('api', 'api three\nanother two');
  await expect.poll(terminal.latest).toEqual(['api two', 'web two', 'another two']);

  terminal.type('\x1b');
  await expect.poll(terminal.latest).toContain('api three');
  expect(terminal.footer()).not.toContain('Showing');
});

test('what is pasted is text, and never a command', async ({ sandbox }) => {
  const terminal = await started(sandbox);
  terminal.type('\x1b[200~quit\rx\r\x1b[201~/\x1b[200~one\rtwo\x1b[201~');
  await terminal.showsInFooter('Filter: one two');
  terminal.type('\x1b');
  await terminal.showsInFooter('api ready  ● web ready');
  expect(terminal.screen()).not.toContain('stopped');
});

test('c clears the screen and keeps the scrollback, and o opens the dashboard', async ({
  sandbox,
}) => {
  sandbox.write({ 'browser.sh': '#!/bin/sh\necho "$1" > opened' });
  chmodSync(sandbox.path('browser.sh'), 0o755);
  const terminal = await started(sandbox, TWO, { env: { BROWSER: sandbox.path('browser.sh') } });
  await terminal.shows('web one');
  await terminal.shows('api one');
  terminal.type('c');
  const { active } = terminal.emulator.buffer;
  await until('the top', () => active.cursorY === 0 && terminal.footer().includes('? keys'));
  expect(messagesIn(terminal.screen()).sort()).toEqual(['api one', 'web one']);
  terminal.type('o');
  await expect.poll(() => sandbox.read('opened')).toMatch(/^http:.*#token=\w+\n$/);
});

test("a hands over a process's terminal, and the log catches up after Ctrl-]", async ({
  sandbox,
}) => {
  sandbox.write({
    'ask.sh': 'trap "echo caught" INT; while printf "ask> "; do read -r line && eval "$line"; done',
  });
  const terminal = await started(
    sandbox,
    `${TWO}\nprocess "ask" { command = "sh ask.sh", tty = true }`,
  );
  await terminal.showsInFooter('ask>');
  terminal.type('a\r');
  await terminal.shows('Attached to ask');
  terminal.add('api', 'meanwhile');
  await until('its line', async () => (await sandbox.output()).includes('meanwhile'));
  terminal.type('stty size; echo q\r');
  await terminal.shows('24 100');
  terminal.type('\x03');
  await terminal.shows('caught');
  expect(terminal.screen()).not.toMatch(/meanwhile|\? keys/);
  terminal.type('\x1d');
  await terminal.shows('meanwhile');
  await terminal.showsInFooter('ask ready');
  terminal.type('q');
  expect(await terminal.ended).toBe(0);
});

test('a gives a process on pipes a line to type in, and Ctrl-C only detaches', async ({
  sandbox,
}) => {
  const echo = 'process "echo" { command = "while read -r line; do echo got $line; done" }';
  const terminal = await started(sandbox, `${TWO}\n${echo}`);
  await terminal.showsInFooter('echo ready');
  terminal.type('aecho\rquit\rsecond\r');
  await expect
    .poll(() => messagesIn(terminal.screen()))
    .toEqual(expect.arrayContaining(['got quit', 'got second']));
  terminal.type('\x03');
  await terminal.shows('── Showing all sources');
  await terminal.showsInFooter('echo ready');
});

test('a project that is stopped while a process is attached ends, and gives the terminal back', async ({
  sandbox,
}) => {
  const terminal = await started(sandbox, 'process "cat" { command = "cat", tty = true }');
  await terminal.showsInFooter('cat ready');
  terminal.type('a\r');
  await terminal.shows('Attached to cat');
  await sandbox.run(['stop']);
  expect(await terminal.ended).toBe(0);
  expect(terminal.screen()).toContain('── stopped');
});
