import { expect, type Page } from 'playwright/test';
import type { Sandbox } from '../test/support/sandbox.ts';
import { messages, panel, select, test } from './fixtures.ts';

const LONG_NAME = 'notifications-email-worker';
const UUID = '58b638c9-85d9-4a1e-8c1c-66d891aa01ff';

/** Opens a project whose processes print whatever they are sent, and gives the way to send it. */
async function open(page: Page, sandbox: Sandbox, more = '') {
  const names = ['api', 'db', LONG_NAME];
  const processes = names.map((name) => `process "${name}" { command = "cat" }\n`).join('');
  const server = await sandbox.config(processes + more).start();
  for (const name of names) await server.reaches(name, 'ready');
  await page.goto(server.link);
  await expect(page.getByText('started with pid')).toHaveCount(names.length);
  const say = (name: string, ...lines: string[]) =>
    server.request(`/api/sources/${name}/input`, { method: 'POST', body: `${lines.join('\n')}\n` });
  return { server, say };
}

const pino = (msg: string, fields: object) => JSON.stringify({ level: 30, pid: 2, ...fields, msg });
const request = (reqId: string, url: string, statusCode = 200) => [
  pino('in', { reqId, req: { url } }),
  pino('out', { reqId, statusCode }),
];

test("a place in the project is a link to the owner's editor, and is asked about once", async ({
  page,
  sandbox,
}) => {
  sandbox.write({ 'src/cart.js': '\n' });
  const asked: string[] = [];
  page.on('request', (sent) => {
    if (sent.url().endsWith('/api/places'))
      asked.push(...sent.postDataJSON().places.map(({ path }) => path));
  });
  const { server, say } = await open(page, sandbox);
  await say('api', 'see src/cart.js:3:9 and src/gone.js:1');
  const links = page.getByRole('log').getByRole('link');
  await expect(links).toHaveText(['src/cart.js:3:9']);
  await expect(links).toHaveAttribute('href', /^vscode:\/\/file\/.*\/src\/cart\.js:3:9$/);
  await say('api', 'again src/cart.js:4 and src/gone.js:2');
  await expect(links).toHaveCount(2);
  expect(asked).toEqual(['src/cart.js', 'src/gone.js']);

  const viewer = await page.context().browser()!.newPage();
  await viewer.goto(server.link.replace(/#.*/, ''));
  await expect(messages(viewer)).toHaveCount(2);
  await viewer.getByText('again').click();
  await expect(panel(viewer, 'Inspector')).toContainText('src/cart.js:4');
  await expect(viewer.locator('a[href^="vscode:"]')).toHaveCount(0);
  await viewer.close();
});

test('a click on an id follows it through all sources, and Back returns', async ({
  page,
  sandbox,
}) => {
  const trim = 'filter "trim" {\n sources = ["db"]\n pick_fields = [{ fields = ["rows"] }]\n}';
  const { say } = await open(page, sandbox, trim);
  await say('api', pino('one', { reqId: 'req-1' }), pino('ten', { reqId: 'req-10' }));
  await expect(messages(page)).toHaveCount(2);
  await say('db', pino('query', { caller: 'req-1', rows: 3 }));
  await page.getByRole('searchbox').fill('source:api');
  await expect(messages(page)).toHaveCount(2);

  await page.getByTitle('Follow req-1', { exact: true }).click();
  await expect(messages(page)).toHaveText(['one reqId=req-1', 'query rows=3']);
  expect(await sandbox.output('--query', 'follow:req-1')).toHaveLength(2);
  await page.goBack();
  await expect(page.getByRole('searchbox')).toHaveValue('source:api');

  await page
    .getByText('ten', { exact: false })
    .last()
    .click({ position: { x: 2, y: 5 } });
  await panel(page, 'Inspector').getByRole('button', { name: 'req-10' }).click();
  await expect(messages(page)).toHaveText(['ten reqId=req-10']);
  await page.getByRole('button', { name: 'Stop following' }).click();
  await expect(page.getByRole('searchbox')).toHaveValue('source:api');
});

test('health checks are hidden with all of their records, here and in jaffle logs', async ({
  page,
  sandbox,
}) => {
  const { server, say } = await open(page, sandbox);
  await say('api', ...request('req-1', '/health'), ...request('req-2', '/pay'));
  await page.getByTitle('Follow req-1').last().click();
  await page.getByRole('button', { name: 'Hide all /health requests' }).click();
  await say('api', ...request('req-3', '/health'), ...request('req-4', '/health', 503));
  const left = [/in reqId=req-2/, /out reqId=req-2/, /out reqId=req-4/];
  await expect(messages(page)).toHaveText(left);

  await page.getByRole('button', { name: 'Filters' }).click();
  await page.getByRole('button', { name: 'Save to jaffle.local.hcl' }).click();
  await expect.poll(async () => (await server.state()).rules.filters.length).toBe(1);
  expect((await sandbox.output('api')).map((line) => JSON.parse(line).reqId)).toEqual([
    'req-2',
    'req-2',
    'req-4',
  ]);
  await expect(messages(page)).toHaveText(left);
});

test('a selection across what is drawn shorter still finds its record', async ({
  page,
  sandbox,
}) => {
  const { say } = await open(page, sandbox);
  const line = `done id=${UUID} took=12.3756ms ok`;
  await say('api', line, 'done otherwise');
  await expect(messages(page)).toHaveText([line, 'done otherwise']);
  const widthOf = async (index: number) => (await messages(page).nth(index).boundingBox())!.width;
  const characters = (await widthOf(0)) / ((await widthOf(1)) / 'done otherwise'.length);
  expect(characters).toBeCloseTo('done id=58b638c9… took=12.4ms ok'.length, 0);

  await select(page, 'done id=', 'ms ok');
  await page.getByRole('toolbar').getByRole('button', { name: 'Show only' }).click();
  await expect(messages(page)).toHaveText([line]);
});

test('a long name widens only its own rows, and a pinned pane does not repeat its name', async ({
  page,
  sandbox,
}) => {
  const { server, say } = await open(page, sandbox);
  for (const name of ['api', 'db', LONG_NAME]) await say(name, 'hello');
  const leftOf = async (name: string) => (await messages(page, name).boundingBox())!.x;
  expect(await leftOf('db')).toBe(await leftOf('api'));
  expect(await leftOf(LONG_NAME)).toBeGreaterThan((await leftOf('api')) + 100);

  await page.goto(server.link.replace('#', '?pin=db#'));
  const pinned = page.getByRole('log', { name: 'Log of db' });
  await expect(pinned).toContainText('hello');
  await expect(pinned).not.toContainText('db');
});

test('the inspector leads with the error and its causes, and ends with the raw text', async ({
  page,
  sandbox,
}) => {
  sandbox.write({ 'pay.js': '\n' });
  const { say } = await open(page, sandbox);
  const stack =
    'Error: declined\n    at pay (pay.js:2:3)\n    at run (node:events:1:1)\ncaused by: TypeError: no card\n    at read (pay.js:7:1)';
  await say('api', pino('failed', { level: 50, err: { stack } }));
  await page.locator('[data-source="api"]', { hasText: 'failed' }).locator('time').click();
  const inspector = panel(page, 'Inspector');
  await expect(inspector.getByRole('heading', { level: 3 })).toHaveText([
    'Error',
    'Fields',
    'Lines like this',
    'Raw',
  ]);
  const error = inspector.locator('section').first();
  await expect(error).toContainText(/Error: declined.*Caused by\s*TypeError: no card/s);
  await expect(error.getByRole('link')).toHaveText(['pay.js:2:3', 'pay.js:7:1']);
  await expect(error).not.toContainText('node:events');
  await error.getByRole('button', { name: '1 more frame' }).click();
  await expect(error).toContainText('node:events');
});
