import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { launchOptions } from '../../.ci/chromium.js';
import { median, report } from './harness.js';
import { writeLog } from './logs.js';
import { until, withProject } from './project.js';

const QUERIES = [
  'session',
  'refreshed -INFO',
  '/orders\\/items.* 50\\d/',
  '/\\d+\\.\\d+\\.\\d+\\.\\d+/',
  'durationMs>=390',
  'level>=error',
];
const RULES = ['HTTP/1.1', 'requestId', 'hmr update', 'cache miss|job enqueued'];

export const title = 'The dashboard, holding a million lines';

/** In the page: the milliseconds from a click or a keystroke to the frame after the log has changed and fills the screen. */
function timeToRows({ selector, value }) {
  const log = document.querySelector('[role=log]');
  const rows = () => [...log.querySelectorAll('[data-seq]')];
  const signature = () =>
    rows()
      .map((row) => row.dataset.seq)
      .join();
  const before = signature();
  const started = performance.now();
  const control = document.querySelector(selector);
  if (value === undefined) {
    control.click();
  } else {
    control.value = value;
    control.dispatchEvent(new Event('input', { bubbles: true }));
  }
  return new Promise((resolve) => {
    const check = () => {
      const isFull =
        rows().reduce((height, row) => height + row.offsetHeight, 0) >= log.clientHeight;
      if (isFull && signature() !== before) resolve(performance.now() - started);
      else requestAnimationFrame(check);
    };
    requestAnimationFrame(check);
  });
}

export async function run(directory) {
  writeLog(join(directory, 'input.log'), 1_000_000);
  writeFileSync(join(directory, 'jaffle.hcl'), 'process "app" { command = "cat input.log" }');
  const browser = await chromium.launch(await launchOptions());

  await withProject(directory, ['--quiet'], async ({ url, state }) => {
    await until(async () => (await state()).sources[0].state === 'succeeded');
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const settled = async () => {
      await page.waitForFunction(
        () => /1,000,002 lines(?!.*% read)/.test(document.querySelector('footer')?.textContent),
        null,
        { timeout: 120_000, polling: 200 },
      );
      await sleep(500);
    };
    await page.goto(url);
    await settled();
    await page.evaluate(() => {
      window.longTasks = [];
      new PerformanceObserver((list) =>
        window.longTasks.push(...list.getEntries().map(({ duration }) => duration)),
      ).observe({ type: 'longtask' });
    });

    for (const query of QUERIES) {
      const times = [];
      for (let round = 0; round < 5; round++) {
        times.push(await page.evaluate(timeToRows, { selector: '#search', value: query }));
        await page.evaluate(timeToRows, { selector: '#search', value: '' });
        await settled();
      }
      report(`First screen for ${query}`, median(times), 'ms', 100);
    }

    const times = [];
    for (const rule of RULES) {
      await page.getByRole('log').press('n');
      await page.getByLabel('Pattern to hide', { exact: true }).fill(rule);
      await page.locator('[data-before]').first().waitFor();
      times.push(await page.evaluate(timeToRows, { selector: 'form .button-primary' }));
      await page.getByRole('log').press('u');
      await sleep(200);
      await settled();
    }
    report('First screen for a new rule, median of 4', median(times), 'ms', 100);
    report(
      'Main-thread tasks over 50 ms, in all of that',
      (await page.evaluate(() => window.longTasks)).length,
      'tasks',
      0,
    );
  }).finally(() => browser.close());
}
