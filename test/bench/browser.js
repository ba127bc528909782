import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { launchOptions } from '../../.ci/chromium.js';
import { report } from './harness.js';

/** Runs `measure` with a page in a browser of its own. */
export async function withPage(measure) {
  const browser = await chromium.launch(await launchOptions());
  try {
    return await measure(await browser.newPage({ viewport: { width: 1440, height: 900 } }));
  } finally {
    await browser.close();
  }
}

/** Waits until the page holds so many lines, and has looked at them all. */
export async function untilHeld(page, lines) {
  const pattern = `${lines.toLocaleString('en')} lines(?!.*% read)`;
  const isDone = (source) => new RegExp(source).test(document.querySelector('footer')?.textContent);
  await page.waitForFunction(isDone, pattern, { timeout: 120_000, polling: 200 });
  await sleep(500);
}

/** The process that a tab and its worker live in, which is the largest. */
export async function tabProcess(page) {
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const tabs = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id);
  return tabs.sort((a, b) => megabytes(b, 'RssAnon') - megabytes(a, 'RssAnon'))[0];
}

/** One of a process's figures in /proc. */
export function megabytes(pid, name) {
  return (
    Number(new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) /
    1024
  );
}

/** Reports the tasks of the page's main thread during `work`. */
export async function reportTasks(page, work) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ['disabled-by-default-devtools.timeline'] });
  await work();
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  const threads = traceEvents.filter(({ args }) => args?.name === 'CrRendererMain');
  const isMain = (event) => threads.some(({ pid, tid }) => event.pid === pid && event.tid === tid);
  const tasks = traceEvents.filter(
    (event) => event.name === 'RunTask' && event.dur > 1000 && isMain(event),
  );
  if (tasks.length === 0) throw new Error('The trace has no main-thread tasks');
  // A task's time on the clock also counts whatever else the machine did on its core meanwhile.
  report(
    'the longest main-thread task, CPU time',
    Math.max(...tasks.map(({ tdur = 0 }) => tdur)) / 1000,
    'ms',
    50,
  );
  report(
    `of ${tasks.length} tasks, those over 50 ms on the clock`,
    tasks.filter(({ dur }) => dur > 50_000).length,
    'tasks',
  );
}
