import { symlinkSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { freePort, until, type Sandbox, type Server } from '../../support/sandbox.ts';

const CART = 'exports.total = (order) => {\n  return order.items.length;\n};\n';
const BROKEN = { 'api/cart.js': CART, 'api/main.js': "require('./cart.js').total({});\n" };
const CAUSE = "TypeError: Cannot read properties of undefined (reading 'length')";

const errors = async (sandbox: Sandbox, ...args: string[]) =>
  JSON.parse((await sandbox.run(['errors', '--json', ...args])).stdout);

const messages = async (server: Server) =>
  (await server.state()).problems.map(({ message }) => message);

/** Starts a project whose process "a" prints whatever it is sent. */
async function echoing(sandbox: Sandbox, more = '') {
  const server = await sandbox
    .config(`process "a" { command = "cat" }\n${more}`)
    .start(['--quiet']);
  await server.reaches('a', 'ready');
  let marks = 0;
  const say = async (...lines: string[]) => {
    const mark = `mark ${++marks}`;
    await server.request('/api/sources/a/input', {
      method: 'POST',
      body: [...lines, mark, ''].join('\n'),
    });
    await until(mark, async () =>
      (await (await server.request('/api/history')).text()).includes(mark),
    );
    return (await server.request('/api/problems')).json();
  };
  return { server, say };
}

test('a crash has its cause and place in errors, ps and the note, and after the project has stopped', async ({
  sandbox,
}) => {
  const server = await sandbox
    .write(BROKEN)
    .config(
      `
    process "api" { command = "node main.js", cwd = "api" }
    process "fine" { command = "echo 0 errors; cat" }`,
    )
    .start();
  await server.printed(`── exited with code 1 — ${CAUSE} (api/cart.js:2)`);
  await server.reaches('api', 'failed', ({ problem }) => problem);
  expect((await sandbox.run(['ps'])).stdout).toContain(
    `exited with code 1 — ${CAUSE} (api/cart.js:2)`,
  );

  const [{ record, time }] = await sandbox.lines('api', '--query', 'TypeError');
  const expected = [
    {
      source: 'api',
      message: CAUSE,
      file: 'api/cart.js',
      line: 2,
      column: 22,
      count: 1,
      firstSeq: record,
      lastSeq: record,
      time: expect.stringContaining(time.slice(0, 10)),
    },
  ];
  expect(await errors(sandbox)).toEqual(expected);
  expect(await errors(sandbox, 'fine')).toEqual([]);
  await server.stop();
  expect(await errors(sandbox)).toEqual(expected);

  const { stdout } = await sandbox.run(['errors', 'api']);
  expect(stdout).toContain(`api: ${CAUSE}\n  api/cart.js:2:22`);
  expect(stdout).toContain('> 2 |   return order.items.length;');
  expect(stdout).toMatch(
    /at exports\.total .*\n.*api\/main\.js.*\n +… \d frames outside the project/,
  );
  expect(await sandbox.run(['errors', 'apo'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('api'),
  });
});

test('a crash loop behind npm is one problem, which goes when the source runs cleanly', async ({
  sandbox,
}) => {
  const scripts = { start: 'node api/main.js' };
  const server = await sandbox
    .write({ ...BROKEN, 'package.json': JSON.stringify({ scripts }) })
    .config('process "api" { command = "npm start", restart = "on_failure" }')
    .start(['--quiet']);
  await until('two crashes', async () => (await server.state()).problems[0]?.count >= 2);
  expect(await errors(sandbox)).toMatchObject([{ message: CAUSE }]);
  sandbox.write({ 'api/main.js': 'setInterval(() => {}, 1000);' });
  await expect.poll(() => messages(server)).toEqual([]);
  await server.stop();
  expect(await errors(sandbox)).toEqual([]);
});

test("yesterday's problems are not today's", async ({ sandbox }) => {
  await sandbox.write(BROKEN).runToEnd(['-c', 'node api/main.js']);
  expect(await errors(sandbox)).toHaveLength(1);
  await sandbox.runToEnd(['-c', 'true']);
  expect(await errors(sandbox)).toEqual([]);
});

test.for([
  ['echo starting; echo DATABASE_URL is not set; echo Exiting; exit 3', 'DATABASE_URL is not set'],
  ['echo one; echo two; exit 1', 'two'],
  ['exit 4', 'exited with code 4'],
  ['echo listening; kill -9 $$', 'ended by SIGKILL'],
])('with no error record, the cause of %s', async ([command, message], { sandbox }) => {
  await sandbox.runToEnd(['-c', command]);
  expect(await errors(sandbox)).toMatchObject([{ message, file: null, count: 1 }]);
});

test('repeats and their 5xx lines are one problem, and a 5xx with no error is another', async ({
  sandbox,
}) => {
  const { say } = await echoing(sandbox.write(BROKEN));
  const thrown = (id: number) => [
    `Error: no order ${id}`,
    `    at total (${sandbox.path('api/cart.js')}:2:3)`,
  ];
  const problems = await say(
    ...thrown(1),
    'GET /orders/1 500 2 ms',
    'GET /orders/2 500 2 ms',
    ...thrown(2),
    'GET /stock 503 1 ms',
  );
  expect(problems).toMatchObject([
    { message: 'Error: no order 1', count: 2 },
    { message: 'GET /stock answered 503', count: 1 },
  ]);
});

test('a structured 5xx record whose message is its route belongs to the exception before it', async ({
  sandbox,
}) => {
  const { say } = await echoing(sandbox);
  const problems = await say(
    'TypeError: x is not a function',
    '    at route (api.js:2:1)',
    '{"level":"error","msg":"POST /orders","status":500}',
  );
  expect(problems).toMatchObject([{ message: 'TypeError: x is not a function', count: 1 }]);
});

test("a crash that is read after the watcher's word of it is still one problem", async ({
  sandbox,
}) => {
  const { say } = await echoing(sandbox);
  await say('[nodemon] watching path(s): *.*', '[nodemon] app crashed - waiting for file changes');
  expect(await say('ReferenceError: x is not defined', '    at run (a.js:2:1)')).toMatchObject([
    { message: 'ReferenceError: x is not defined' },
  ]);
});

test("a Python app's summaries are no problems, and its restart clears its problem", async ({
  sandbox,
}) => {
  const { say } = await echoing(sandbox);
  const problems = await say(
    'TypeError: broken',
    'ERROR: pytest exited with code 2',
    'ERROR: 1 error in 0.14s',
  );
  expect(problems).toMatchObject([{ message: 'TypeError: broken' }]);
  expect(await say('restarting: menu/server.py changed')).toEqual([]);
});

test('a problem goes when a watcher recovers, when it is dismissed, and when a rule hides it', async ({
  sandbox,
}) => {
  const { server, say } = await echoing(sandbox);
  const typeError = 'a.ts(1,7): error TS2322: wrong type';
  expect(
    await say(typeError, 'ERROR bundle broke', '10:00:00 AM [vite] hmr update /a.js'),
  ).toMatchObject([{ file: 'a.ts' }]);
  expect(await say('10:00:01 AM - Found 0 errors. Watching for file changes.')).toEqual([]);

  const [first] = await say('ERROR disk is slow', 'ERROR noisy client');
  expect(
    (await server.request(`/api/problems/${first.firstSeq}/dismiss`, { method: 'POST' })).status,
  ).toBe(204);
  await expect.poll(() => messages(server)).toEqual(['noisy client']);
  sandbox.edit('jaffle.hcl', '\n', '\nlogger { suppress_query = ["noisy"] }');
  await expect.poll(() => messages(server)).toEqual([]);
  expect(await say('ERROR disk is slow')).toMatchObject([{ message: 'disk is slow', count: 1 }]);
  await server.stop();
  expect(await errors(sandbox)).toMatchObject([{ message: 'disk is slow', count: 1 }]);
});

test("a refused connection is no problem once the port's source is back", async ({ sandbox }) => {
  const port = await freePort();
  const { server, say } = await echoing(
    sandbox,
    `process "db" { command = "cat", port = ${port}, autostart = false }
    job "seed" { command = "echo 'Error: connect ECONNREFUSED ::1:${port}'; exit 1", autostart = true }`,
  );
  await server.reaches('seed', 'failed');
  const refusals = [
    `Error: connect ECONNREFUSED 127.0.0.1:${port}`,
    `ERROR dial tcp [::1]:${port}: connect: connection refused`,
    `ERROR connection to server at "localhost" (127.0.0.1), port ${port} failed: Connection refused`,
    `ERROR HTTPConnectionPool(host='localhost', port=${port}): [Errno 111] Connection refused`,
  ];
  const lasting = [
    `FetchError: connection refused by localhost:${port + 1}`,
    `PeerError: connection refused by example.com:${port}`,
    `RangeError: localhost:${port} sent too much`,
  ];
  expect(await say(...lasting, ...refusals)).toHaveLength(8);
  await sandbox.run(['up', 'db']);
  const left = [...lasting, `Error: connect ECONNREFUSED ::1:${port}`];
  await expect.poll(() => messages(server)).toEqual(left);

  // A refusal while it is up counts, until its watcher reloads it.
  expect(await say(refusals[0])).toHaveLength(5);
  const body = '[nodemon] restarting due to changes...\n';
  await server.request('/api/sources/db/input', { method: 'POST', body });
  await expect.poll(() => messages(server)).toEqual(left);
  await server.stop();
  expect((await errors(sandbox, 'a')).map(({ message }) => message)).toEqual(lasting);
});

test('a 502 goes when the same request succeeds, and a 500 stays', async ({ sandbox }) => {
  const { server, say } = await echoing(sandbox);
  await say('GET /a 502 1 ms', 'GET /b 502 1 ms', 'GET /c 500 1 ms');
  await say(
    'GET /a?x=1 200 1 ms',
    'POST /b 200 1 ms',
    'GET /b/c 200 1 ms',
    'GET /b 404 1 ms',
    'GET /c 200 1 ms',
  );
  await expect.poll(() => messages(server)).toEqual(['GET /b answered 502', 'GET /c answered 500']);
  expect((await sandbox.run(['down', 'a'])).stdout).toBe('a: stopped\n');
});

test('errors --dismiss clears the problems of a running project', async ({ sandbox }) => {
  const { server, say } = await echoing(sandbox);
  await say('ERROR disk is slow', 'ERROR noisy client');
  const dismiss = () => sandbox.run(['errors', '--dismiss']);
  expect(await dismiss()).toEqual({ code: 0, stdout: '', stderr: 'Dismissed 2 problems.\n' });
  await expect.poll(() => messages(server)).toEqual([]);
  await server.stop();
  expect(await dismiss()).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not running'),
  });
});

test("a forged frame shows no file but the project's own source", async ({ sandbox }) => {
  const secret = 'HUSH=hush-hush\n';
  sandbox.write({
    'app/.env': secret,
    'app/.private/a.js': secret,
    'app/keys.json': secret,
    'app/ok.js': 'fine();\n',
    'outside.js': secret,
  });
  symlinkSync(sandbox.path('outside.js'), sandbox.path('app/out.js'));
  symlinkSync(sandbox.path('app/.env'), sandbox.path('app/env.js'));
  const paths = [
    '.env',
    '.private/a.js',
    'keys.json',
    'out.js',
    'env.js',
    '../outside.js',
    sandbox.path('outside.js'),
    'ok.js',
  ];
  const log = paths
    .map((path, index) => `Error: ${'x'.repeat(index + 1)}\n    at f (${path}:1:1)\n`)
    .join('');
  const server = await sandbox.write({ 'app/log': log }).start(['-C', 'app', '-c', 'cat log; cat']);
  await until('all problems', async () => (await messages(server)).length === paths.length);

  const problems = await (await server.request('/api/problems')).json();
  expect(problems.flatMap(({ excerpt }) => excerpt?.lines ?? [])).toEqual(['fine();']);
  await server.stop();
  const { stdout } = await sandbox.run(['errors', '-C', 'app']);
  expect(stdout).toContain('fine();');
  expect(stdout).not.toContain('hush');
});

test('a viewer gets no source lines, and no secret through a problem', async ({ sandbox }) => {
  sandbox.write({ ...BROKEN, '.env': 'API_KEY=hush-hush-1' });
  const { server, say } = await echoing(sandbox);
  const long = `Error: ${'word '.repeat(57)}hush-hush-1`;
  const [own] = await say('Error: key hush-hush-1 refused', '    at f (api/cart.js:2:3)', long);
  expect(own).toMatchObject({ message: 'Error: key hush-hush-1 refused', excerpt: { start: 1 } });
  await until('the state', async () => (await messages(server)).length === 2);
  for (const path of ['/api/problems', '/api/state']) {
    const seen = await (await fetch(server.url + path)).text();
    expect(seen).toContain('Error: key [redacted] refused');
    expect(seen).not.toMatch(new RegExp(`hush|order\\.items|${sandbox.directory}`));
  }
});

test('a flood of different errors is bounded, and an endless rule does not stop the search', async ({
  sandbox,
}) => {
  const endless = `logger { replace_regex = [{ from = "^ERROR (1)$", to = "\${jq('repeat(1)', '\\\\1')}" }] }`;
  const { server, say } = await echoing(sandbox, endless);
  const name = (index: number) => index.toString(26).replace(/\d/g, (digit) => 'qrstuvwxyz'[digit]);
  await say('ERROR 1', ...Array.from({ length: 5000 }, (_, index) => `ERROR ${name(index)} broke`));
  await expect.poll(async () => (await messages(server)).at(-1)).toBe(`${name(4999)} broke`);
  expect(await messages(server)).toHaveLength(50);
});
