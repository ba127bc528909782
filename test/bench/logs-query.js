import { spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { JAFFLE, medians, report } from './harness.js';
import { LINES } from './logs.js';
import { RARE_WORD, writeLogWithRareWord } from './rare-word.js';

export const title = 'jaffle logs --query, over a million lines of history';

const isInstalled = (program) => !spawnSync(program, ['-V']).error;

export async function run(directory) {
  const output = join(directory, 'output.txt');
  /** `lines` is how many it has to print. lnav keeps its settings in the home folder. */
  const timed =
    ([program, ...args], lines, cwd = directory) =>
    () => {
      const file = openSync(output, 'w');
      const started = performance.now();
      spawnSync(program, args, {
        cwd,
        stdio: ['ignore', file, 'ignore'],
        env: { ...process.env, HOME: directory },
      });
      const elapsed = performance.now() - started;
      closeSync(file);
      const printed = readFileSync(output, 'latin1').split('\n').length - 1;
      if (printed !== (lines ?? printed) || printed === 0)
        throw new Error(`${args.join(' ')} printed ${printed} lines`);
      return elapsed;
    };
  const small = join(directory, 'small');
  mkdirSync(small);
  for (const [folder, lines] of [
    [directory, LINES],
    [small, 10],
  ]) {
    writeLogWithRareWord(join(folder, 'input.log'), lines);
    writeFileSync(join(folder, 'jaffle.hcl'), 'process "app" { command = "cat input.log" }');
    spawnSync(process.execPath, [JAFFLE, '--port', '0', '--quiet', '--exit-when-done'], {
      cwd: folder,
    });
  }
  const count = (...args) =>
    Number(spawnSync('grep', ['-c', ...args, 'input.log'], { cwd: directory }).stdout);
  const logs = (query) => [process.execPath, JAFFLE, 'logs', '--query', query];
  const lnav = (pattern) => ['lnav', '-n', '-c', `:filter-in ${pattern}`, 'input.log'];
  const failed = count('" 500 ');

  const times = await medians({
    startUp: timed(logs(RARE_WORD), 1, small),
    word: timed(logs(RARE_WORD), 1),
    regex: timed(logs(`/${RARE_WORD} \\d+/`), 1),
    level: timed(logs('level>=error')),
    status: timed(logs('status>=500'), failed),
    field: timed(logs('durationMs>=390'), count('-E', '"durationMs":39[0-9]')),
    grep: timed(['grep', '-ic', RARE_WORD, 'input.log']),
    ...(isInstalled('rg') && { ripgrep: timed(['rg', '-ic', RARE_WORD, 'input.log']) }),
    ...(isInstalled('lnav') && { lnavWord: timed(lnav(RARE_WORD)), lnav: timed(lnav('" 500 ')) }),
  });
  report('grep -ic', times.grep, 'ms');
  if (times.ripgrep) report('ripgrep -ic', times.ripgrep, 'ms');
  report('the command on ten lines, which is its start-up', times.startUp, 'ms');
  report('a rare word, whole command', times.word, 'ms');
  report(
    'a rare word, beyond start-up / grep',
    (times.word - times.startUp) / times.grep,
    'times',
    3,
  );
  report(
    'a regex that has it, beyond start-up / grep',
    (times.regex - times.startUp) / times.grep,
    'times',
    3,
  );
  if (times.lnav) report("lnav's filter for the rare word", times.lnavWord, 'ms');
  if (times.lnav) report("lnav's filter for the failed requests", times.lnav, 'ms');
  else console.log('  lnav is not installed, so there is nothing to compare these with:');
  for (const [name, query] of Object.entries({
    level: 'level>=error',
    status: 'status>=500',
    field: 'durationMs>=390',
  })) {
    report(`${query}, whole command`, times[name], 'ms');
    if (times.lnav) report(`${query} / lnav`, times[name] / times.lnav, 'times', 1);
  }
}
