import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from 'playwright/test';
import { OTHER, overNetwork, OWN } from '../test/support/addresses.ts';
import { messages, test } from './fixtures.ts';

test('the owner opens a running project to the network, and closes it again', async ({
  page,
  browser,
  sandbox,
}) => {
  const server = await sandbox
    .config('process "api" { command = "echo up; cat" }')
    .start(['--host', OWN]);
  const say = (body: string) => server.request('/api/sources/api/input', { method: 'POST', body });
  const dialog = page.getByRole('dialog', { name: 'Share' });
  const code = dialog.getByRole('img', { name: 'QR code' });
  const open = dialog.getByRole('button', { name: 'Open to the network' });
  const close = dialog.getByRole('button', { name: 'Close to the network' });

  await page.goto(server.link);
  await page.getByRole('button', { name: 'Share' }).click();
  await expect(dialog).toContainText('can read all the logs, earlier runs too');
  await expect(code).toHaveCount(0);
  const link = await dialog.getByLabel('Link 1').inputValue();

  const { port } = new URL(server.url);
  const rival = createServer().listen(
    Number(port),
    process.platform === 'linux' ? OTHER : '0.0.0.0',
  );
  try {
    await once(rival, 'listening');
    await open.click();
    await expect(dialog.getByRole('alert')).toContainText(`another program has port ${port}`);
  } finally {
    rival.close();
  }

  await open.click();
  await expect(close).toBeFocused();
  await expect(dialog.getByRole('alert')).toHaveCount(0);
  // The machine that runs the tests may be on no network, and then there is nothing to scan.
  const { links, isOnNetwork } = await (await server.request('/api/share')).json();
  await expect(dialog.getByLabel('Link 1')).toHaveValue(links[0]);
  await expect(code).toHaveCount(isOnNetwork ? 1 : 0);

  const mate = await browser.newPage();
  await mate.goto(overNetwork(link));
  await expect(messages(mate)).toHaveText(['up']);
  await expect(dialog).toContainText('1 viewer now');

  await close.click();
  await expect(dialog).toContainText('0 viewers now');
  await expect(code).toHaveCount(0);
  await expect(dialog.getByLabel('Link 1')).toHaveValue(link);
  await say('private\n');
  await expect(messages(page)).toHaveText(['up', 'private']);
  await expect(messages(mate)).toHaveText(['up']);

  // The dialog follows the command line, and the teammate's tab comes back by itself.
  await sandbox.run(['share', '--lan']);
  await expect(close).toBeVisible();
  await expect(messages(mate)).toHaveText(['up', 'private']);
  await mate.close();
});
