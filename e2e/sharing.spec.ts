import { chromium, expect } from 'playwright/test';
import { launchOptions } from '../.ci/chromium.js';
import { holdToasts } from '../test/support/held-timers.ts';
import { hide, messages, test } from './fixtures.ts';

test('a teammate reads, filters and copies on plain http, controls nothing, and is cut off by revoking', async ({
  page,
  sandbox,
}) => {
  sandbox.config(`
    process "api" { command = "echo noise; echo key=abc123; sleep 600" }
    logger { redact_regex = ["abc\\\\d+"] }
    dashboard { allowed_hosts = ["jaffle.test"] }`);
  await page.goto((await sandbox.start()).link);
  await page.getByRole('button', { name: 'Share' }).click();
  const link = (await page.getByLabel('Link 1').inputValue()).replace('127.0.0.1', 'jaffle.test');

  const options = await launchOptions();
  const browser = await chromium.launch({
    ...options,
    args: [...options.args, '--host-resolver-rules=MAP jaffle.test 127.0.0.1', '--no-proxy-server'],
  });
  try {
    const mate = await browser.newPage();
    await holdToasts(mate);
    await mate.goto(link.split('#')[0]);
    await expect(mate.getByRole('alert')).toContainText('Ask the owner');
    // The link is pasted just as the page's old worker reports another refusal.
    await mate.evaluate((hash) => {
      for (const end = Date.now() + 2500; Date.now() < end;);
      location.hash = hash;
      dispatchEvent(new Event('hashchange'));
    }, new URL(link).hash);
    expect(await mate.evaluate(() => [isSecureContext, typeof navigator.clipboard])).toEqual([
      false,
      'undefined',
    ]);
    await expect(messages(mate)).toHaveText(['noise', 'key=[redacted]']);
    await expect(page.getByRole('dialog')).toContainText('1 viewer now');

    await hide(mate, 'noise');
    await expect(messages(mate)).toHaveText(['key=[redacted]']);
    await expect(messages(page)).toHaveCount(2);
    await expect(
      mate.getByRole('button', { name: /Restart|Stop|Terminal|Share|Save to/ }),
    ).toHaveCount(0);

    const pasteAfter = async (button: string) => {
      await mate.getByRole('button', { name: button }).click();
      await expect(mate.getByRole('status')).toContainText(
        button.includes('link') ? 'Copied the link' : 'Copied the line',
      );
      await mate.getByRole('searchbox').press('ControlOrMeta+a');
      await mate.keyboard.press('ControlOrMeta+v');
    };
    await messages(mate).click();
    await pasteAfter('Copy the raw line');
    await expect(mate.getByRole('searchbox')).toHaveValue('key=[redacted]');
    await pasteAfter('Copy a link');
    await expect(mate.getByRole('searchbox')).toHaveValue(
      new RegExp(`line=3#${link.split('#')[1]}$`),
    );

    await page.getByRole('button', { name: 'Revoke link' }).click();
    await expect(mate.getByText('Ask the owner')).toBeVisible();
    await expect(page.getByRole('dialog')).toContainText('0 viewers now');
  } finally {
    await browser.close();
  }
});

test("the owner's link to a view needs no answer from the server, and is never a revoked one", async ({
  page,
  sandbox,
}) => {
  const server = await sandbox.config('process "api" { command = "echo up" }').start();
  const viewerHash = async () =>
    new URL((await (await server.request('/api/share')).json()).links[0]).hash;
  // The tests stay on loopback, so the page is told that the server's real links are on a network.
  let isAnswering = true;
  let answers = 0;
  await page.route('**/api/share', async (route) => {
    if (!isAnswering) return;
    const share = await (await route.fetch()).json();
    await route.fulfill({ json: { ...share, isOnNetwork: true } });
    answers++;
  });
  await page.context().grantPermissions(['clipboard-read']);
  await page.goto(server.link);
  await expect.poll(() => answers).toBe(1);
  await messages(page).click();
  const copyLink = () => page.getByRole('button', { name: 'Copy a link' }).click();
  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());

  await server.request('/api/share/revoke', { method: 'POST' });
  await copyLink();
  const link = `${server.url}/?line=2${await viewerHash()}`;
  await expect.poll(clipboard).toBe(link);

  isAnswering = false;
  await page.getByRole('button', { name: 'Copy the raw line' }).click();
  await expect.poll(clipboard).toBe('up');
  await copyLink();
  await expect.poll(clipboard).toBe(link);
});
