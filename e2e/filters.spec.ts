import { readFileSync } from 'node:fs';
import { expect, type Page } from 'playwright/test';
import { holdToasts } from '../test/support/held-timers.ts';
import { freePort, messagesIn, type Sandbox } from '../test/support/sandbox.ts';
import { addFilter, hide, messages, panel, select, test } from './fixtures.ts';

const FRUIT = ['apple', 'banana', 'cherry'];
const ENDLESS = "${jq('repeat(1)', '\\1')}";

async function open(page: Page, sandbox: Sandbox, lines: string[], config = '') {
  const server = await sandbox
    .write({ log: `${lines.join('\n')}\n` })
    .config(`process "a" { command = "cat log" }\n${config}`)
    .start(['--port', String(await freePort())]);
  await page.goto(server.link);
  await expect(messages(page).first()).toBeVisible();
  return server;
}

async function rewrite(page: Page, from: string, to: string) {
  await page.getByRole('log').press('n');
  await page.getByRole('button', { name: 'Add a rewrite' }).click();
  await page.getByLabel('Pattern to replace').fill(from);
  await page.getByLabel('Replacement').fill(to);
}

const storageKey = (page: Page) =>
  page.evaluate(() => Object.keys(localStorage).find((key) => /filters\.\w+$/.test(key))!);

test('two browsers filter one feed apart; filters reach other tabs, and outlast a reload and a restart', async ({
  page,
  context,
  browser,
  sandbox,
}) => {
  const server = await open(page, sandbox, FRUIT);
  const [tab, other] = [await context.newPage(), await browser.newPage()];
  await tab.goto(server.url);
  await other.goto(server.url);
  await hide(page, 'apple');
  await hide(other, 'banana');
  await expect(messages(page)).toHaveText(['banana', 'cherry']);
  await expect(messages(tab)).toHaveText(['banana', 'cherry']);
  await expect(messages(other)).toHaveText(['apple', 'cherry']);

  await server.control('a', 'restart');
  await expect.poll(() => messagesIn(server.stdout)).toEqual([...FRUIT, ...FRUIT]);
  await server.stop();
  await sandbox.start(['--port', new URL(server.url).port]);
  await Promise.all([page.reload(), other.reload()]);
  await expect(messages(page)).toHaveText(['banana', 'cherry']);
  await expect(messages(other)).toHaveText(['apple', 'cherry']);
  await other.close();
});

test('a noisy kind of line is hidden in two clicks, from the line or from Patterns', async ({
  page,
  sandbox,
}) => {
  await holdToasts(page);
  const noise = [3, 14, 159].flatMap((number) => [
    `GET /health 200 ${number}ms`,
    `cache warmed with ${number} keys`,
  ]);
  await open(page, sandbox, [
    ...noise,
    'cache warmed with 1 keys',
    'GET /users/1 200 5ms',
    'GET /health 500 2ms',
  ]);
  await page.getByText('GET /health 200 14ms').click();
  await panel(page, 'Inspector').getByRole('button', { name: 'Hide' }).click();
  await expect(messages(page)).toHaveCount(6);

  await page.getByRole('button', { name: 'Patterns' }).click();
  const noisiest = panel(page, 'Patterns').getByRole('listitem').first();
  await expect(noisiest).toContainText('cache warmed with <n> keys');
  await noisiest.getByRole('button', { name: 'Hide' }).click();
  await expect(messages(page)).toHaveText(['GET /users/1 200 5ms', 'GET /health 500 2ms']);

  await page.getByRole('status').getByRole('button', { name: 'Undo' }).click();
  await expect(messages(page)).toHaveCount(6);
  await noisiest.filter({ hasText: 'cache' }).getByRole('button', { name: 'Show only' }).click();
  await expect(messages(page)).toHaveCount(4);
});

test('patterns keep their order when one is hidden', async ({ page, sandbox }) => {
  const times = (count: number, line: string) => Array(count).fill(line);
  await open(page, sandbox, [...times(9, 'tick'), ...times(3, 'rare'), ...times(6, 'often')]);
  await page.getByRole('button', { name: 'Patterns' }).click();
  const patterns = panel(page, 'Patterns')
    .getByRole('listitem')
    .filter({ hasText: /tick|rare|often/ });
  await expect(patterns).toHaveText([/tick/, /often/, /rare/]);
  await patterns.first().getByRole('button', { name: 'Hide' }).click();
  await expect(patterns).toHaveText([/often/, /rare/]);
});

test('a large JSON line becomes two chosen fields in three clicks', async ({ page, sandbox }) => {
  const service = (name: string, ip: string) =>
    `service: ${JSON.stringify({ kind: 'Service', metadata: { name, labels: { a: 1 } }, spec: { clusterIP: ip, ports: [443] } })}`;
  await open(page, sandbox, [
    service('web', '10.0.0.1'),
    service('db', '10.0.0.2'),
    'other: {"a":1}',
  ]);
  await messages(page).first().click();
  await page.getByRole('checkbox', { name: 'metadata.name' }).click();
  await page.getByRole('checkbox', { name: 'spec.clusterIP' }).click();
  await expect(messages(page)).toHaveText([
    'service: {"name": "web", "clusterIP": "10.0.0.1"}',
    'service: {"name": "db", "clusterIP": "10.0.0.2"}',
    'other: {"a":1}',
  ]);
  await expect(panel(page, 'Inspector')).toContainText('your filter "Only name, clusterIP"');

  await page.getByRole('button', { name: 'Search for this metadata.name' }).click();
  await expect(page.getByRole('searchbox')).toHaveValue('metadata.name=web');
  await expect(messages(page)).toHaveCount(1);
});

test('a selection can be hidden, highlighted or shown alone', async ({ page, sandbox }) => {
  await open(page, sandbox, ['cost $1.50 (net)', 'cost $1x50 (net)', 'paid in full']);
  const choose = (name: string) => page.getByRole('toolbar').getByRole('button', { name }).click();
  await select(page, '$1.50 (net');
  await choose('Hide');
  await expect(messages(page)).toHaveText(['cost $1x50 (net)', 'paid in full']);
  await select(page, 'in full');
  await choose('Highlight');
  await expect(page.getByRole('log').locator('[style*=background]')).toHaveText('in full');
  await select(page, 'cost $');
  await choose('Show only');
  await expect(messages(page)).toHaveText(['cost $1x50 (net)']);
});

test('the editor completes, previews and shows errors in place; a saved filter gives the terminal the same text', async ({
  page,
  sandbox,
}) => {
  sandbox.write({ 'jaffle.local.hcl': '# mine' });
  const server = await open(page, sandbox, ['order: {"id":7,"to":{"city":"Perth"}}']);
  const [from, to, after] = [
    page.getByLabel('Pattern to replace'),
    page.getByLabel('Replacement'),
    page.locator('[data-after]'),
  ];
  await rewrite(page, '^order: (.*)', '');
  await expect(page.locator('[data-before]')).toContainText('Perth');
  await to.pressSequentially('"\\\\ $${x} ${jqr');
  await to.press('Enter');
  await to.pressSequentially('.cit');
  await page.getByRole('option', { name: '.to.city' }).click();
  const shown = '"\\ ${x} Perth';
  await expect(after).toHaveText(shown);

  await from.fill('^order: (.*');
  await expect(page.getByRole('alert')).toContainText('missing )');
  await from.fill('^order: .*');
  await expect(page.getByRole('alert')).toContainText('There is no group 1');
  await expect(after).toHaveText(shown);
  await expect(page.getByRole('button', { name: 'Add filter' })).toBeDisabled();
  await from.fill('^order: (.*)');
  await page.getByLabel('Name').fill('cities');
  await addFilter(page);
  await expect(messages(page)).toHaveText([shown]);

  await page.getByRole('button', { name: 'Save to jaffle.local.hcl' }).click();
  await server.printed('Reloaded');
  await server.control('a', 'restart');
  await expect.poll(() => messagesIn(server.stdout)[1]).toBe(shown);
  expect(sandbox.read('jaffle.local.hcl')).toMatch(/^# mine\n\nfilter "cities" \{/);
  await expect(page.getByRole('list', { name: 'Your filters' })).toHaveCount(0);
  await expect(messages(page)).toHaveText([shown, shown]);
});

test('switches, hit counts, order, undo, export and import', async ({ page, sandbox }) => {
  await open(page, sandbox, FRUIT, 'filter "no cherry" { suppress_regex = ["cherry"] }');
  await rewrite(page, 'apple', 'banana');
  await addFilter(page);
  await hide(page, 'banana');
  await expect(messages(page)).toHaveCount(0);
  const mine = page.getByRole('list', { name: 'Your filters' });
  await expect(mine.locator('label')).toHaveText([/rewrite\s+apple\s+1/, /hide\s+banana\s+2/]);

  await page.getByRole('button', { name: 'Move up' }).last().click();
  await expect(messages(page)).toHaveText(['banana']);
  await page.getByRole('switch', { name: 'no cherry' }).click();
  await expect(messages(page)).toHaveText(['banana', 'cherry']);
  await panel(page, 'Filters').getByRole('button', { name: 'Undo' }).click();
  await expect(messages(page)).toHaveText(['banana']);

  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export as HCL' }).click();
  const buffer = readFileSync(await (await download).path());
  const upload = (contents: Buffer) =>
    page
      .locator('input[type=file]')
      .setInputFiles({ name: 'f.hcl', mimeType: 'text/plain', buffer: contents });
  await upload(Buffer.concat([buffer, Buffer.from('filter "x" { levl = 1 }')]));
  await expect(page.getByRole('alert')).toContainText('Did you mean "level"');
  await expect(mine.getByRole('switch')).toHaveCount(2);

  for (let left = 2; left > 0; left--)
    await page.getByRole('button', { name: 'Delete' }).first().click();
  await expect(messages(page)).toHaveText(['apple', 'banana']);
  await upload(buffer);
  await expect(messages(page)).toHaveText(['banana']);
});

test('a rule that never ends is switched off and named, and stays off after a reload', async ({
  page,
  sandbox,
}) => {
  const server = await open(page, sandbox, ['1']);
  await rewrite(page, '^(1)$', ENDLESS);
  await expect(page.getByRole('alert')).toContainText('does not end');
  // No line matches this one yet, so it gets past the preview.
  await page.getByLabel('Pattern to replace').fill('^(2)$');
  await addFilter(page);
  sandbox.write({ log: '2\n' });
  await server.control('a', 'restart');
  await expect(page.getByRole('alert')).toContainText(/your filter "\^\(2\)\$".*switched off/);
  await expect(messages(page)).toHaveText(['1', '2']);

  await page.reload();
  await expect(messages(page)).toHaveText(['1', '2']);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await page.keyboard.press('f');
  await expect(page.getByRole('checkbox')).not.toBeChecked();
});

test('earlier lines can be asked for again, if a rule is stopped while they load', async ({
  page,
  sandbox,
}) => {
  await sandbox.config('process "a" { command = "echo old" }').runToEnd();
  const server = await open(page, sandbox, ['1']);
  await rewrite(page, '^(2)$', ENDLESS);
  await addFilter(page);

  const earlier = page.getByRole('button', { name: 'Show earlier lines' });
  await page.context().route('**/api/history*', () => {}, { times: 1 });
  await earlier.click();
  await expect(page.getByRole('button', { name: 'Loading…' })).toBeVisible();
  sandbox.write({ log: '2\n' });
  await server.control('a', 'restart');
  await expect(page.getByRole('alert')).toContainText('switched off');
  await expect(messages(page)).toHaveText(['1', '2']);

  await earlier.click();
  await expect(messages(page)).toHaveText(['old', '1', '2']);
});

test('damaged, newer or full storage gets a message, and loses no filter', async ({
  page,
  sandbox,
}) => {
  await open(page, sandbox, FRUIT);
  await hide(page, 'apple');
  const key = await storageKey(page);
  const stored = JSON.parse((await page.evaluate((name) => localStorage.getItem(name), key))!);
  expect(stored).toEqual({
    version: 2,
    personal: [
      {
        name: 'apple',
        enabled: true,
        suppress: ['apple'],
        suppressQuery: [],
        pick: [],
        replace: [],
      },
    ],
    switches: [],
    off: [],
  });
  const reloadWith = async (text: string) => {
    await page.evaluate(([name, value]) => localStorage.setItem(name, value), [key, text]);
    await page.reload();
  };
  const everything = () => page.evaluate(() => Object.values(localStorage));

  const newer = JSON.stringify({ ...stored, version: 3 });
  await reloadWith(newer);
  await expect(page.getByRole('alert')).toContainText('newer Jaffle');
  await hide(page, 'cherry');
  expect(await everything()).toContain(newer);

  for (const damaged of [
    '{"version":1,"pers',
    JSON.stringify({ ...stored, personal: [...stored.personal, 7] }),
  ]) {
    await reloadWith(damaged);
    await expect(page.getByRole('alert')).toContainText('damaged');
    expect(await everything()).toContain(damaged);
  }
  await expect(messages(page)).toHaveText(['banana', 'cherry']);

  await page.evaluate(() => {
    for (let size = 1 << 22, count = 0; size > 0;) {
      try {
        localStorage.setItem(`f${count++}`, 'x'.repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
  await hide(page, 'banana');
  await expect(page.getByRole('alert').last()).toContainText('full');
  await expect(messages(page)).toHaveText(['cherry']);
  await page.reload();
  await expect(messages(page)).toHaveText(['banana', 'cherry']);
});
