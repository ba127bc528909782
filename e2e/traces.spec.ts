import { expect, type Page } from 'playwright/test';
import { Client } from '../shared/feed/client.ts';
import { receiverOf, span, spansFrom, TRACE } from '../test/support/otlp.ts';
import { freePort } from '../test/support/sandbox.ts';
import { messages, test } from './fixtures.ts';

const waterfall = (page: Page) =>
  page.getByRole('list', { name: 'Waterfall' }).getByRole('listitem');
const listed = (page: Page) => page.getByRole('list', { name: 'Traces' }).getByRole('listitem');

test('a failing request through two services is one trace, with its logs', async ({
  page,
  sandbox,
}) => {
  const server = await sandbox.example('traces').withPackages().start();
  await page.goto(server.link);
  await expect(messages(page, 'orders')).toHaveCount(3, { timeout: 40_000 });
  await messages(page, 'web').getByText('the order could not be placed').click();
  await page.getByRole('button', { name: 'Open its trace' }).click();

  await expect(waterfall(page)).toHaveText([
    /web\s*POST \/checkout/,
    /checkout began/,
    /web\s*check the basket/,
    /stock\s*GET \/reserve/,
    /looking for the shelf/,
    /stock\s*SELECT shelves/,
    /stock\s*take one/,
    /the order could not be placed/,
  ]);
  await expect(waterfall(page).getByRole('img', { name: 'failed' })).toHaveCount(3);
  const details = page.getByRole('region', { name: 'Details' });
  await expect(details).toContainText(
    "TypeError: Cannot read properties of undefined (reading 'count')",
  );
  await waterfall(page).getByText('SELECT shelves').click();
  await expect(details).toContainText('postgresql');
  await page.getByRole('button', { name: 'Fold GET /reserve' }).click();
  await expect(waterfall(page)).toHaveCount(5);

  await page.getByRole('button', { name: 'All traces' }).click();
  await expect(listed(page)).toHaveCount(3);
  await page.getByLabel('Search the traces').fill('level>=error');
  await expect(listed(page)).toHaveText([/3 failed\s*5 spans/]);
  await page.getByRole('button', { name: 'Back to the log' }).click();
  // The spans, and the exported copies of printed lines, are not in the log.
  await expect(messages(page, 'stock')).toHaveText([/listening/, /shelf/, /shelf/, /shelf/]);
  await expect(page.getByRole('navigation', { name: 'Sources' })).toContainText('TypeError');
  await page.getByLabel('Search the log').fill('stream:span SELECT');
  await expect(messages(page)).toHaveCount(3);
});

test('a viewer opens 5,000 spans of an old run, some without their parents, and new ones join', async ({
  page,
  sandbox,
}) => {
  const old = await sandbox.config('telemetry {}').start();
  const steps = Array.from({ length: 4999 }, (_, index) =>
    span(index + 2, index % 1000 === 0 ? 99_999 : 1, `<b>step ${index}`, index, index + 1),
  );
  const other = (traceId: string, name: string, from: number, to: number) =>
    span(1, undefined, name, from, to, { traceId: traceId.repeat(16) });
  await (
    await receiverOf(old)
  ).post(
    'traces',
    spansFrom('batch', [
      span(1, undefined, 'import', 0, 5000),
      ...steps,
      other('aa', 'slowest', 1, 9000),
      other('bb', 'newest', 50, 51),
    ]),
  );
  await old.stop();

  const server = await sandbox.start();
  await page.goto((await new Client(server).share(false)).links[0]);
  await page.getByRole('button', { name: 'Traces' }).click();
  await expect(listed(page)).toHaveText([/newest/, /slowest/, /import/]);
  await page.getByLabel('Order').selectOption('slowest');
  await expect(listed(page)).toHaveText([/slowest/, /import.*5,000 spans/, /newest/]);
  await listed(page).getByText('import').click();
  await expect(page).toHaveURL(new RegExp(`trace=${TRACE}`));
  await page.reload();

  const traces = page.getByRole('region', { name: 'Traces' });
  await expect(traces).toContainText('5,000 spans');
  expect(await waterfall(page).count()).toBeLessThan(100);
  await waterfall(page).first().hover();
  await page.mouse.wheel(0, 1_000_000);
  await expect(waterfall(page).last()).toHaveText(/<b>step 4000\s*parent missing/);

  await (
    await receiverOf(server)
  ).post('traces', spansFrom('batch', [span(99_999, 1, 'found', 0, 5000)]));
  await expect(traces).toContainText('5,001 spans');
  await expect(traces).not.toContainText('parent missing');
});

test("a project without telemetry loads none of its code, and shows an export's trouble", async ({
  page,
  sandbox,
}) => {
  const fetched: string[] = [];
  page.on('request', (request) => fetched.push(request.url()));
  const app = 'process "app" { command = "echo hello; sleep 600" }';
  await page.goto((await sandbox.config(app).start()).link);
  await expect(messages(page)).toHaveText(['hello']);
  await expect(page.getByRole('button', { name: 'Traces' })).toHaveCount(0);
  expect(fetched.filter((url) => /trace|exports/i.test(url))).toEqual([]);

  sandbox.config(`${app}\nexport "loki" { endpoint = "http://127.0.0.1:${await freePort()}" }`);
  await expect(page.getByRole('region', { name: 'Exports' })).toContainText(
    /loki\s*retrying.*cannot be reached/s,
  );
});
