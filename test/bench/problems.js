import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { JAFFLE, median, medians, report, timeNode } from './harness.js';
import { until, withProject } from './project.js';

const ERRORS = 30;
const FLOOD_LINES = 600_000;

export const title = 'Finding problems';

/** Prints one error for each line of input. Its message has the time, and a word that no other has. */
const THROWER = `let count = 0;
process.stdin.on('data', () => console.error(new Error('x'.repeat(++count) + ' at ' + Date.now())));`;

async function delays(directory) {
  writeFileSync(join(directory, 'thrower.cjs'), THROWER);
  return withProject(
    directory,
    ['--quiet', '-c', 'node thrower.cjs'],
    async ({ release, state }) => {
      const all = [];
      while (all.length < ERRORS) {
        await release('thrower');
        const start = `Error: ${'x'.repeat(all.length + 1)} at `;
        const { message } = await until(async () =>
          (await state()).problems.find((each) => each.message.startsWith(start) && each.file),
        );
        all.push(Date.now() - Number(message.slice(start.length)));
      }
      return all;
    },
  );
}

export async function run(directory) {
  const all = await delays(directory);
  report("from an error's last line to the problem in the state", median(all), 'ms');
  report(`the slowest of ${ERRORS}`, Math.max(...all), 'ms', 300);

  const flood = (word, frame) => {
    const record = (index) =>
      `${word}: order ${index} has no total\n    ${frame} (/srv/app/cart.js:3:9)\n`;
    writeFileSync(
      join(directory, word),
      Array.from({ length: FLOOD_LINES / 2 }, (_, index) => record(index)).join(''),
    );
    return () => {
      rmSync(join(directory, '.jaffle'), { recursive: true, force: true });
      const args = [JAFFLE, '--port', '0', '--quiet', '--exit-when-done', '-c', `cat ${word}`];
      return timeNode(args, directory, join(directory, 'output.log'));
    };
  };
  const { errors, harmless } = await medians({
    errors: flood('Error', 'at total'),
    harmless: flood('Order', 'in total'),
  });
  report(
    'a child that floods errors / one that floods harmless lines',
    errors / harmless,
    'times',
    1.3,
  );
}
