import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { reportTasks, untilHeld, withPage } from './browser.js';
import { median, report } from './harness.js';
import { LINES, writeLog } from './logs.js';
import { until, withProject } from './project.js';

/** Some have the arguments with which grep counts the same, and a limit in times grep's count of the first. */
const QUERIES = [
  { query: 'session', grep: ['session'], limit: 3 },
  { query: '/orders\\/items.* 50\\d /', grep: ['-E', 'orders/items.* 50[0-9] '], limit: 10 },
  { query: '/\\d+\\.\\d+\\.\\d+\\.\\d+/', grep: ['-P', '\\d+\\.\\d+\\.\\d+\\.\\d+'], limit: 30 },
  { query: 'refreshed -INFO' },
  { query: 'durationMs>=390' },
  { query: 'level>=error' },
  { query: 'status>=500' },
];
const RULES = ['HTTP/1.1', 'requestId', 'hmr update', 'cache miss|job enqueued'];

export const title = 'The dashboard, holding a million lines';

/**
 * In the page: the milliseconds from a click or a keystroke to the frame after the log has changed
 * and fills the screen, and to the one that has the whole count.
 */
async function timeToRows({ selector, value }) {
  const log = document.querySelector('[role=log]');
  const footer = document.querySelector('footer');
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
  const when = async (holds) => {
    do await new Promise(requestAnimationFrame);
    while (!holds());
    return performance.now() - started;
  };
  const isCounted = () => log.ariaBusy === 'false';
  const first = await when(
    () =>
      signature() !== before &&
      rows().reduce((height, row) => height + row.offsetHeight, 0) >= log.clientHeight,
  );
  const all = isCounted() ? first : await when(isCounted);
  return { first, all, count: Number(/[\d,]+/.exec(footer.textContent)[0].replaceAll(',', '')) };
}

/** In the page: the time between frames, while each scrolls by a screen or drags the scrollbar far. */
async function framesWhileScrolling() {
  const log = document.querySelector('[role=log]');
  const gaps = [];
  for (let frame = 0, last = await new Promise(requestAnimationFrame); frame < 600; frame++) {
    if (frame % 100 === 0) log.scrollTop = (log.scrollHeight * (frame + 50)) / 700;
    else log.scrollTop += frame % 200 < 100 ? -120 : 120;
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}

function grep(args, directory) {
  const started = performance.now();
  const { stdout } = spawnSync('grep', ['-c', ...args, 'input.log'], { cwd: directory });
  return { elapsed: performance.now() - started, count: Number(stdout) };
}

async function search(page, directory) {
  const unit = median(Array.from({ length: 9 }, () => grep(QUERIES[0].grep, directory).elapsed));
  report(`grep -c ${QUERIES[0].grep}`, unit, 'ms');
  for (const { query, grep: args, limit } of QUERIES) {
    const rounds = [];
    for (let round = 0; round < 5; round++) {
      rounds.push(await page.evaluate(timeToRows, { selector: '#search', value: query }));
      await page.evaluate(timeToRows, { selector: '#search', value: '' });
      await sleep(300);
    }
    if (args && rounds[0].count !== grep(args, directory).count)
      throw new Error(`${query} does not count what grep counts`);
    report(`${query}: first screen`, median(rounds.map(({ first }) => first)), 'ms', 100);
    report(
      `${query}: full count / grep`,
      median(rounds.map(({ all }) => all)) / unit,
      'times',
      limit,
    );
  }

  const times = [];
  for (const rule of RULES) {
    // Keys only: Playwright's locators run on the page's own thread, and would count against it.
    await page.keyboard.press('n');
    await sleep(200);
    await page.keyboard.type(rule, { delay: 40 });
    await sleep(500);
    times.push((await page.evaluate(timeToRows, { selector: 'form .button-primary' })).first);
    await page.keyboard.press('u');
    await sleep(200);
    await untilHeld(page, LINES + 2);
  }
  report('a new rule: first screen', median(times), 'ms', 100);
}

export async function run(directory) {
  writeLog(join(directory, 'input.log'), LINES);
  writeFileSync(join(directory, 'jaffle.hcl'), 'process "app" { command = "cat input.log" }');
  await withProject(directory, ['--quiet'], ({ url, state }) =>
    withPage(async (page) => {
      await until(async () => (await state()).sources[0].state === 'succeeded');
      await page.goto(url);
      await untilHeld(page, LINES + 2);
      await reportTasks(page, () => search(page, directory));

      // Narrow enough for most rows to wrap.
      await page.keyboard.press('Escape');
      await page.setViewportSize({ width: 1000, height: 900 });
      await sleep(2000);
      const gaps = await page.evaluate(framesWhileScrolling);
      report(
        `scrolling wrapped rows: the longest of ${gaps.length} frames`,
        Math.round(Math.max(...gaps)),
        'ms',
        50,
      );
    }),
  );
}
