import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright';
import { launchOptions } from '../../.ci/chromium.js';
import { report } from './harness.js';
import { until } from './project.js';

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
  // Not waitForFunction, which first runs a large script of its own on the page's thread.
  const footer = () => page.evaluate(() => document.querySelector('footer')?.textContent);
  await until(async () => new RegExp(pattern).test(await footer()), 200);
  await sleep(500);
}

/**
 * Opens a page with no debugger attached, which would keep a copy of every response, and attaches
 * only after `measure` has been given the tab's process. Gives its result and the page's footer.
 */
export async function withUnwatchedPage(url, profile, measure) {
  const { executablePath, args } = await launchOptions();
  const flags = [
    '--headless',
    '--no-sandbox',
    '--no-first-run',
    '--window-size=1440,900',
    '--remote-debugging-port=0',
  ];
  const child = spawn(executablePath, [...args, ...flags, `--user-data-dir=${profile}`, url], {
    stdio: 'ignore',
    detached: true,
  });
  try {
    const tab = () =>
      largest(
        execFileSync('pgrep', ['-g', child.pid, '-f', 'type=renderer'], { encoding: 'utf8' })
          .trim()
          .split('\n'),
      );
    const result = await measure(tab);
    const [port] = readFileSync(join(profile, 'DevToolsActivePort'), 'utf8').split('\n');
    const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
    const footer = await browser.contexts()[0].pages()[0].locator('footer').textContent();
    await browser.close();
    return { result, footer };
  } finally {
    process.kill(-child.pid, 'SIGKILL');
    await once(child, 'exit');
  }
}

const largest = (pids) => pids.sort((a, b) => megabytes(b, 'RssAnon') - megabytes(a, 'RssAnon'))[0];

/** The process that a tab and its worker live in, which is the largest. */
export async function tabProcess(page) {
  const session = await page.context().browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return largest(processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id));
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
  report('the longest on the clock', Math.max(...tasks.map(({ dur }) => dur)) / 1000, 'ms', 100);
  report(
    `of ${tasks.length} tasks, those over 50 ms on the clock`,
    tasks.filter(({ dur }) => dur > 50_000).length,
    'tasks',
  );
}
