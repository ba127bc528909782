import { expect, type Page } from 'playwright/test';
import type { Sandbox } from '../test/support/sandbox.ts';
import { messages, panel, test } from './fixtures.ts';

const LINES = Array.from({ length: 40 }, (_, index) =>
  JSON.stringify({
    msg: 'done',
    res: { statusCode: index % 10 ? 200 : 500 },
    ms: index + 1,
    user: { city: index % 4 ? 'San Jose' : '<b>Oslo</b>' },
  }),
);

async function open(page: Page, sandbox: Sandbox) {
  const server = await sandbox
    .write({ log: `${LINES.join('\n')}\n` })
    .config('process "api" { command = "cat log" }')
    .start();
  await page.goto(server.link);
  await expect(page.locator('footer')).toContainText('42 lines');
  return server;
}

const field = (page: Page, name: string) =>
  panel(page, 'Fields').getByRole('listitem', { name, exact: true });

test('the Fields panel counts what is shown, and a click narrows or excludes', async ({
  page,
  sandbox,
}) => {
  await open(page, sandbox);
  await page.getByRole('button', { name: 'Fields' }).click();
  await expect(field(page, 'ms')).toContainText(/median 20\s*p95 38\s*max 40/);
  await expect(field(page, 'status').getByRole('listitem')).toHaveText([/200\s+36/, /500\s+4/]);
  await field(page, 'status').getByTitle('Show only status=500').click();
  await expect(messages(page)).toHaveCount(4);
  // The order holds still while the pointer is over the list.
  await page.getByLabel('Search the log').hover();
  await expect(field(page, 'user.city').getByRole('listitem')).toHaveText([
    /<b>Oslo<\/b>\s+2/,
    /San Jose\s+2/,
  ]);
  await page.getByRole('button', { name: 'Exclude user.city="San Jose"' }).click();
  await expect(page.getByLabel('Search the log')).toHaveValue('status=500 -user.city="San Jose"');
  await expect(messages(page)).toHaveCount(2);
});

test('a column is in the link, and this browser keeps it', async ({ page, sandbox, browser }) => {
  const server = await open(page, sandbox);
  const lastCells = (own: Page) =>
    own.locator('[data-stream=stdout]').last().locator('[data-cell]');
  await page.getByRole('log').press('F');
  for (const name of ['status', 'user.city'])
    await page.getByRole('button', { name: `Show ${name} as a column` }).click();
  await expect(lastCells(page)).toHaveText(['200', 'San Jose']);
  await expect(page).toHaveURL(/columns=status%2Cuser.city/);

  const teammate = await browser.newPage();
  await teammate.goto(page.url());
  await expect(lastCells(teammate)).toHaveText(['200', 'San Jose']);
  await teammate.close();

  await page.getByRole('button', { name: 'Remove the column status' }).click();
  await page.goto(server.url);
  await expect(lastCells(page)).toHaveText(['San Jose']);
});

test('the search box completes sources, fields and values, and mends a misspelt field', async ({
  page,
  sandbox,
}) => {
  await open(page, sandbox);
  const box = page.getByRole('searchbox');
  const options = page.getByRole('listbox', { name: 'Completions' }).getByRole('option');
  await box.pressSequentially('source:a');
  await expect(options).toHaveText([/^api/]);
  await box.press('Tab');
  await box.pressSequentially(' cit');
  await expect(options).toHaveText([/^user\.city=/]);
  await box.press('Tab');
  await expect(options).toHaveText([/^"San Jose"/, /^"<b>Oslo<\/b>"/]);
  await box.press('ArrowUp');
  await box.press('Enter');
  await expect(box).toHaveValue('source:api user.city="<b>Oslo</b>"');
  await expect(messages(page)).toHaveCount(10);

  await box.fill('stauts>=500');
  await page.getByRole('button', { name: 'Did you mean status?' }).click();
  await expect(messages(page)).toHaveCount(4);
});
