import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { median, report } from './harness.js';
import { cpuPercent, until, withProject } from './project.js';

export const title = '50 idle processes, one of them watching a tree of 20,000 files';

export async function run(directory) {
  for (let file = 0; file < 20_000; file++) {
    const folder = join(directory, `src/${file % 20}/${file % 1000}`);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${file}.js`), '');
  }
  const idle = Array.from(
    { length: 48 },
    (_, index) => `process "p${index}" { command = "sleep 600" }`,
  );
  writeFileSync(
    join(directory, 'jaffle.hcl'),
    `${idle.join('\n')}
    process "watched" { command = "date +at=%s%3N; sleep 600", watch { patterns = ["src/**/*.js"] } }
    process "asks" { command = "while read x; do printf 'asked at=%s? ' $(date +%s%3N); read x; echo; done" }`,
  );

  await withProject(directory, [], async ({ pid, release, output }) => {
    await until(async () => (await cpuPercent(pid, 2)) < 10);
    await sleep(10_000);
    report('Idle', await cpuPercent(pid, 30), '% of a core', 2);

    const stamps = () => [...output().matchAll(/ {2}at=(\d+)/g)].map(([, time]) => Number(time));
    const restarts = [];
    for (let round = 0; round < 15; round++) {
      const saved = Date.now();
      writeFileSync(join(directory, 'src/7/7/7.js'), `${round}`);
      restarts.push((await until(() => stamps().find((time) => time > saved))) - saved);
      await sleep(200);
    }
    report('From a save to the new process running, median', median(restarts), 'ms', 200);
    report('The slowest of 15', Math.max(...restarts), 'ms');

    const type = () => release('asks');
    const prompts = [];
    for (let round = 0; round < 15; round++) {
      await type();
      const [, written] = await until(() => /asked at=(\d+)\? $/.exec(output()));
      prompts.push(Date.now() - Number(written));
      await type();
      await until(() => output().endsWith('\n'));
    }
    report(
      'From a prompt with no newline to a pipe, slowest of 15',
      Math.max(...prompts),
      'ms',
      200,
    );
  });
}
