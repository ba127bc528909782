import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { messagesIn } from '../../support/sandbox.ts';

const numbers = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => `${from + index}`);

test('history outlives its runs, and is read by the rules as they are now', async ({ sandbox }) => {
  const process = `process "a" { command = "printf '\\\\033[31mone\\\\033[0m\\\\ntwo\\\\n'" }\n`;
  await sandbox.config(process).runToEnd();
  await sandbox.runToEnd();
  sandbox.config(`${process}logger { suppress_regex = ["two"] }`);

  expect(messagesIn((await sandbox.run(['logs'])).stdout)).toEqual(['one', 'one']);
  const lines = await sandbox.lines('--raw');
  expect(lines.map(({ seq }) => seq)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(lines[1]).toEqual({
    seq: 2,
    record: 2,
    time: expect.stringMatching(/^\d{4}-.*Z$/),
    source: 'a',
    stream: 'stdout',
    level: 'info',
    text: 'one',
  });

  const broken = await sandbox.config('oops').run(['logs']);
  expect(messagesIn(broken.stdout)).toEqual(['one', 'two', 'one', 'two']);
  expect(broken.stderr).toContain('without its rules');
});

test('-n counts the lines that are shown, of the sources that are named', async ({ sandbox }) => {
  sandbox.config(`
    process "a" { command = "seq 1 3; yes noise | head -n 300000", logger { suppress_regex = ["noise"] } }
    process "b" { command = "seq 1 50000" }`);
  await sandbox.runToEnd(['--quiet']);
  expect(await sandbox.output('a', '-n', '3')).toEqual(['2', '3']);
  expect(await sandbox.output('b', '-n', '20001')).toEqual(numbers(30_001, 50_000));
  expect(await sandbox.lines('-n', '0')).toEqual([]);
  expect((await sandbox.run(['logs', 'c'])).code).toBe(2);
});

test('-f joins the history to the live feed with no line lost or doubled', async ({ sandbox }) => {
  sandbox.config(
    'process "a" { command = "i=0; until [ -e enough ]; do echo $((i+=1)); sleep 0.002; done; echo last" }',
  );
  const server = await sandbox.start(['--exit-when-done']);
  await server.printed('  20\n');
  const follower = sandbox.spawn(['logs', '-f']);
  await follower.printed('  20\n');
  await follower.printed(`  ${messagesIn(server.stdout).length + 100}\n`);
  sandbox.write({ enough: '' });

  const { stdout, code } = await follower.ended;
  const messages = messagesIn(stdout);
  expect(code).toBe(0);
  expect(messages).toEqual([...numbers(1, messages.length - 1), 'last']);
});

test('--query looks at what the rules show, and at the fields of the raw line', async ({
  sandbox,
}) => {
  sandbox.write({ log: '{"status":200}\n{"status":500}\n{"status":503}\nplain\n' }).config(`
    process "a" { command = "cat log" }
    logger { replace_regex = [{ from = ".*:(\\d+).$", to = "answered \\1" }] }`);
  await sandbox.runToEnd();
  expect(await sandbox.output('--query', 'answered status>=500 -503 OR /^p/')).toEqual([
    'answered 500',
    'plain',
  ]);
  expect(await sandbox.output('--query', 'answered', '-n', '2')).toEqual([
    'answered 500',
    'answered 503',
  ]);
});
