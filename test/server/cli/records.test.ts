import { expect } from 'vitest';
import { loadError, test } from '../../support/fixtures.ts';
import { messagesIn, STILL_CLOCK } from '../../support/sandbox.ts';

const STACK = [
  'Traceback (most recent call last):',
  '  File "/app/cart.py", line 3, in total',
  '    return items[0]',
  'IndexError: list index out of range',
];

/** Prints a file a line at a time, so that each line is a chunk of its own. */
const slowly = (file: string) =>
  `while IFS= read -r l; do echo \\"$l\\"; sleep 0.02; done < ${file}`;

test('levels, queries and rules take whole records, in logs and on the terminal', async ({
  sandbox,
}) => {
  const lines = [
    'INFO ready',
    ...STACK,
    'GET /health 200 1 ms',
    '  its detail',
    'GET /cart 500 2 ms',
  ];
  sandbox.write({ 'a.txt': `${lines.join('\n')}\n`, 'b.txt': 'other\n'.repeat(9) }).config(`
    process "a" { command = "${slowly('a.txt')}" }
    process "b" { command = "${slowly('b.txt')}" }`);
  const live = await sandbox.runToEnd(['--log-level', 'error'], STILL_CLOCK);
  expect(messagesIn(live.stdout)).toEqual([...STACK, 'GET /cart 500 2 ms']);

  const found = await sandbox.lines('--query', 'IndexError items');
  expect(found).toMatchObject(
    STACK.map((text) => ({ text, level: 'error', record: found[0].seq })),
  );
  expect(await sandbox.output('--query', 'status>=500')).toEqual(['GET /cart 500 2 ms']);
  expect(await sandbox.output('a', '--query', 'level>=error -IndexError')).toEqual([
    'GET /cart 500 2 ms',
  ]);
  expect(await sandbox.lines('-n', '2', '--query', 'Traceback')).toEqual(found.slice(-2));
});

test('the last lines have their record and level, however far back it began', async ({
  sandbox,
}) => {
  const frame = `    at f (/${'x'.repeat(500)}.js:1:2)\n`;
  sandbox.write({
    log: `${'before\n'.repeat(200_000)}Error: ${'deep '.repeat(100_000)}\n${frame.repeat(990)}`,
  });
  const server = await sandbox.start(['--quiet', '-c', 'cat log']);
  await server.reaches('cat', 'succeeded');
  for (const where of [[], ['--url', server.link]]) {
    const [last] = await sandbox.lines('-n', '2', ...where);
    expect(last).toMatchObject({ level: 'error', record: last.seq - 990 });
  }
});

test('a live search prints a record whole once a later line makes it match', async ({
  sandbox,
}) => {
  const server = await sandbox.start(['-c', 'cat'], STILL_CLOCK);
  await server.reaches('cat', 'ready');
  const say = (body: string) => server.request('/api/sources/cat/input', { method: 'POST', body });
  const follower = sandbox.spawn(['logs', '-f', '--query', 'IndexError OR marker']);
  await say('marker\n');
  await follower.printed('marker');
  // A line whose level is in doubt is printed even if nothing follows it.
  await say('{\n');
  await server.printed('  {\n');
  for (const line of STACK) await say(`${line}\n`);
  await follower.printed('IndexError');
  expect(messagesIn(follower.stdout)).toEqual(['marker', ...STACK]);
});

test.for([
  ['suppress_regex = ["^Traceback"]', ['ready', 'GET /health 200']],
  ['suppress_regex = ["items"]', ['ready', ...STACK.toSpliced(2, 1), 'GET /health 200']],
  ['suppress_query = ["IndexError", "path=/health status<400"]', ['ready']],
  ['level = "error"', STACK],
])('filter, with %s', async ([rules, output], { sandbox }) => {
  const input = `${['ready', ...STACK, 'GET /health 200'].join('\n')}\n`;
  const { stdout } = await sandbox.config(`logger { ${rules} }`).run(['filter'], { input });
  expect(stdout.trimEnd().split('\n')).toEqual(output);
});

test('a logger describes an in-house format', async ({ sandbox }) => {
  const lines = [
    '#7 E billing|card declined',
    'with a second line',
    '#8 I billing|ERROR budget is fine',
  ];
  sandbox.write({ log: `${lines.join('\n')}\n` }).config(`
    process "a" {
      command = "cat log; sleep 0.1; echo progress >&2"
      logger {
        format_regex     = "^#(?<order>\\\\d+) (?<level>\\\\w) (?<team>\\\\w+)\\\\|(?<message>.*)"
        first_line_regex = "^#"
        stderr_level     = "debug"
      }
    }`);
  await sandbox.runToEnd();
  const read = (await sandbox.lines()).filter(({ stream }) => stream !== 'event');
  expect(read.map(({ level, record }) => [level, record])).toEqual([
    ['error', 2],
    ['error', 2],
    ['info', 4],
    ['debug', 5],
  ]);
  expect(await sandbox.output('--query', 'team=billing order<8')).toEqual(lines.slice(0, 2));
});

test.for([
  ['suppress_query = ["(a"]', 'A parenthesis is not closed'],
  ['suppress_query = [" "]', 'This query is empty'],
  ['suppress_query = ["/a(?=b)/"]', 'Lookahead'],
  ['pick_fields { query = "a" }', '"fields" is missing'],
  ['format_regex = "(a)"', 'no named group'],
  ['stderr_level = "quiet"', 'no level "quiet"'],
])('%s is refused', async ([rules, message], { sandbox }) => {
  expect(await loadError(sandbox.config(`logger { ${rules} }`))).toContain(message);
});
