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

/** A task's time on the clock also counts whatever else the machine did on its core meanwhile. */
function mainThreadTasks({ traceEvents }) {
  const threads = traceEvents.filter(({ args }) => args?.name === 'CrRendererMain');
  const isMain = (event) => threads.some(({ pid, tid }) => event.pid === pid && event.tid === tid);
  const tasks = traceEvents.filter(
    (event) => event.name === 'RunTask' && event.dur > 1000 && isMain(event),
  );
  if (tasks.length === 0) throw new Error('The trace has no main-thread tasks');
  return tasks;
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
    await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });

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
      // Keys only: Playwright's locators run on the page's own thread, and would count against it.
      await page.keyboard.press('n');
      await sleep(200);
      await page.keyboard.type(rule, { delay: 40 });
      await sleep(500);
      times.push(await page.evaluate(timeToRows, { selector: 'form .button-primary' }));
      await page.keyboard.press('u');
      await sleep(200);
      await settled();
    }
    report('First screen for a new rule, median of 4', median(times), 'ms', 100);
    const tasks = mainThreadTasks(JSON.parse(await browser.stopTracing()));
    report(
      'The longest main-thread task in all of that, CPU time',
      Math.max(...tasks.map(({ tdur = 0 }) => tdur)) / 1000,
      'ms',
      50,
    );
    report(
      `Of ${tasks.length} tasks, those over 50 ms on the clock`,
      tasks.filter(({ dur }) => dur > 50_000).length,
      'tasks',
    );
  }).finally(() => browser.close());
}
