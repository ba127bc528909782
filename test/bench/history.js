import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { megabytes, withPage } from './browser.js';
import { median, report } from './harness.js';
import { LINES, writeLog } from './logs.js';
import { until, withProject } from './project.js';

export const title = 'Ten million lines, and the gigabyte of history that they leave';

export async function run(directory) {
  writeLog(join(directory, 'input.log'), LINES);
  const peakAfter = (millions) => {
    rmSync(join(directory, '.jaffle'), { recursive: true, force: true });
    writeFileSync(
      join(directory, 'jaffle.hcl'),
      `process "app" { command = "for n in $(seq ${millions}); do cat input.log; done; echo the end" }`,
    );
    return withProject(directory, [], async ({ pid, output }) => {
      await until(() => output().includes('the end'), 50);
      return megabytes(pid, 'VmHWM');
    });
  };
  const [one, ten] = [await peakAfter(1), await peakAfter(10)];
  report("the server's peak memory, printing a million lines", one, 'MB', 250);
  report('the same for ten million', ten, 'MB', 250);
  report('ten million / one million', ten / one, 'times', 1.2);

  writeFileSync(
    join(directory, 'jaffle.hcl'),
    'process "app" { command = "seq 100; echo the newest; sleep 600" }',
  );
  await withProject(directory, ['--quiet'], async ({ url }) => {
    const openings = [];
    for (let round = 0; round < 5; round++)
      openings.push(await withPage((page) => open(page, url)));
    report(
      'from opening the page to its newest lines',
      median(openings.map(({ elapsed }) => elapsed)),
      'ms',
      1000,
    );
    report('compressed script until then, the worker aside', openings[0].script / 1000, 'kB', 150);
  });
}

async function open(page, url) {
  await page.goto(url, { waitUntil: 'commit' });
  const shown = await page.waitForFunction(
    () =>
      document.querySelector('[role=log]')?.textContent.includes('the newest') && performance.now(),
    null,
    { polling: 10 },
  );
  const loaded = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => name),
  );
  let script = 0;
  for (const name of loaded.filter((each) => each.endsWith('.js') && !each.includes('/worker-'))) {
    script += gzipSync(await (await fetch(name)).text()).length;
  }
  return { elapsed: await shown.jsonValue(), script };
}
