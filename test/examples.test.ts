import { expect } from 'vitest';
import { test } from './support/fixtures.ts';
import { WITH_PYTHON } from './support/python.ts';
import { freePort } from './support/sandbox.ts';

test('the shop takes orders, trims them, hides its polling and has one problem', async ({
  sandbox,
}) => {
  sandbox.example('shop');
  const server = await sandbox.start();
  await server.printed('at discount');
  await server.printed('shipping');
  await server.printed('not ordered: something went wrong');
  await expect
    .poll(async () => (await server.state()).problems)
    .toMatchObject([
      {
        source: 'api',
        message: expect.stringMatching(/^TypeError: .*'percent'/),
        file: 'orders.js',
        line: 10,
      },
    ]);
  const { stdout } = await server.stop();

  // The worker's line has the id of the request that placed the order.
  const [, id] = /api {2}I .*POST\W+path\W+\/orders\W+status\W+201\W+ms\W+\d+\W+reqId\W+(\w+)/.exec(
    stdout,
  )!;
  expect(stdout).toMatch(
    new RegExp(`shipping\\W+id\\W+1001\\W+city\\W+\\w+\\W+reqId\\W+${id}\\W*\n`),
  );
  expect(stdout).toContain('✓ ordered #1001');
  expect(stdout).not.toMatch(/\/health|\/orders\/next/);
  expect((await sandbox.output('--raw')).join('\n')).toContain('"path":"/health"');
});

test('the monorepo runs its modules in order, and a personal file changes them', async ({
  sandbox,
}) => {
  sandbox.example('monorepo');
  const server = await sandbox.start(['--var', 'interval=1']);
  await server.printed('jaffle iron costs 33.00 EUR');
  const names = async () => (await server.state()).sources.map(({ name }) => name);
  expect(await names()).toEqual([
    'catalog.server',
    'pricing.worker.america',
    'pricing.worker.europe',
  ]);

  sandbox.write({ 'jaffle.local.hcl': sandbox.read('jaffle.local.example.hcl') });
  await server.printed('jaffle iron costs 39.00 JPY');
  await expect.poll(names).toEqual(['catalog.server', 'pricing.worker.asia']);
  expect(await sandbox.output('catalog')).not.toContain('GET / 200');

  expect((await sandbox.run(['down', 'pricing'])).code).toBe(0);
  expect((await server.source('pricing.worker.asia')).state).toBe('stopped');
});

const page = (url: string) => () => fetch(url).then((response) => response.text(), String);

test('auto-pytest runs the test of a module that is saved', async ({ sandbox }) => {
  const server = await sandbox.example('auto-pytest').start([], WITH_PYTHON);
  await server.reaches('pytest', 'ready');
  const log = await server.printsAfter(
    () => sandbox.edit('kitchen/toast.py', '3 +', '4 +'),
    '2 failed',
  );
  expect(log).toContain('kitchen/toast.py changed');
  expect(log).not.toContain('rootdir');
});

test('tornado-web serves changed code through its front end, and tests it', async ({ sandbox }) => {
  const server = await sandbox
    .example('tornado-web')
    .start(['--var', `api_port=${await freePort()}`], WITH_PYTHON);
  const front = page(`http://127.0.0.1:${(await server.reaches('frontend', 'ready')).port}`);
  expect(await front()).toContain('cheese jaffle');
  await server.printsAfter(() => sandbox.edit('menu/server.py', 'cheese', 'banana'), '1 passed');
  await expect.poll(front).toContain('banana jaffle');
  await expect
    .poll(() => sandbox.output('api'))
    .toContainEqual(expect.stringContaining('200 GET /menu'));
});

test('sphinx builds on a save, and starts no kernel', async ({ sandbox }) => {
  const server = await sandbox.example('sphinx').start([], WITH_PYTHON);
  await server.reaches('watchdog', 'ready');
  await server.printsAfter(() => sandbox.edit('docs/index.rst', 'Butter', 'Oil'), 'Reload file://');
  expect(sandbox.read('docs/_build/index.html')).toContain('Oil the outside');
  expect(await sandbox.notes('py')).toEqual([]);
  expect(await server.source('py')).toMatchObject({ kind: 'kernel', state: 'stopped' });
});

test('jupyter-extension restarts the notebook server, and installs a changed script', async ({
  sandbox,
}) => {
  const port = await freePort();
  const server = await sandbox
    .example('jupyter-extension')
    .start(['--var', `port=${port}`], WITH_PYTHON);
  await server.reaches('installer', 'ready');
  const greeting = page(`http://127.0.0.1:${port}/greeting`);
  await expect.poll(greeting).toBe('Good morning');
  sandbox.edit('greeter/__init__.py', 'morning', 'evening');
  await expect.poll(greeting).toBe('Good evening');
  sandbox.edit('greeter/static/main.js', 'console.log', 'console.info');
  await expect
    .poll(page(`http://127.0.0.1:${port}/nbextensions/greeter/main.js`))
    .toContain('console.info');
});
