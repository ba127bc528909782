import { describe, expect } from 'vitest';
import { loadError, test } from '../../support/fixtures.ts';
import { freePort } from '../../support/sandbox.ts';
import { SERVER, stranger } from '../../support/servers.ts';
import { pretending, SYSTEMS } from '../../support/systems.ts';
import { onTerminal } from '../../support/terminal.ts';

const procfile = (...names: string[]) =>
  names.map((name) => `${name}: echo $PS $PORT $A`).join('\n');

test.for([
  ['', [], ['web.1 5000', 'worker.1 5100']],
  ['port: 3001\nformation: all=1,worker=0', [], ['web.1 3001']],
  [':port: 3001', ['-p', '4000'], ['web.1 4000', 'worker.1 4100']],
  ['', ['-m', 'worker=2'], ['worker.1 5100', 'worker.2 5101']],
  ['formation: web=3', ['-m', 'all=1, worker=2'], ['web.1 5000', 'worker.1 5100', 'worker.2 5101']],
  ['', ['--except', 'web'], ['worker.1 5100']],
  ['', ['-f', 'others.txt'], ['clock.1 5000']],
  ['procfile: others.txt\nenv: a.env', [], ['clock.1 5000 set']],
] as const)(
  'with the .foreman %j and %j, it runs %j',
  async ([foreman, flags, output], { sandbox }) => {
    sandbox.write({
      Procfile: procfile('web', 'worker'),
      'others.txt': procfile('clock'),
      '.foreman': foreman,
      'a.env': 'A=set',
    });
    expect((await sandbox.runToEnd([...flags])).code).toBe(0);
    const { stderr } = await sandbox.run(['logs']);
    expect([(await sandbox.output()).sort(), stderr]).toEqual([output, '']);
  },
);

test("jaffle.local.hcl adds to each of a formation's copies, and a jaffle.hcl ignores .foreman", async ({
  sandbox,
}) => {
  sandbox.write({
    Procfile: procfile('web'),
    '.foreman': 'formation: web=2',
    'jaffle.local.hcl': 'process "web" { env = { A = "mine" } }',
  });
  await sandbox.runToEnd();
  expect((await sandbox.output()).sort()).toEqual(['web.1 5000 mine', 'web.2 5001 mine']);
  sandbox.write({ '.foreman': 'port: nonsense' }).config('process "web" { command = "true" }');
  expect(await loadError(sandbox)).toBe('it loaded');
});

test.for([
  ['port: many', 'Write a number from 1 to 65535'],
  ['formation: web', '"web" in the formation is not NAME=COUNT'],
  ['formation: web=5000', 'at most 100 copies'],
  ['port: [', '.foreman is not YAML'],
  ['just words', '.foreman has no settings'],
])('the .foreman %j is refused', async ([text, message], { sandbox }) => {
  expect(await loadError(sandbox.write({ Procfile: procfile('web'), '.foreman': text }))).toContain(
    message,
  );
});

test('--except does not wait for what it leaves out, or start it later', async ({ sandbox }) => {
  const server = await sandbox
    .config(
      'process "db" { command = "cat" }\nprocess "api" { command = "cat", depends_on = ["db"] }',
    )
    .start(['--except', 'db']);
  expect(await sandbox.run(['wait'])).toMatchObject({ code: 0, stdout: 'api: ready\n' });
  await sandbox.run(['restart', 'api', '--wait']);
  expect((await server.source('db')).state).toBe('stopped');
});

test('--tty puts commands on terminals, unless they say otherwise', async ({ sandbox }) => {
  const command = 'command = "[ -t 1 ] && echo terminal || echo pipe"';
  await sandbox
    .config(`process "a" { ${command} }\nprocess "b" { ${command}, tty = false }`)
    .runToEnd(['--tty']);
  expect([await sandbox.output('a'), await sandbox.output('b')]).toEqual([['terminal'], ['pipe']]);
});

describe.for(SYSTEMS)('on %s', (system) => {
  test('a Procfile process shows the port that it listens on, and claims no other', async ({
    sandbox,
  }) => {
    const [offered, real] = [await freePort(), await freePort()];
    await stranger(offered);
    const server = await sandbox
      .write({ ...SERVER, Procfile: `web: node server.js ok 0 ${real} | cat\napi: node server.js` })
      .start(['-p', String(offered)], { env: pretending(system) });
    expect(
      await server.reaches('web', 'ready', ({ listening }) => listening.length > 0),
    ).toMatchObject({ port: null, listening: [real] });
    await server.reaches('api', 'ready', ({ port }) => port === offered + 100);
    const { stdout } = await sandbox.run(['ps'], { env: pretending(system) });
    expect(stdout).toContain(` ${real} `);
    expect(stdout + server.stdout).not.toMatch(new RegExp(`port ${offered}| ${offered} `));
  });
});

/** As Ruby's irb does, it measures a character by asking where the cursor is, and only then prompts. */
const PROMPT = `
process.stdin.setRawMode(true);
process.stdout.write('\\r▽\\x1b[');
setTimeout(() => process.stdout.write('6n'), 50);
process.stdin.on('data', (bytes) => {
  const column = /;(\\d+)R/.exec(bytes)?.[1];
  process.stdout.write(column ? '\\rcolumn ' + column + '\\r\\n' : 'heard ' + bytes + '\\r\\n');
});`;

test('a prompt that asks for the cursor before anyone is attached gets one answer', async ({
  sandbox,
}) => {
  const server = await sandbox
    .write({ 'prompt.js': PROMPT })
    .config('process "web" { command = "node prompt.js", tty = true }')
    .start();
  await server.printed('column 2');
  const terminal = onTerminal(sandbox, ['attach', 'web']);
  await terminal.shows('column 2');
  terminal.type('x');
  await terminal.shows('heard x');
  expect(await sandbox.output()).toEqual(['column 2', 'heard x']);
});
