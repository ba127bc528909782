import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { megabytes, tabProcess, withPage } from './browser.js';
import { JAFFLE, median, report } from './harness.js';
import { LINES } from './logs.js';
import { RARE_WORD, writeLogWithRareWord } from './rare-word.js';
import { until, withProject } from './project.js';

export const title =
  'A rare word in the page: in ten million lines of history, and straight after a flood';

const COPIES = 10;

/** In the page: the milliseconds from typing a query to its first row, and to the end of the search. */
async function timeSearch(query) {
  const log = document.querySelector('[role=log]');
  const hits = () =>
    [...log.querySelectorAll('[data-message]')].filter((row) => row.textContent.includes(query))
      .length;
  const started = performance.now();
  const box = document.querySelector('#search');
  box.value = query;
  box.dispatchEvent(new Event('input', { bubbles: true }));
  const when = async (holds) => {
    while (!holds()) await new Promise((resolve) => setTimeout(resolve, 10));
    return performance.now() - started;
  };
  return { first: await when(hits), all: await when(() => log.ariaBusy === 'false'), hits: hits() };
}

const shows = (page, text) =>
  until(
    () =>
      page.evaluate(
        (wanted) => document.querySelector('[role=log]')?.textContent.includes(wanted),
        text,
      ),
    20,
  );

export async function run(directory) {
  const configure = (command) => {
    writeFileSync(
      join(directory, 'jaffle.hcl'),
      `process "app" { command = "${command}" }\nhistory { max_size = "2GB" }`,
    );
  };
  // The word is near the start of each million, so that even the newest hit is a million lines back.
  writeLogWithRareWord(join(directory, 'input.log'), LINES);
  configure(`for n in $(seq ${COPIES}); do cat input.log; done`);
  spawnSync(process.execPath, [JAFFLE, '--port', '0', '--quiet', '--exit-when-done'], {
    cwd: directory,
  });
  const grep = () => {
    const started = performance.now();
    spawnSync('grep', ['-ic', RARE_WORD, ...Array(COPIES).fill('input.log')], { cwd: directory });
    return performance.now() - started;
  };

  configure('echo the newest; sleep 600');
  await withProject(directory, ['--quiet'], async ({ url, token, pid }) => {
    for (const [who, link, count] of [
      ['owner', `${url}/#token=${token}`, 5],
      ['viewer', url, 1],
    ]) {
      const rounds = [];
      for (let round = 0; round < count; round++) {
        const measured = await withPage(async (page) => {
          await page.goto(link);
          await shows(page, 'the newest');
          await sleep(1000);
          const tab = await tabProcess(page);
          const before = megabytes(tab, 'RssAnon');
          const times = await page.evaluate(timeSearch, RARE_WORD);
          if (times.hits !== COPIES) throw new Error(`The page found ${times.hits} of ${COPIES}`);
          return { ...times, growth: megabytes(tab, 'RssAnon') - before };
        });
        rounds.push({ ...measured, grep: grep() });
      }
      const usual = (name) => median(rounds.map((round) => round[name]));
      const limit = (value) => (who === 'owner' ? value : undefined);
      report(`${who}: the first hit, a million lines back`, usual('first'), 'ms', limit(1000));
      report(`${who}: all ten million lines`, usual('all'), 'ms');
      report(`${who}: the same / grep -ic`, usual('all') / usual('grep'), 'times', limit(5));
      report(`${who}: what the tab has grown by`, usual('growth'), 'MB', 50);
    }
    report("the server's peak memory", megabytes(pid, 'VmHWM'), 'MB', 250);
  });

  configure('read go; cat input.log; echo the end');
  const times = [];
  for (let round = 0; round < 5; round++) {
    rmSync(join(directory, '.jaffle'), { recursive: true });
    await withProject(directory, ['--quiet'], ({ url, token, release }) =>
      withPage(async (page) => {
        await page.goto(`${url}/#token=${token}`);
        await release('app');
        await shows(page, 'the end');
        times.push((await page.evaluate(timeSearch, RARE_WORD)).first);
      }),
    );
  }
  report('straight after a flood of a million lines: the oldest hit', median(times), 'ms', 1000);
}
