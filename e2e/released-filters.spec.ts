import { createHash } from 'node:crypto';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'playwright/test';
import { ROOT } from '../test/support/sandbox.ts';
import { ansiColor, messages, panel, test } from './fixtures.ts';

/**
 * A project, and in `local-storage.txt` the exact value that the release's page stored for it.
 * Users' browsers hold such values, so it must never be edited to make this test pass.
 */
const FIXTURE = join(ROOT, 'test/fixtures/released/107ff82/filters');

/** The key under which that release stored a project's filters. */
const releasedKey = (directory: string) =>
  `jaffle.filters.${createHash('sha256').update(directory).digest('hex').slice(0, 16)}`;

test('filters and switches stored by release 107ff82 are all there, and in force', async ({
  page,
  sandbox,
}) => {
  cpSync(FIXTURE, sandbox.directory, { recursive: true });
  const server = await sandbox.start();
  await page.addInitScript(
    ([key, value]) => localStorage.setItem(key, value),
    [releasedKey(sandbox.directory), sandbox.read('local-storage.txt')],
  );
  await page.goto(server.link);

  await expect(messages(page, 'api')).toHaveText([
    'heartbeat',
    'cache warmed',
    'GET /favicon.ico 404',
    'GET /orders 200',
    'order to Perth',
    'ada is here',
    'INFO api is idle',
  ]);
  await expect(messages(page, 'worker')).toHaveText(['WARNING queue is long', 'ERROR job failed']);
  await expect(messages(page).getByText('ada', { exact: true })).toHaveCSS(
    'color',
    await ansiColor(page, 31),
  );
  await expect(page.getByRole('alert')).toHaveCount(0);

  await page.getByRole('log').press('f');
  const filters = panel(page, 'Filters');
  const switches = await filters
    .getByRole('switch')
    .evaluateAll((all) => all.map((each) => [each.ariaLabel, each.ariaChecked]));
  expect(switches.slice(1)).toEqual([
    ['no cache', 'false'],
    ['no metrics', 'true'],
    ['noise', 'true'],
    ['short', 'true'],
    ['quiet worker', 'true'],
    ['no orders', 'false'],
  ]);
  await expect(filters.locator('label:has(input:not(:checked)) code')).toHaveText([
    '^heartbeat',
    'favicon',
  ]);

  // What was stored as switched off still works when it is switched on.
  await filters.getByRole('switch', { name: 'no orders' }).click();
  await filters.getByRole('switch', { name: 'no cache' }).click();
  await filters.getByRole('checkbox', { name: 'favicon' }).click();
  await filters.getByRole('checkbox', { name: 'heartbeat' }).click();
  await expect(messages(page, 'api')).toHaveText([
    'order to Perth',
    'ada is here',
    'INFO api is idle',
  ]);
});
