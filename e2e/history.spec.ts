import { expect } from 'playwright/test';
import { writeHistory } from '../test/support/history.ts';
import type { Sandbox } from '../test/support/sandbox.ts';
import { hide, messages, test } from './fixtures.ts';

const LONG_AGO = new Date('2020-02-28T12:00:00').getTime();

/** An earlier run of 100,000 lines, in many files, and then a new run. */
function afterOldRun(sandbox: Sandbox, special: Record<number, string[]>) {
  const parts = Array.from({ length: 1000 }, (_, index) => ({
    time: LONG_AGO + index,
    lines: special[index] ?? Array.from({ length: 100 }, (_, line) => `old ${index * 100 + line}`),
  }));
  writeHistory(sandbox.path('.jaffle/history'), parts, 20_000);
  return sandbox
    .config(
      'process "api" {\n command = "echo needle today; sleep 600"\n env { API_TOKEN = "needle-secret-1" }\n}',
    )
    .start();
}

test("a search finds an earlier run's errors, under their date, and each opens in its context", async ({
  page,
  sandbox,
}) => {
  const server = await afterOldRun(sandbox, {
    20: ['Error: it broke'],
    21: ['    at nee\x1b[1mdle\x1b[0m (a.js:1:2)'],
    700: ['{"msg":"a n\\u0065edle"}', 'needle noise'],
  });
  await page.goto(server.link);
  await expect(messages(page)).toHaveText(['needle today']);
  await page.getByRole('searchbox').fill('needle');
  const old = ['Error: it broke', 'at needle (a.js:1:2)', 'a needle'];
  await expect(messages(page)).toHaveText([...old, 'needle noise', 'needle today']);
  await expect(page.getByRole('log')).toContainText('2020-02-28 Friday');
  await expect(page.locator('footer')).toContainText('4 more in history');

  await hide(page, 'noise');
  await expect(messages(page)).toHaveText([...old, 'needle today']);

  await messages(page).first().click();
  await page.getByRole('button', { name: 'Show in context' }).click();
  await expect(page.getByRole('searchbox')).toHaveValue('');
  for (const text of ['old 1999', 'Error: it broke', 'old 2200'])
    await expect(messages(page).getByText(text, { exact: true })).toBeInViewport();

  // The lines between there and the present run are loaded only when they are asked for.
  await page.getByRole('log').press('End');
  await expect(page.getByRole('log')).toContainText('96,703 lines not loaded');
  await page.getByRole('button', { name: 'Show the last' }).click();
  await expect(messages(page).getByText('old 99999')).toBeInViewport();
  await page.goBack();
  await expect(messages(page)).toHaveText([...old, 'needle today']);
});

test('a common word stops after a page of hits, and goes on when asked', async ({
  page,
  sandbox,
}) => {
  const server = await afterOldRun(sandbox, {});
  await page.goto(`${server.url}/?q=old`);
  await expect(page.locator('footer')).toContainText('10,000+ more in history');
  await expect(messages(page).last()).toHaveText('old 99999');
  await page.getByRole('log').press('Home');
  await expect(page.locator('footer')).toContainText('20,000+ more in history');
  await page.getByRole('searchbox').fill('old since:restart');
  await expect(page.getByText('No line matches.')).toBeVisible();
});

test('a viewer searches history too, and finds no secret in it', async ({ page, sandbox }) => {
  const server = await afterOldRun(sandbox, { 5: ['the token is needle-secret-1'] });
  await page.goto(`${server.url}/?q=token`);
  await expect(messages(page)).toHaveText(['the token is [redacted]']);
  await page.getByRole('searchbox').fill('needle-sec');
  await expect(page.getByText('No line matches.')).toBeVisible();
});

test('a search that the server does not answer says so, and can be tried again', async ({
  page,
  sandbox,
}) => {
  const server = await afterOldRun(sandbox, { 5: ['an old needle'] });
  await page.context().route('**/api/search', (route) => route.abort(), { times: 1 });
  await page.goto(`${server.url}/?q=needle`);
  await page.getByRole('button', { name: 'History could not be searched' }).click();
  await expect(messages(page)).toHaveText(['an old needle', 'needle today']);
});

test('since:restart moves on when the source restarts', async ({ page, sandbox }) => {
  const server = await sandbox
    .config('process "a" { command = "echo >> runs; echo run $(wc -l < runs); sleep 600" }')
    .start();
  await page.goto(`${server.url}/?q=since:restart`);
  await expect(messages(page)).toHaveText(['run 1']);
  await server.control('a', 'restart');
  await expect(messages(page)).toHaveText(['run 2']);
});
