import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { withPage } from './browser.js';
import { report } from './harness.js';
import { writeLog } from './logs.js';
import { cpuPercent, until, withProject } from './project.js';

const SOURCES = 20;
const PER_SECOND = 50;
const [WARM_UP_SECONDS, SECONDS] = [10, 20];

export const title = `${SOURCES} sources at ${PER_SECOND} lines a second each, with a tab open and the log printed`;

/** Each line is a write of its own, which is the most work that so many lines can make. */
const WRITER = `const { readFileSync, writeSync } = require('fs');
const lines = readFileSync('input.log', 'utf8').split('\\n');
let next = Number(process.argv[2]) * 100;
setInterval(() => writeSync(1, lines[next++ % lines.length] + '\\n'), ${1000 / PER_SECOND});`;

export async function run(directory) {
  writeLog(join(directory, 'input.log'), 5000);
  writeFileSync(join(directory, 'writer.cjs'), WRITER);
  writeFileSync(
    join(directory, 'Procfile'),
    Array.from({ length: SOURCES }, (_, index) => `p${index}: node writer.cjs ${index}\n`).join(''),
  );
  await withProject(directory, ['Procfile'], ({ pid, url, token, state }) =>
    withPage(async (page) => {
      await page.goto(`${url}/#token=${token}`);
      await until(async () => (await state()).problems.length > 0, 200);
      await sleep(WARM_UP_SECONDS * 1000);
      const held = async () => {
        const footer = await page.locator('footer').textContent();
        return Number(/([\d,]+) lines/.exec(footer)[1].replaceAll(',', ''));
      };
      const before = await held();
      const used = await cpuPercent(pid, SECONDS);
      report('the tab received', ((await held()) - before) / SECONDS, 'lines a second');
      report('the server, with its workers', used, '% of a core', 10);
    }),
  );
}
