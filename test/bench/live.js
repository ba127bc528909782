import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tabProcess, withPage } from './browser.js';
import { report } from './harness.js';
import { cpuPercent, steadyWriter, withProject } from './project.js';

const LINES = 20_000;

export const title = 'An open dashboard, at 1,000 lines a second and then idle';

/** In the page: for each line, the time from its writing to the end of the first frame that has it or a later one. */
function delaysUntilPainted(lines) {
  const delays = [];
  let started;
  return new Promise((resolve) => {
    const afterPaint = new MessageChannel();
    afterPaint.port1.onmessage = ({ data: [time, number] }) => {
      // The writer keeps to a schedule, so a line that was never on screen has a known time too.
      started = Math.min(started ?? Infinity, time - number);
      while (delays.length < number) delays.push(Date.now() - (started + delays.length + 1));
      if (number === lines) resolve(delays);
    };
    const frame = () => {
      const last = [...document.querySelectorAll('[role=log] [data-message]')].at(-1);
      const found = /^@(\d+) (\d+)/.exec(last?.textContent);
      if (found) afterPaint.port2.postMessage(found.slice(1).map(Number));
      if (delays.length < lines) requestAnimationFrame(frame);
    };
    frame();
  });
}

export async function run(directory) {
  writeFileSync(join(directory, 'writer.cjs'), steadyWriter(1000, LINES));
  await withProject(directory, ['--quiet', '-c', 'node writer.cjs'], ({ pid, url, release }) =>
    withPage(async (page) => {
      await page.goto(url);
      await sleep(1000);
      const [delays] = await Promise.all([
        page.evaluate(delaysUntilPainted, LINES),
        release('writer'),
      ]);
      report(
        "from a child's write to the row painted, 99% within",
        delays.sort((a, b) => a - b)[LINES * 0.99],
        'ms',
        100,
      );

      await sleep(20_000);
      const [server, tab] = await Promise.all([
        cpuPercent(pid, 30),
        cpuPercent(await tabProcess(page), 30),
      ]);
      report('idle: the server', server, '% of a core');
      report('idle: the tab', tab, '% of a core');
      report('idle: both', server + tab, '% of a core', 1);
    }),
  );
}
