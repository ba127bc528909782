import { join } from 'node:path';
import { expect, type Page } from 'playwright/test';
import { ROOT, type Sandbox, type Server } from '../test/support/sandbox.ts';
import { messages, panel, test } from './fixtures.ts';

/** Throws for each line that it reads, from a function that the line chooses, and carries on. */
const APP = `const faults = {
  cart: () => undefined.items, // only in the source
  markup: () => { throw new RangeError('<b>too many</b>'); },
  last: () => { throw new SyntaxError('the last one'); },
};
require('node:readline').createInterface({ input: process.stdin }).on('line', (name) => {
  try { faults[name](); } catch (error) { console.error(error.stack); }
});
console.log('up');
`;
const CAUSE = "TypeError: Cannot read properties of undefined (reading 'items')";

const sidebar = (page: Page) => page.getByRole('navigation', { name: 'Sources' });
const row = (page: Page, name: string) =>
  sidebar(page)
    .getByRole('listitem')
    .filter({ has: page.getByText(name, { exact: true }) });
const cards = (page: Page) => panel(page, 'Problems').getByRole('article');

const provoke = (server: Server, fault: string) =>
  server.request('/api/sources/api/input', { method: 'POST', body: `${fault}\n` });

/** Starts the app, and waits until it has one problem. */
async function startBroken(sandbox: Sandbox, file = 'app.cjs') {
  sandbox.write({ [file]: APP }).config(`
    process "api" { command = ["node", "${file}"], ready { log = "up" } }
    process "chatty" { command = "read go; seq 1 3000; sleep 600" }`);
  const server = await sandbox.start(['--quiet']);
  await server.reaches('api', 'ready');
  await provoke(server, 'cart');
  await server.reaches('api', 'ready', ({ problem }) => Boolean(problem));
  return server;
}

test('a type error under tsc --watch shows on its row with a link, and goes with the fix', async ({
  page,
  sandbox,
}) => {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const compilerOptions = { noEmit: true, types: [], lib: ['es5'] };
  sandbox
    .write({
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'src/cart.ts': 'export const name = "cart";\nexport const total: number = 1;\n',
    })
    .config(`process "types" { command = ["node", "${tsc}", "--watch"] }`);
  await page.goto((await sandbox.start()).link);
  await expect(page.getByRole('log')).toContainText('Found 0 errors');
  await expect(page.getByRole('banner')).toContainText('1 ready');

  sandbox.edit('src/cart.ts', '= 1', '= "one"');
  await expect(row(page, 'types')).toContainText(
    "Type 'string' is not assignable to type 'number'",
  );
  await expect(row(page, 'types').getByRole('link', { name: 'cart.ts:2' })).toHaveAttribute(
    'href',
    `vscode://file${sandbox.path('src/cart.ts')}:2:14`,
  );
  await expect(page).toHaveTitle(/types with errors/);
  await expect(page.getByRole('banner')).not.toContainText('ready');
  await page.getByRole('button', { name: '1 with errors' }).click();
  await expect(cards(page).locator('[data-marked]')).toContainText('total: number = "one"');

  sandbox.edit('src/cart.ts', '"one"', '1');
  await expect(panel(page, 'Problems')).toContainText('No problems');
  await expect(row(page, 'types')).not.toContainText('not assignable');
  await expect(row(page, 'types').getByRole('link')).toHaveCount(0);
  await expect(page.getByRole('banner')).toContainText('1 ready');
  await expect(page).not.toHaveTitle(/errors/);
});

test('the panel counts repeats, folds foreign frames, copies, jumps to the log and dismisses', async ({
  page,
  context,
  sandbox,
}) => {
  const server = await startBroken(sandbox);
  await page.goto(server.link);
  await page.getByRole('log').press('!');
  const card = cards(page);
  await expect(card.getByRole('heading')).toHaveText(CAUSE);
  await expect(card).toContainText(/once ·\s+\d+s ago/);
  await provoke(server, 'cart');
  await expect(card).toContainText('2 times');
  await expect(page.getByRole('button', { name: 'Problems 1' })).toBeVisible();

  await expect(card.locator('[data-marked]')).toContainText('only in the source');
  await expect(card.locator('[data-kind=own]').first()).toHaveText(/cart \(app\.cjs:2:\d+\)/);
  await expect(card).not.toContainText('node:events');
  await card.getByRole('button', { name: /frames outside the project/ }).click();
  await expect(card).toContainText('node:events');

  await context.grantPermissions(['clipboard-read']);
  await card.getByRole('button', { name: 'Copy' }).click();
  const report = await page.evaluate(() => navigator.clipboard.readText());
  expect(report).toContain(`api: ${CAUSE}\nIn app.cjs:2:`);
  expect(report).toContain('2 times');
  expect(report).toMatch(/> 2 \|.*only in the source/);

  // The record is far up the log, cleared away, and not found by the search.
  await server.request('/api/sources/chatty/input', { method: 'POST', body: '\n' });
  await expect(messages(page).last()).toHaveText('3000');
  await page.getByRole('button', { name: 'Clear the view' }).click();
  await page.getByRole('searchbox').fill('nothing');
  await card.getByRole('button', { name: 'Show in log' }).click();
  await expect(page.locator('[aria-current]')).toContainText(CAUSE);
  await expect(page.locator('[aria-current]')).toBeInViewport();

  await provoke(server, 'markup');
  await expect(card).toHaveCount(2);
  await card.filter({ hasText: CAUSE }).getByRole('button', { name: 'Dismiss' }).click();
  await expect(card.getByRole('heading')).toHaveText(['RangeError: <b>too many</b>']);
  await expect(card.getByRole('group', { name: 'Stack trace' })).toContainText('<b>too many</b>');
  expect((await server.state()).problems).toHaveLength(1);

  await provoke(server, 'cart');
  await page.getByRole('button', { name: 'Dismiss all' }).click();
  await expect(card).toHaveCount(0);
});

test('the editor is chosen in the panel and kept, and a template cannot be a script', async ({
  page,
  sandbox,
}) => {
  await page.goto((await startBroken(sandbox, 'a&b.cjs')).link);
  await page.getByRole('log').press('!');
  const link = row(page, 'api').getByRole('link');
  const path = sandbox.path('a%26b.cjs');
  await page.getByLabel('Editor').selectOption('JetBrains');
  await expect(link).toHaveAttribute('href', `idea://open?file=${path}&line=2&column=25`);

  await page.getByLabel('Editor').selectOption('Custom');
  const template = page.getByLabel('Link template');
  await template.fill('subl://open?url=file://{path}&line={line}');
  for (const bad of ['JavaScript:alert(1)//{path}', 'data:,{path}', '{path}', 'subl://open']) {
    await template.fill(bad);
    await expect(template).toHaveAttribute('aria-invalid', 'true');
  }
  await page.reload();
  await expect(link).toHaveAttribute('href', `subl://open?url=file://${path}&line=2`);
});

test('a viewer gets the cause and the stack trace, but no source, no link and no controls', async ({
  page,
  sandbox,
}) => {
  await page.goto((await startBroken(sandbox)).url);
  await row(page, 'api').getByRole('button', { name: CAUSE }).click();
  const problems = panel(page, 'Problems');
  await expect(problems.getByRole('group', { name: 'Stack trace' })).toContainText('app.cjs:2');
  await expect(row(page, 'api')).toContainText('app.cjs:2');
  await expect(problems).not.toContainText('only in the source');
  await expect(problems.or(sidebar(page)).getByRole('link')).toHaveCount(0);
  await expect(problems.getByRole('button', { name: 'Dismiss' })).toHaveCount(0);
  await expect(problems.getByRole('combobox').or(problems.getByRole('switch'))).toHaveCount(0);
});

test('a notification tells of a new problem, but not of a repeat or of one that was there', async ({
  page,
  sandbox,
}) => {
  // A headless browser has no desktop, so this stands in for it.
  await page.addInitScript(() => {
    const shown: object[] = [];
    class Notification {
      static permission = 'granted';
      static requestPermission = async () => 'granted';
      close() {}
      constructor(title: string, options: object) {
        shown.push(Object.assign(this, { title }, options));
      }
    }
    Object.assign(window, { Notification, shown });
  });
  const bodies = () => page.evaluate('shown.map(({ body }) => body)');
  const server = await startBroken(sandbox);
  await page.goto(server.link);
  await page.getByRole('log').press('!');
  await expect(cards(page)).toHaveCount(1);
  await provoke(server, 'markup');
  await expect(cards(page)).toHaveCount(2);
  expect(await bodies()).toEqual([]);
  await page.getByRole('switch', { name: 'Notify me' }).click();
  await expect(page.getByRole('switch', { name: 'Notify me' })).toBeChecked();

  await page.reload();
  await expect(page.getByRole('button', { name: 'Problems 2' })).toBeVisible();
  await provoke(server, 'cart');
  await provoke(server, 'last');
  await expect.poll(bodies).toEqual(['SyntaxError: the last one (app.cjs:4)']);
  await page.evaluate('shown[0].onclick()');
  await expect(cards(page).filter({ hasText: 'the last one' })).toBeInViewport();
  await expect(cards(page).filter({ hasText: CAUSE })).toContainText('2 times');
  expect(await bodies()).toHaveLength(1);
});

test('a page without notifications offers none', async ({ page, sandbox }) => {
  await page.addInitScript('delete window.Notification');
  await page.goto((await sandbox.start(['-c', 'sleep 600'])).link);
  await page.getByRole('button', { name: 'Problems' }).click();
  await expect(page.getByLabel('Editor')).toBeVisible();
  await expect(panel(page, 'Problems').getByRole('switch')).toHaveCount(0);
});

test('twenty sources fit a small laptop, and "1 failed" leads to the failure', async ({
  page,
  sandbox,
}) => {
  const healthy = Array.from(
    { length: 19 },
    (_, index) => `process "service-${index}" { command = "sleep 600", port = "auto" }`,
  );
  sandbox.config(`${healthy.join('\n')}
    process "db" { command = "echo 'FATAL: the disk is full'; exit 1" }`);
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.goto((await sandbox.start()).link);
  await expect(row(page, 'db')).toContainText('the disk is full');
  await expect(row(page, 'service-18')).toContainText(/:\d+\s+\d+% · \d+ MB/);
  const rows = await sidebar(page).getByRole('listitem').all();
  expect(rows).toHaveLength(20);
  for (const each of rows) await expect(each).toBeInViewport({ ratio: 1 });

  const controls = page.getByRole('button', { name: 'Stop service-18' }).locator('..');
  await expect(controls).toHaveCSS('opacity', '0');
  await row(page, 'service-18').hover();
  await expect(controls).toHaveCSS('opacity', '1');

  await page.getByRole('button', { name: '1 failed' }).click();
  await expect(cards(page)).toContainText('the disk is full');
  await cards(page).getByRole('button', { name: 'Dismiss' }).click();
  await expect(cards(page)).toHaveCount(0);
  await page.getByRole('button', { name: '1 failed' }).click();
  await expect(page).toHaveURL(/sources=db$/);
});

test.describe('on a phone', () => {
  test.use({ hasTouch: true, viewport: { width: 390, height: 844 } });

  test('a tap reaches the controls, the problem and its place in the log', async ({
    page,
    sandbox,
  }) => {
    const server = await startBroken(sandbox);
    await page.goto(server.link);
    await page.getByRole('button', { name: 'Sources', exact: true }).tap();
    await page.getByRole('button', { name: 'Controls of chatty' }).tap();
    await page.getByRole('button', { name: 'Stop chatty' }).tap();
    await server.reaches('chatty', 'stopped');

    await row(page, 'api').getByRole('button', { name: CAUSE }).tap();
    await cards(page).getByRole('button', { name: 'Show in log' }).tap();
    await expect(panel(page, 'Problems')).toHaveCount(0);
    await expect(page.locator('[aria-current]')).toContainText(CAUSE);
  });
});

test('the timeline ends at the newest line, and marks a restart but no first start', async ({
  page,
  sandbox,
}) => {
  sandbox.config(`
    process "api" { command = "echo up; sleep 600" }
    process "db" { command = "echo up; sleep 600" }`);
  const server = await sandbox.start();
  await page.goto(server.link);
  await expect(messages(page)).toHaveCount(2);
  await server.control('api', 'restart');
  const marks = page.getByRole('img', { name: /restarted/ });
  await expect(marks).toHaveAccessibleName('api restarted');

  const timeline = page.getByRole('img', { name: /Lines over time/ });
  const whole = (await timeline.boundingBox())!;
  const bars = (await timeline.locator('path').last().boundingBox())!;
  expect(bars.x + bars.width).toBeGreaterThan(whole.x + whole.width * 0.98);

  await page.mouse.move((await marks.boundingBox())!.x, whole.y + 5);
  await expect(page.getByText(/lines? · api restarted/)).toBeVisible();
  await sidebar(page).getByRole('button', { name: /^db/ }).click();
  await expect(marks).toHaveCount(0);
});

test('a panel that loads late leaves the focus in the search box', async ({ page, sandbox }) => {
  const server = await sandbox.config('process "a" { command = "echo up; cat" }').start();
  const held = [];
  await page.route('**/ProblemsPanel-*.js', (route) => void held.push(route));
  await page.goto(server.link);
  await page.getByRole('log').press('!');
  await page.keyboard.type('/con');
  await expect.poll(() => held.length).toBe(1);
  await held[0].continue();
  await expect(page.getByText('No problems')).toBeVisible();
  await page.keyboard.type('fig');
  await expect(page.getByRole('searchbox')).toHaveValue('config');
});
