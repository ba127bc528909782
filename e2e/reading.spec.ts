import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, type Page } from 'playwright/test';
import type { Sandbox } from '../test/support/sandbox.ts';
import { messages, panel, select, test } from './fixtures.ts';

const API_LOG = [
  '{"level":30,"time":1,"msg":"request","path":"/a","status":200}',
  '{"level":50,"time":2,"msg":"request","path":"/b","status":502}',
  'TypeError: x is undefined',
  '    at inner (/app/a.js:1:2)',
  '    at outer (/app/a.js:3:4)',
  '\x1b[33m[warn]\x1b[0m see http://localhost:1/docs',
];

async function open(page: Page, sandbox: Sandbox) {
  sandbox.write({ log: `${API_LOG.join('\n')}\n` }).config(`
    process "api" { command = "cat log; sleep 600", ready { log = "docs" } }
    process "db" { command = "echo db up; exit 1", depends_on = ["api"] }
    filter "quiet" { suppress_regex = ["nothing"] }`);
  const server = await sandbox.start();
  await page.goto(server.link);
  await expect(messages(page, 'db')).toHaveText(['db up']);
  return server;
}

test('records, folded stack traces, links, clean copying and download', async ({
  page,
  context,
  sandbox,
}) => {
  await open(page, sandbox);
  await expect(messages(page, 'api')).toHaveText([
    'request path=/a status=200',
    'request path=/b status=502',
    API_LOG[2],
    '[warn] see http://localhost:1/docs',
  ]);
  await expect(page.getByRole('log').getByRole('link')).toHaveAttribute(
    'href',
    'http://localhost:1/docs',
  );
  await expect(page).toHaveTitle(/db failed/);
  await page.getByRole('button', { name: '2 lines' }).click();
  await expect(page.getByText('at outer')).toBeVisible();

  await context.grantPermissions(['clipboard-read']);
  await select(page, 'x is undefined', 'see');
  await page.keyboard.press('ControlOrMeta+c');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    `x is undefined\n${API_LOG[3]}\n${API_LOG[4]}\n[warn] see`,
  );

  await page.getByLabel('Level', { exact: true }).selectOption('error');
  await expect(messages(page, 'db')).toHaveCount(0);
  const download = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Download what is shown' }).click();
  const saved = readFileSync(await (await download).path(), 'utf8')
    .trimEnd()
    .split('\n');
  expect(saved.map((line) => line.replace(/^\S+ \S+ \S+ /, ''))).toEqual([
    ...API_LOG.slice(1, 5),
    'exited with code 1 — db up',
  ]);
});

test('a half-typed query keeps the last result; a hit is shown in context; a link shows the same place', async ({
  page,
  browser,
  sandbox,
}) => {
  const server = await sandbox.start(['--quiet', '-c', 'seq 1 30000']);
  await page.goto(server.link);
  const search = page.getByRole('searchbox');
  await search.fill('/^1234$/');
  await expect(messages(page)).toHaveText(['1234']);
  await search.pressSequentially(' "no such');
  await expect(page.getByRole('alert')).toContainText('A quote is not closed');
  await expect(messages(page)).toHaveText(['1234']);
  await search.fill('/^1234$/');

  await messages(page).click();
  await page.getByRole('button', { name: 'Show in context' }).click();
  await expect(page.getByText('1233', { exact: true })).toBeInViewport();
  await page.goBack();
  await expect(messages(page)).toHaveText(['1234']);

  await search.fill('23');
  await page.getByRole('button', { name: /^seq/ }).click();
  await expect(page).toHaveURL(/\?q=23&sources=seq&line=1235$/);
  const teammate = await browser.newPage();
  await teammate.goto(page.url());
  await expect(teammate.getByRole('searchbox')).toHaveValue('23');
  await expect(teammate.locator('[aria-current] [data-message]')).toHaveText('1234');
  await expect(teammate.locator('[aria-current]')).toBeInViewport();
  await teammate.close();
});

test('mute, two sources side by side, a time range, a marker and clearing', async ({
  page,
  sandbox,
}) => {
  const server = await open(page, sandbox);
  await page.getByRole('button', { name: 'Mute api' }).click();
  await expect(messages(page)).toHaveText(['db up']);
  for (const name of ['api', 'db'])
    await page.getByRole('button', { name: `Pin ${name} beside` }).click();
  await expect(page.getByRole('log', { name: 'Log of api' })).toContainText('TypeError');
  await expect(page.getByRole('log', { name: 'Log of db' })).toContainText('db up');
  await expect(page.getByRole('log', { name: 'Log of db' })).not.toContainText('TypeError');
  await page.getByRole('button', { name: 'Unpin api' }).click();
  await page.getByRole('button', { name: 'Unpin db' }).click();

  await page.keyboard.press('m');
  const { since } = await server.source('db');
  await expect.poll(() => Date.now() - since).toBeGreaterThan(3000);
  await server.control('db', 'start');
  await expect(page.getByRole('log')).toContainText(/db up[^]*Marker[^]*db up/);

  const { x, y, width } = (await page.getByRole('img', { name: /Lines over time/ }).boundingBox())!;
  const restart = (await page.getByRole('img', { name: 'db restarted' }).boundingBox())!;
  await page.mouse.move(restart.x, y + 5);
  await page.mouse.down();
  await page.mouse.move(x + width - 2, y + 5);
  await page.mouse.up();
  await expect(messages(page)).toHaveText(['db up']);
  await page.getByTitle('Undo this').click();
  await expect(messages(page)).toHaveCount(2);

  await page.getByRole('button', { name: 'Clear the view' }).click();
  await expect(messages(page)).toHaveCount(0);
  await page.getByRole('button', { name: 'Bring the old ones back' }).click();
  await expect(messages(page)).toHaveCount(2);
});

test("the owner types into a process's terminal, which loads only then", async ({
  page,
  sandbox,
}) => {
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  sandbox.config(
    `process "repl" { command = ["node"], tty = true }\nprocess "ask" { command = "read name; printf '\\\\033[38;2;9;9;200mhi %s\\\\n' $name" }`,
  );
  await page.goto((await sandbox.start()).link);
  await expect(messages(page).last()).toHaveText('>');
  expect(requests.join()).not.toContain('emulator');

  await page.getByRole('button', { name: 'Terminal of repl' }).click();
  await expect(page.locator('.xterm-rows')).toContainText('Welcome to Node.js');
  await page.keyboard.type('"j".repeat(3)\n');
  await expect(page.locator('.xterm-rows')).toContainText("'jjj'");
  await page.keyboard.press('Control+]');
  await expect(page.locator('.xterm')).toHaveCount(0);

  await page.getByRole('button', { name: 'Terminal of ask' }).click();
  await expect(page.locator('.xterm textarea')).toBeFocused();
  await page.keyboard.type('yox');
  await page.keyboard.press('Backspace');
  await page.keyboard.type('u\n');
  await expect(page.locator('.xterm-rows')).toContainText('hi you');
});

test('the main journey, from the keyboard alone', async ({ page, sandbox }) => {
  const server = await open(page, sandbox);
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const chosen = page.locator('[aria-current]');
  await press('/');
  await page.keyboard.type('source:api');
  await expect(messages(page, 'db')).toHaveCount(0);
  await press('Enter', 'e');
  await expect(chosen).toContainText('TypeError');
  await press('o');
  await expect(chosen).toContainText('at inner');
  await press('k');
  await expect(chosen).toContainText('status=502');

  await press('Enter');
  const hideButton = panel(page, 'Inspector').getByRole('button', { name: 'Hide' });
  await expect(hideButton).toBeVisible();
  while (!(await hideButton.evaluate((button) => button === document.activeElement)))
    await press('Tab');
  await press('Enter');
  await expect(page.getByRole('log')).not.toContainText('status=502');
  await press('Escape', 'u');
  await expect(page.getByRole('log')).toContainText('status=502');

  await press('r');
  await server.reaches('api', 'ready', ({ restarts }) => restarts === 1);
  await press('Space');
  await expect(page.getByText('Following')).toBeVisible();
  await press('Space');
  await expect(page.getByText('Paused')).toBeVisible();
  await press('Control+k');
  await page.keyboard.type('stop api\n');
  await server.reaches('api', 'stopped');
  await press('?');
  await expect(page.getByRole('dialog', { name: 'Help' })).toBeVisible();
});

for (const [colorScheme, width] of [
  ['light', 1440],
  ['dark', 1440],
  ['light', 390],
] as const) {
  test(`axe finds nothing serious, and nothing overflows, in ${colorScheme} at ${width} pixels`, async ({
    page,
    sandbox,
  }) => {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await page.setViewportSize({ width, height: 844 });
    await open(page, sandbox);
    await page.evaluate(
      readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'),
    );
    const check = async (state: string) => {
      const { violations } = await page.evaluate(() => window.axe.run());
      const serious = violations.filter(
        ({ impact }) => impact === 'serious' || impact === 'critical',
      );
      expect(
        serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        state,
      ).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), state).toBe(width);
    };

    await check('the log');
    await messages(page).nth(1).click();
    await page.getByRole('checkbox', { name: 'status' }).click();
    await check('the inspector');
    for (const [key, shown] of [
      ['f', 'From the config'],
      ['n', 'Preview'],
      ['p', 'TypeError: x'],
      ['?', 'Next error'],
      ['Control+k', 'Show only api'],
    ]) {
      await page.keyboard.press('Escape');
      await page.keyboard.press(key);
      await expect(page.locator('aside, dialog').getByText(shown).first()).toBeAttached();
      await check(shown);
    }

    await page.keyboard.press('Escape');
    await page.keyboard.press('!');
    const problem = page.getByRole('article', { name: 'TypeError: x is undefined' });
    const details = problem.getByRole('button', { name: 'Details' });
    if ((await details.getAttribute('aria-expanded')) === 'false') await details.click();
    await expect(problem.getByRole('group', { name: 'Stack trace' })).toBeVisible();
    await check('the problems');
  });
}

test('a field that is asked for with a colon gets an offer to put it right', async ({
  page,
  sandbox,
}) => {
  sandbox.write({ log: API_LOG.join('\n') }).config('process "api" { command = "cat log" }');
  await page.goto((await sandbox.start()).link);
  await page.getByRole('searchbox').fill('status:502');
  await page.getByRole('button', { name: 'Search for the field status=502' }).click();
  await expect(messages(page)).toHaveText(['request path=/b status=502']);
});

test('a key that comes right after Escape closes a dialog is not lost', async ({
  page,
  sandbox,
}) => {
  await open(page, sandbox);
  await page.getByRole('log').press('?');
  await page.getByRole('dialog', { name: 'Help' }).evaluate(async (help: HTMLDialogElement) => {
    // What Escape does, and a second key before the next frame, as on a busy machine.
    help.requestClose();
    dispatchEvent(new KeyboardEvent('keydown', { key: 'k', ctrlKey: true }));
    for (let frames = 0; frames < 3; frames++) await new Promise(requestAnimationFrame);
  });
  await expect(page.getByRole('combobox', { name: 'Command' })).toBeFocused();

  await page.keyboard.press('Escape');
  await expect(page.getByRole('log')).toBeFocused();
  await page.keyboard.press('?');
  await expect(page.getByRole('dialog', { name: 'Help' })).toBeVisible();
  await page.mouse.click(5, 5);
  await expect(page.getByRole('dialog')).toHaveCount(0);
});
