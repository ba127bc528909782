import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { messagesIn, until } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

const step = (name: string) => `until [ -e ${name} ]; do sleep 0.02; done`;

test('a progress bar updates in place, below the lines that go on coming', async ({ sandbox }) => {
  sandbox.write({
    'bar.sh': `printf '10%% ${'#'.repeat(100)}'; ${step('b')}; printf '\\r\\033[K50%%'; ${step('c')}; printf '\\r100%%\\n'; sleep 600`,
    'other.sh': `${step('a')}; echo between; sleep 600`,
  });
  const terminal = onTerminal(sandbox, ['--port', '0', '-c', 'sh bar.sh', '-c', 'sh other.sh']);
  const shown = () => messagesIn(terminal.screen()).map((text) => text.replace(/ #+$/, ''));
  await expect.poll(shown).toEqual(['10%']);
  sandbox.write({ a: '' });
  await expect.poll(shown).toEqual(['between', '10%']);
  sandbox.write({ b: '' });
  await expect.poll(shown).toEqual(['between', '50%']);
  sandbox.write({ c: '' });
  await expect.poll(shown).toEqual(['between', '100%']);
  expect(await sandbox.output()).toEqual(['between', '100%']);
});

test('one Ctrl-C reaches each child once', async ({ sandbox }) => {
  sandbox.write({
    'count.cjs': `for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => { console.log(signal); setTimeout(process.exit, 300); });
    }
    console.log('up'); setInterval(() => {}, 1000);`,
  });
  sandbox.config(
    'process "a" { command = "node count.cjs" }\nprocess "b" { command = "node count.cjs", tty = true }',
  );
  const terminal = onTerminal(sandbox, ['--port', '0']);
  await expect.poll(() => messagesIn(terminal.screen())).toEqual(['up', 'up']);
  terminal.type('\x03');
  expect(await terminal.ended).toBe(0);
  expect(await sandbox.output()).toEqual(['up', 'up', 'SIGTERM', 'SIGTERM']);
});

test.for([true, false])(
  'Ctrl-S holds up no child (with keys: %s)',
  async (hasKeys, { sandbox }) => {
    const terminal = onTerminal(sandbox, [
      ...(hasKeys ? [] : ['--no-keys']),
      '--port',
      '0',
      '-c',
      `${step('go')}; seq 1 50000; echo last; echo > done`,
    ]);
    await terminal.shows('started');
    if (hasKeys) await terminal.showsInFooter('? keys');
    terminal.type('\x13');
    if (hasKeys) await terminal.showsInFooter('Paused');
    sandbox.write({ go: '' });
    await until('the child to finish', () => sandbox.read('done'));
    await expect.poll(async () => (await sandbox.run(['ps'])).stdout).toContain('succeeded');
    expect(terminal.screen()).not.toContain('last');
    terminal.type('\x11');
    await terminal.receives('last');
  },
);

test("attach gives a process's own terminal: its prompt, keys and size; detaching leaves it running", async ({
  sandbox,
}) => {
  sandbox.write({
    'ask.sh': 'trap "echo caught" INT; while printf "> "; do read -r line && eval "$line"; done',
  });
  const server = await sandbox.config('process "a" { command = "sh ask.sh", tty = true }').start();
  await server.printed('> ');
  const terminal = onTerminal(sandbox, ['attach', 'a']);
  await terminal.shows('>');
  await until(
    'the new size',
    () => (terminal.type('stty size\r'), terminal.screen().includes('24 80')),
  );
  terminal.type('\x03');
  await terminal.shows('caught');
  terminal.type('\x1d');
  expect(await terminal.ended).toBe(0);
  expect((await server.source('a')).state).toBe('ready');
});
