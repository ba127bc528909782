import { expect } from 'playwright/test';
import { freePort } from '../test/support/sandbox.ts';
import { SERVER } from '../test/support/servers.ts';
import { messages, test } from './fixtures.ts';

test('the sidebar has groups, real ports and intervals, and the header has the branch', async ({
  page,
  sandbox,
}) => {
  const port = await freePort();
  sandbox.write({ ...SERVER, '.git/HEAD': 'ref: refs/heads/fix/login\n' }).config(`
    process "api" { command = "node server.js ok 0 ${port}", groups = ["backend"] }
    process "worker" { command = "echo from worker; cat", groups = ["backend"] }
    process "web" { command = "echo from web; cat" }
    job "backup" { command = "true", every = "90m" }`);
  const server = await sandbox.start(['--quiet']);
  await page.goto(server.link);
  const sidebar = page.getByRole('navigation', { name: 'Sources' });
  await expect(sidebar.getByRole('listitem')).toHaveText([
    /web/,
    /backup\s+every 90m/,
    /backend/,
    /api/,
    /worker/,
  ]);
  await expect(sidebar.getByRole('link', { name: `:${port}` })).toHaveAttribute(
    'href',
    `http://127.0.0.1:${port}`,
  );
  await expect(page.getByRole('banner')).toContainText('fix/login');

  const saying = (text: string) => messages(page).filter({ hasText: text });
  const heading = sidebar.getByRole('button', { name: 'backend', exact: true });
  await expect(saying('from web')).toHaveCount(1);
  await heading.click();
  await expect(saying('from web')).toHaveCount(0);
  await expect(saying('from worker')).toHaveCount(1);
  await heading.click();
  await expect(saying('from web')).toHaveCount(1);
  await page.locator('#search').fill('from -source:backend');
  await expect(messages(page)).toHaveText(['from web']);

  await heading.hover();
  await sidebar.getByRole('button', { name: 'Stop backend' }).click();
  await server.reaches('api', 'stopped');
  await server.reaches('worker', 'stopped');
  expect((await server.source('web')).state).toBe('ready');
});
