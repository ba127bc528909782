import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { megabytes, reportTasks, withPage, withUnwatchedPage } from './browser.js';
import { medians, report } from './harness.js';
import { LINES, writeLog } from './logs.js';
import { until, withProject } from './project.js';

export const title = 'A million lines into an open page';

/** In the page: a worker that fetches the feed, splits it into lines, and says when it has the last. */
function startBareReader() {
  const script = `const reader = (await fetch('${location.origin}/api/feed')).body.getReader();
    const decoder = new TextDecoder();
    for (let rest = '', count = 0; ; ) {
      const lines = (rest + decoder.decode((await reader.read()).value, { stream: true })).split('\\n');
      rest = lines.pop();
      count += lines.length;
      // The note of the exit, and some states, may follow it in the same read.
      if (lines.includes('data: the end', -200)) postMessage(count);
    }`;
  const worker = new Worker(URL.createObjectURL(new Blob([script], { type: 'text/javascript' })), {
    type: 'module',
  });
  worker.onmessage = ({ data }) =>
    (document.body.textContent = data > 1e6 ? 'the end' : 'lines are missing');
}

const showsTheEnd = () =>
  (document.querySelector('[role=log]') ?? document.body).textContent.includes('the end');

export async function run(directory) {
  writeLog(join(directory, 'input.log'), LINES);
  writeFileSync(
    join(directory, 'jaffle.hcl'),
    'process "app" { command = "read go; cat input.log; echo the end" }',
  );

  const flood =
    (open, around = (page, work) => work()) =>
    () => {
      rmSync(join(directory, '.jaffle'), { recursive: true, force: true });
      return withProject(directory, ['--quiet'], ({ url, token, release }) =>
        withPage(async (page) => {
          await open(page, url, token);
          await sleep(1000);
          let elapsed;
          await around(page, async () => {
            const started = performance.now();
            await release('app');
            await until(() => page.evaluate(showsTheEnd), 20);
            elapsed = performance.now() - started;
          });
          return elapsed;
        }),
      );
    };
  const dashboard = (page, url) => page.goto(url);

  const times = await medians({
    bare: flood((page, url) =>
      page.goto(`${url}/api/state`).then(() => page.evaluate(startBareReader)),
    ),
    jaffle: flood(dashboard),
    owner: flood((page, url, token) => page.goto(`${url}/#token=${token}`)),
  });
  report('until a bare worker has split the last line', times.bare, 'ms');
  report('until the dashboard shows it', times.jaffle, 'ms');
  report('dashboard / bare', times.jaffle / times.bare, 'times', 1.5);
  report("the same in the owner's page, whose feed is not screened", times.owner, 'ms');
  await flood(dashboard, reportTasks)();

  rmSync(join(directory, '.jaffle'), { recursive: true });
  const { result: memory, footer } = await withProject(directory, ['--quiet'], ({ url, release }) =>
    withUnwatchedPage(url, join(directory, 'profile'), async (tab) => {
      await sleep(3000);
      await release('app');
      await sleep(15_000);
      return megabytes(tab(), 'RssAnon');
    }),
  );
  if (!/1,000,003 lines(?!.*% read)/.test(footer)) throw new Error(`The page says: ${footer}`);
  const text = statSync(join(directory, 'input.log')).size / 2 ** 20;
  report(
    `the tab's memory, holding ${text.toFixed(0)} MB of text`,
    memory,
    'MB',
    Math.floor(3 * text + 100),
  );

  console.log('  with a plain ASCII log:');
  writeLog(join(directory, 'input.log'), LINES, 'plain');
  await flood(dashboard, reportTasks)();
}
