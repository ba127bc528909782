import { appendFileSync } from 'node:fs';
import { expect } from 'playwright/test';
import { freePort } from '../test/support/sandbox.ts';
import { messages, test, topRow } from './fixtures.ts';

const numbers = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => `${from + index}`);

test('a line of HTML is shown as text', async ({ page, sandbox }) => {
  const html =
    '<img src=x onerror="document.title=1"><script>document.title=1</script> &amp; <b>bold</b>';
  await page.goto(
    (await sandbox.write({ html }).config('process "a" { command = "cat html" }').start()).link,
  );
  await expect(messages(page)).toHaveText([html]);
  await page.getByRole('searchbox').fill('<b>');
  await expect(page.locator('mark')).toHaveText('<b>');
  await expect(page.getByRole('log').locator('img, script, b')).toHaveCount(0);
});

test('the owner controls sources; without the token the page only reads', async ({
  page,
  sandbox,
}) => {
  sandbox.config(
    'process "api" { command = "echo up; sleep 600" }\nprocess "bad" { command = "echo no; exit 3" }',
  );
  const server = await sandbox.start();
  const sources = page.getByRole('navigation', { name: 'Sources' });
  await page.goto(server.url);
  await expect(sources).toContainText('exited with code 3');
  await expect(sources).toContainText('Read-only');
  await expect(page.getByRole('button', { name: 'Stop api' })).toHaveCount(0);

  await page.goto(server.link);
  await page.getByRole('button', { name: 'Restart api' }).click();
  await expect(messages(page, 'api')).toHaveText(['up', 'up']);
  expect(page.url()).not.toContain('token');

  await page.reload();
  await page.getByRole('button', { name: 'Stop api' }).click();
  await expect(sources).toContainText('stopped');
  await page.getByRole('button', { name: 'Start api', exact: true }).click();
  await sources.getByRole('button', { name: /^api/ }).click();
  await expect(messages(page)).toHaveText(['up', 'up', 'up']);
});

test('a long log is virtual, searched whole, and holds still while paused', async ({
  page,
  sandbox,
}) => {
  sandbox.write({ more: '' }).config('process "a" { command = "seq 1 600000; tail -f more" }');
  const server = await sandbox.start(['--quiet']);
  await expect.poll(async () => (await server.state()).feed.lastSeq).toBe(600_001);
  await page.goto(server.link);
  await expect(page.getByText('600,001 lines')).toBeVisible();
  await expect(messages(page).last()).toHaveText('600000');
  await expect(messages(page).last()).toBeInViewport();
  expect(await messages(page).count()).toBeLessThan(200);

  await page.getByRole('log').hover();
  const atEnd = Number((await topRow(page)).text);
  const { height } = await page.locator('[data-seq]').last().boundingBox();
  await page.mouse.wheel(0, -600);
  const rowsPassed = Math.floor(600 / height);
  await expect
    .poll(async () => atEnd - Number((await topRow(page)).text))
    .toBeGreaterThanOrEqual(rowsPassed);
  // A wheel scrolls smoothly, and on a scaled screen further.
  await page.getByRole('log').evaluate(async (log) => {
    for (let stillFrames = 0; stillFrames < 20;) {
      const { scrollTop } = log;
      await new Promise(requestAnimationFrame);
      stillFrames = log.scrollTop === scrollTop ? stillFrames + 1 : 0;
    }
  });
  const before = await topRow(page);
  // The scrollbar's scale changes with each batch, by a different fraction of a pixel.
  for (let added = 250; added <= 5000; added += 250) {
    appendFileSync(sandbox.path('more'), 'new\n'.repeat(250));
    const name = `${added.toLocaleString('en')} new`;
    await expect(page.getByRole('button', { name, exact: true })).toBeVisible();
    expect(await topRow(page)).toEqual(before);
  }

  await page.getByRole('log').evaluate((log) => log.scrollTo(0, log.scrollHeight / 2));
  await expect.poll(async () => Math.round(Number((await topRow(page)).text) / 10_000)).toBe(30);
  await page.getByRole('log').evaluate((log) => log.scrollTo(0, 0));
  await expect(messages(page).first()).toHaveText('1');
  await page.keyboard.press('End');
  await expect(messages(page).last()).toHaveText('new');
  await expect(messages(page).last()).toBeInViewport();

  await page.keyboard.press('/');
  await page.keyboard.type('12345');
  await expect(page.getByText('16 of 605,001 lines')).toBeVisible();
  await expect(messages(page).first()).toHaveText('12345');
});

test('it reconnects by itself, with no line lost or doubled', async ({ page, sandbox }) => {
  const run = (from: number, to: number) =>
    sandbox.config(`process "a" { command = "seq ${from} ${to}" }`);
  const first = await run(1, 5).start(['--port', String(await freePort())]);
  await page.goto(first.link);
  await expect(messages(page)).toHaveText(numbers(1, 5));

  await first.stop('SIGKILL');
  await expect(page.getByRole('alert')).toContainText('Disconnected');
  // A whole run that the page never sees, on another port.
  await run(6, 10).runToEnd();
  await run(11, 15).start(['--port', new URL(first.url).port]);

  await expect(messages(page)).toHaveText(numbers(1, 15));
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect(page.getByRole('button', { name: 'Start a', exact: true })).toBeVisible();

  await page.reload();
  await expect(messages(page)).toHaveText(numbers(11, 15));
  await page.getByRole('log').hover();
  await page.mouse.wheel(0, -100);
  await expect(messages(page)).toHaveText(numbers(1, 15));
});

test('waiting, prompts, usage and a broken edit all show', async ({ page, sandbox }) => {
  const config = `process "db" { command = "printf 'Password: '; read word; echo ok; sleep 600", port = "auto", ready { log = "ok" } }
    process "api" { command = "sleep 600", depends_on = ["db"] }`;
  const server = await sandbox.config(config).start();
  await page.goto(server.link);
  const sources = page.getByRole('navigation', { name: 'Sources' });
  await expect(sources).toContainText('waiting for db');
  await expect(sources.getByRole('link')).toHaveAttribute(
    'href',
    `http://127.0.0.1:${(await server.source('db')).port}`,
  );
  await expect(messages(page)).toHaveText(['Password:']);

  await server.request('/api/sources/db/input', { method: 'POST', body: '\n' });
  await expect(messages(page)).toHaveText(['Password: ok']);
  await expect(sources).toContainText(/\d+% · \d+ MB/);

  sandbox.config(`${config}\nproces "typo" {}`);
  await expect(page.getByRole('alert')).toContainText('Did you mean "process"?');
  sandbox.config(`${config}\nlogger { replace_regex = [{ from = "ok", to = "accepted" }] }`);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await expect(messages(page)).toHaveText(['Password: accepted']);
});

test("a paused reader's rows stay put during a flood that overflows the buffer", async ({
  page,
  sandbox,
}) => {
  sandbox.write({
    'flood.cjs': `const block = ('x'.repeat(9999) + '\\n').repeat(100);
      for (let megabytes = 0; megabytes < 360; megabytes++) require('fs').writeSync(1, block);`,
  });
  const server = await sandbox.start([
    '--quiet',
    '-c',
    'seq 1 500; read go; node flood.cjs; echo end',
  ]);
  await page.goto(server.link);
  await expect(messages(page).last()).toHaveText('500');
  await page.getByRole('log').evaluate((log) => log.scrollTo(0, 3333));
  await expect(page.getByText('Paused')).toBeVisible();
  await expect.poll(async () => (await topRow(page)).text).toMatch(/^1\d\d$/);
  const before = await topRow(page);

  await server.request('/api/sources/seq/input', { method: 'POST', body: '\n' });
  const sources = page.getByRole('navigation', { name: 'Sources' });
  const held = async () =>
    Number(
      /([\d,]+) lines/.exec((await page.locator('footer').textContent())!)![1].replace(',', ''),
    );
  let most = 0;
  await expect
    .poll(
      async () => {
        expect(await topRow(page)).toEqual(before);
        const now = await held();
        most = Math.max(most, now);
        return (
          (await sources.textContent())!.includes('exited') &&
          most > 30_000 &&
          now < 36_000 &&
          (await page.getByText('% read').count()) === 0
        );
      },
      { timeout: 180_000, intervals: [100] },
    )
    .toBe(true);

  await page.getByRole('searchbox').fill('end');
  await expect(messages(page)).toHaveText(['end']);
  expect(await held()).toBeLessThan(34_000);
  await page.getByRole('searchbox').fill('');
  await expect.poll(() => topRow(page)).toEqual(before);
});

test('ten tabs in one browser are all live, and their buttons work', async ({
  context,
  sandbox,
}) => {
  const server = await sandbox.start(['-c', 'echo up; sleep 600']);
  const pages = [];
  while (pages.length < 10) {
    const page = await context.newPage();
    await page.goto(server.link);
    await expect(messages(page)).toHaveText(['up']);
    pages.push(page);
  }
  for (const [index, page] of pages.entries()) {
    await page.getByRole('button', { name: 'Restart echo' }).click();
    await expect(messages(page)).toHaveCount(index + 2);
  }
  for (const page of pages) {
    await expect(messages(page)).toHaveCount(11);
    await expect(page.getByRole('alert')).toHaveCount(0);
  }
});

test('a megabyte in a line, and JSON nested very deep, can be shown and inspected', async ({
  page,
  sandbox,
}) => {
  const deep = `{"msg":"deep","a":${'{"a":'.repeat(100_000)}1${'}'.repeat(100_001)}`;
  const striped = '\x1b[31ma\x1b[32mb'.repeat(40_000);
  sandbox.write({ log: `${'long '.repeat(200_000)}\n${deep}\n${striped}\nlast\n` });
  await page.goto((await sandbox.start(['--quiet', '-c', 'cat log'])).link);
  await expect(messages(page)).toHaveText([
    /^long .*998,000 more characters$/,
    /^deep a=\{"a":.*more characters$/,
    /^abab.*more characters$/,
    'last',
  ]);
  await messages(page).nth(1).click();
  await expect(page.getByRole('checkbox', { name: 'a.a.a', exact: true })).toBeVisible();
  await page.keyboard.press('p');
  await expect(page.getByRole('complementary').getByRole('listitem')).toHaveCount(4);
});
