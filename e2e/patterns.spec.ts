import { expect, type Page } from 'playwright/test';
import type { Sandbox } from '../test/support/sandbox.ts';
import { messages, panel, test } from './fixtures.ts';

const LINES = [
  '2026-01-05 10:00:01,120 - shop - INFO - payment 7 was accepted',
  '2026-01-06 11:30:02,480 - shop - INFO - payment 81 was accepted',
  '2026-01-06 11:30:03,007 - shop - ERROR - payment 9 was accepted twice',
  '{"level":30,"msg":"request done","method":"GET","path":"/health","status":200}',
  '{"level":30,"msg":"request done","method":"GET","path":"/health","status":404}',
  '{"level":30,"msg":"request done","method":"GET","path":"/users","status":200}',
];

async function open(page: Page, sandbox: Sandbox) {
  const server = await sandbox
    .write({ log: `${LINES.join('\n')}\n` })
    .config('process "a" { command = "cat log" }')
    .start();
  await page.goto(server.link);
  await expect(messages(page)).toHaveCount(LINES.length);
}

function action(page: Page, label: string, name: string) {
  const pattern = panel(page, 'Patterns').getByRole('listitem').filter({ hasText: label });
  return pattern.first().getByRole('button', { name });
}

test('hiding a pattern leaves the errors, and the other paths and statuses', async ({
  page,
  sandbox,
}) => {
  await open(page, sandbox);
  await page.getByRole('button', { name: 'Patterns' }).click();
  await action(page, 'payment <n> was accepted', 'Hide').click();
  await expect(messages(page)).toHaveCount(4);
  await action(page, 'GET /health 2xx', 'Hide').click();
  await expect(messages(page)).toHaveText([/accepted twice/, /health.*404/, /users/]);
});

test('Show only writes a search that can be read, and Highlight marks the message', async ({
  page,
  sandbox,
}) => {
  await open(page, sandbox);
  await page.getByRole('button', { name: 'Patterns' }).click();
  await action(page, 'payment <n> was accepted', 'Show only').click();
  await expect(page.getByRole('searchbox')).toHaveValue(
    'source:a level:info "payment" "was accepted" -status>=100',
  );
  await expect(messages(page)).toHaveCount(2);
  await action(page, 'payment <n> was accepted', 'Highlight').click();
  await page.getByRole('searchbox').fill('');
  const marked = messages(page).getByText('payment 81 was accepted', { exact: true });
  await expect(marked).toHaveAttribute('style', /background/);
});

test("the inspector hides a record's pattern too", async ({ page, sandbox }) => {
  await open(page, sandbox);
  await messages(page).first().click();
  await page.getByRole('complementary').getByRole('button', { name: 'Hide', exact: true }).click();
  await expect(messages(page)).toHaveText([/accepted twice/, /health/, /health/, /users/]);
});
