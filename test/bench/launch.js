import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { concurrently, JAFFLE, medians, report, timeNode } from './harness.js';

export const title = "From launch to the first child's start";

export async function run(directory) {
  const command = 'date +%s%N > started';
  writeFileSync(
    join(directory, 'jaffle.hcl'),
    `process "app" {\n command = "${command}"\n logger { suppress_regex = ["GET /health"] }\n}`,
  );
  const untilStart = (args) => async () => {
    const launched = Date.now();
    await timeNode(args, directory, join(directory, 'output'));
    return Number(readFileSync(join(directory, 'started'), 'utf8')) / 1e6 - launched;
  };
  const times = await medians(
    {
      jaffle: untilStart([JAFFLE, 'start', '--port', '0', '--exit-when-done']),
      concurrently: untilStart([concurrently(), command]),
    },
    21,
  );
  report('concurrently 9', times.concurrently, 'ms');
  report('jaffle start', times.jaffle, 'ms');
  report('jaffle / concurrently', times.jaffle / times.concurrently, 'times', 1);
}
