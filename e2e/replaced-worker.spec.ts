// Each test keeps the worker from answering a call, and then has it replaced by giving the page a token.
import { expect, type Page } from 'playwright/test';
import { holdToasts } from '../test/support/held-timers.ts';
import { messages, panel, test } from './fixtures.ts';

/** A pattern that needs RE2, which a worker fetches on first use. */
const NEEDS_RE2 = '\\pLpple';
const RE2 = '**/re2*.wasm';
const FRUIT = 'process "a" { command = "echo apple; echo banana" }';

/** Does something, and waits until that has caused a request for `url`, which is never answered. */
async function stuckOn(page: Page, url: string, action: () => Promise<unknown>) {
  let isAsked = false;
  await page.context().route(url, () => void (isAsked = true), { times: 1 });
  await action();
  await expect.poll(() => isAsked).toBe(true);
}

const replaceWorker = (page: Page, token: string) =>
  page.evaluate((hash) => void (location.hash = hash), `#token=${token}`);

test('a link still leads to its line', async ({ page, sandbox }) => {
  await sandbox.config('process "a" { command = "seq 1 300" }').runToEnd();
  const server = await sandbox.config(FRUIT).start();
  await stuckOn(page, '**/api/history*', () => page.goto(`${server.url}/?line=101`));
  await replaceWorker(page, server.token);
  await expect(messages(page).getByText('100', { exact: true })).toBeInViewport();
});

test('a filter that was being added is still added', async ({ page, sandbox }) => {
  const server = await sandbox.config(FRUIT).start();
  await page.goto(server.url);
  await expect(messages(page)).toHaveText(['apple', 'banana']);
  await stuckOn(page, RE2, async () => {
    await page.getByRole('log').press('n');
    await page.getByLabel('Pattern to hide', { exact: true }).fill(NEEDS_RE2);
  });
  await page.getByRole('button', { name: 'Add filter' }).click();
  await replaceWorker(page, server.token);
  await expect(page.getByRole('switch', { name: NEEDS_RE2 })).toBeVisible();
  await expect(messages(page)).toHaveText(['banana']);
});

test('an import says that it was cut short, and works the next time', async ({ page, sandbox }) => {
  const server = await sandbox
    .config(FRUIT)
    .write({ 'mine.hcl': `filter "mine" { suppress_regex = [${JSON.stringify(NEEDS_RE2)}] }` })
    .start();
  await holdToasts(page);
  await page.goto(server.url);
  await expect(messages(page)).toHaveText(['apple', 'banana']);
  await page.getByRole('log').press('f');
  const upload = () =>
    panel(page, 'Filters').locator('input[type=file]').setInputFiles(sandbox.path('mine.hcl'));
  await stuckOn(page, RE2, upload);
  await replaceWorker(page, server.token);
  await expect(page.getByRole('status')).toContainText('Try again');
  await upload();
  await expect(messages(page)).toHaveText(['banana']);
});

test('a worker that cannot be fetched is reported', async ({ page, sandbox }) => {
  const server = await sandbox.config('process "a" { command = "cat" }').start();
  await page.route(/\/assets\/worker-[\w-]+\.js$/, (route) => route.abort());
  await page.goto(server.link);
  await expect(page.getByRole('alert')).toContainText('could not be loaded. Reload the page.');
});
