import { expect } from 'playwright/test';
import { messages, test } from './fixtures.ts';

const link = (target: string, text: string): string => `\x1b]8;;${target}\x07${text}\x1b]8;;\x07`;

test("a program's links to the web are anchors, and a search sees only their text", async ({
  page,
  sandbox,
}) => {
  const target = 'https://example.com/manual';
  const lines = [`see ${link(target, 'guide')} first`, link('javascript:go()', 'manual'), ''];
  sandbox.write({ 'in.txt': lines.join('\n') });
  sandbox.config('process "api" { command = "cat in.txt; sleep 600" }');
  await page.goto((await sandbox.start()).link);
  await expect(messages(page)).toHaveText(['see guide first', 'manual']);
  await expect(messages(page).getByRole('link')).toHaveText(['guide']);
  await expect(messages(page).getByRole('link')).toHaveAttribute('href', target);

  const search = page.getByRole('searchbox');
  await search.fill('manual');
  await expect(messages(page)).toHaveText(['manual']);
  await search.fill('"see guide first"');
  await expect(messages(page)).toHaveText(['see guide first']);

  await page.getByRole('log').locator('[data-stream="stdout"] time').click();
  const inspected = page.getByRole('complementary').getByRole('link', { name: 'guide' });
  await expect(inspected).toHaveAttribute('href', target);
});
