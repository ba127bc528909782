import { expect, type Page } from 'playwright/test';
import { messagesIn, STILL_CLOCK, type Sandbox } from '../test/support/sandbox.ts';
import { addFilter, messages, panel, select, test } from './fixtures.ts';

/** Opens a project whose one process prints whatever it is sent, and gives the way to send it. */
async function open(page: Page, sandbox: Sandbox) {
  const server = await sandbox.config('process "a" { command = "cat" }').start([], STILL_CLOCK);
  await server.reaches('a', 'ready');
  await page.goto(server.link);
  await expect(page.getByText('started with pid')).toBeVisible();
  const say = (...lines: string[]) =>
    server.request('/api/sources/a/input', { method: 'POST', body: `${lines.join('\n')}\n` });
  return { server, say };
}

const pino = (fields: object) => JSON.stringify({ level: 30, time: 1, pid: 2, ...fields });

test('a row is mended when a later line makes it an error, and a search gives all of it', async ({
  page,
  sandbox,
}) => {
  const { say } = await open(page, sandbox);
  await say('fine', 'could not save');
  const row = page.locator('[data-seq]', { hasText: 'could not save' });
  await expect(row).toBeVisible();
  await say('    at save (/app/cart.js:3:9)');
  await expect(row.getByRole('button', { name: '1 line' })).toBeVisible();

  await page.getByRole('searchbox').fill('level>=error');
  await expect(messages(page)).toHaveText(['could not save']);
  await page.getByRole('searchbox').fill('cart.js');
  await expect(messages(page)).toHaveText(['could not save', '    at save (/app/cart.js:3:9)']);
});

test('what a row of data shows can be selected, and hidden by a rule that reads as it does', async ({
  page,
  sandbox,
}) => {
  const { say } = await open(page, sandbox);
  await say(
    pino({ reqId: 'req-1', res: { statusCode: 200 }, msg: 'request completed' }),
    '{"level":30,"msg":"caf\\u00e9 at https:\\/\\/shop.example.test\\/menu"}',
  );
  await expect(page.getByRole('link', { name: 'https://shop.example.test/menu' })).toBeVisible();
  await expect(messages(page)).toHaveCount(2);
  await select(page, 'request completed', 'reqId');
  await page.getByRole('toolbar').getByRole('button', { name: 'Hide' }).click();
  await expect(messages(page)).toHaveText(['café at https://shop.example.test/menu']);

  await page.getByRole('button', { name: 'Filters' }).click();
  await panel(page, 'Filters').getByRole('button', { name: 'Save to jaffle.local.hcl' }).click();
  await expect
    .poll(() => sandbox.read('jaffle.local.hcl'))
    .toContain('suppress_query = [\n    "\\"request completed reqId\\"",\n  ]');
});

test('any search becomes a filter, and the editor writes searches and fields', async ({
  page,
  sandbox,
}) => {
  const { say } = await open(page, sandbox);
  await say('GET /health 200 1 ms', 'GET /health 503 1 ms', 'id=1 cart=2 total=9', 'other');
  const keep = async (query: string, choice: string) => {
    await page.getByRole('searchbox').fill(query);
    await page.getByRole('button', { name: 'Make a filter of this search' }).click();
    await page.getByRole('button', { name: choice }).click();
  };
  await keep('path=/health status<400', 'Always hide what it finds');
  await expect(messages(page)).toHaveText(['GET /health 503 1 ms', 'id=1 cart=2 total=9', 'other']);
  await keep('health OR cart', 'Always hide everything else');
  await expect(messages(page)).toHaveText(['GET /health 503 1 ms', 'id=1 cart=2 total=9']);

  await page.getByRole('log').press('n');
  await page.getByRole('button', { name: 'Add a search to hide' }).click();
  await page.getByLabel('Search to hide', { exact: true }).fill('status>=');
  await expect(page.getByRole('alert')).toContainText('Nothing follows');
  await page.getByLabel('Search to hide', { exact: true }).fill('status>=500');
  await page.getByRole('button', { name: 'Add a choice of fields' }).click();
  await page.getByLabel('Fields to keep').pressSequentially('total, id');
  await addFilter(page);
  await expect(messages(page)).toHaveText(['total=9 id=1']);
});

test('a filter that depends on a personal rewrite takes it along into the file', async ({
  page,
  sandbox,
}) => {
  const { server, say } = await open(page, sandbox);
  await say('tick', 'other');
  await page.getByRole('log').press('n');
  await page.getByRole('button', { name: 'Add a rewrite' }).click();
  await page.getByLabel('Pattern to replace').fill('tick');
  await page.getByLabel('Replacement').fill('noise');
  await addFilter(page);
  await select(page, 'noise');
  await page.getByRole('toolbar').getByRole('button', { name: 'Hide' }).click();
  await expect(messages(page)).toHaveText(['other']);

  await page.getByRole('button', { name: 'Save to jaffle.local.hcl, with “tick”' }).click();
  await expect.poll(async () => (await server.state()).rules.filters.length).toBe(2);
  await expect(page.getByRole('list', { name: 'Your filters' })).toHaveCount(0);
  await say('tick', 'last');
  await expect(messages(page)).toHaveText(['other', 'last']);
  await expect.poll(() => messagesIn(server.stdout)).toEqual(['tick', 'other', 'last']);
});
