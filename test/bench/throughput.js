import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { JAFFLE, medians, peer, report, timeNode } from './harness.js';
import { writeLog } from './logs.js';

const LINES = 1_000_000;

export const title = 'A million lines from a child to standard output, whole command';

export async function run(directory) {
  const [input, output] = [join(directory, 'input.log'), join(directory, 'output.log')];
  writeLog(input, LINES);
  writeFileSync(join(directory, 'jaffle.hcl'), 'process "app" { command = "cat input.log" }');
  const expected = stripVTControlCharacters(readFileSync(input, 'utf8')).trimEnd().split('\n');

  // A peer may garble a character that falls between two reads; we may not.
  const checked =
    (args, mayGarble = false) =>
    async () => {
      rmSync(join(directory, '.jaffle'), { recursive: true, force: true });
      const elapsed = await timeNode(args, directory, output);
      const printed = stripVTControlCharacters(readFileSync(output, 'utf8')).split('\n');
      let arrived = 0;
      for (const line of printed) {
        const wanted = expected[arrived];
        if (wanted && (line.endsWith(wanted) || (mayGarble && line.includes('\ufffd')))) arrived++;
      }
      if (arrived !== LINES) throw new Error(`${args[0]} delivered ${arrived} of ${LINES} lines`);
      return elapsed;
    };

  const times = await medians({
    jaffle: checked([JAFFLE, 'start', '--port', '0', '--exit-when-done']),
    concurrently: checked(
      [join(peer('concurrently', '9'), 'dist/bin/concurrently.js'), 'cat input.log'],
      true,
    ),
  });
  report('jaffle start, with history', times.jaffle, 'ms');
  report('concurrently 9', times.concurrently, 'ms');
  report('jaffle / concurrently', times.jaffle / times.concurrently, 'times', 3);
}
