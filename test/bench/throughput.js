import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { concurrently, JAFFLE, medians, peer, report, timeNode } from './harness.js';
import { LINES, writeLog } from './logs.js';

export const title = 'A million lines from a child to standard output, whole command';

/** It splits the lines and puts a name before each, and no more. */
const BARE_LOOP = `let rest = '';
require('child_process').spawn('cat', ['input.log']).stdout.setEncoding('latin1').on('data', (text) => {
  const lines = (rest + text).split('\\n');
  rest = lines.pop();
  if (lines.length > 0) process.stdout.write('app | ' + lines.join('\\napp | ') + '\\n', 'latin1');
});`;

const RULES = String.raw`logger {
  suppress_regex = ["GET /health", "^\\s*$", "hmr update .*OrderList3\\d"]

  replace_regex = [
    { from = "\" (5\\d\\d) ", to = "\" $\{fg('red')}\\1$\{reset()} " },
    { from = " \\(trace [0-9a-f]+\\)$", to = "" },
    { from = "^(\\S+) WARNING (.*)$", to = "\\1 $\{fg('yellow')}WARNING \\2$\{reset()}" },
    { from = "^service: (.*)$", to = "ip: $\{jqf('.spec.clusterIP', '\\1')}" },
  ]
}`.replaceAll('$\\{', '${');

/** The same rules, written by hand. */
const withRules = (lines) =>
  lines
    .filter((line) => !/GET \/health|hmr update .*OrderList3\d/.test(line))
    .map((line) =>
      line.startsWith('service: ')
        ? `ip: "${JSON.parse(line.slice(9)).spec.clusterIP}"`
        : line.replace(/ \(trace [0-9a-f]+\)$/, ''),
    );

export async function run(directory) {
  const path = (name) => join(directory, name);
  writeLog(path('input.log'), LINES);
  writeFileSync(path('Procfile'), 'app: cat input.log\n');
  writeFileSync(path('rules.hcl'), RULES);
  // The same result, by a query that only jq itself can run.
  writeFileSync(
    path('real-jq.hcl'),
    RULES.replace('.spec.clusterIP', '.spec.clusterIP | ascii_downcase'),
  );
  writeFileSync(path('bare.cjs'), BARE_LOOP);
  const all = stripVTControlCharacters(readFileSync(path('input.log'), 'utf8'))
    .trimEnd()
    .split('\n');

  const timed = async (args) => {
    rmSync(path('.jaffle'), { recursive: true, force: true });
    const elapsed = await timeNode(args, directory, path('output.log'));
    return {
      elapsed,
      printed: stripVTControlCharacters(readFileSync(path('output.log'), 'utf8')).split('\n'),
    };
  };
  // A peer may garble a character that falls between two reads; we may not.
  const checked =
    (args, expected, mayGarble = false) =>
    async () => {
      const { elapsed, printed } = await timed(args);
      let arrived = 0;
      for (const line of printed) {
        const wanted = expected[arrived];
        if (wanted && (line.endsWith(wanted) || (mayGarble && line.includes('\ufffd')))) arrived++;
      }
      if (arrived !== expected.length)
        throw new Error(`${args.join(' ')} delivered ${arrived} of ${expected.length} lines`);
      return elapsed;
    };

  const start = [JAFFLE, 'start', '--port', '0', '--exit-when-done', 'Procfile'];
  const times = await medians({
    jaffle: checked(start, all),
    rules: checked([...start, 'rules.hcl'], withRules(all)),
    realJq: checked([...start, 'real-jq.hcl'], withRules(all)),
    concurrently: checked([concurrently(), 'cat input.log'], all, true),
    bare: checked(['bare.cjs'], all),
  });
  // It is slow, and breaks a line wherever a read ends, so it runs once and its lines are only counted.
  const foreman = await timed([join(peer('foreman', '3'), 'nf.js'), 'start']);
  const whole = new Set(foreman.printed.map((line) => line.slice(line.indexOf('|') + 1).trim()));

  report('a bare Node loop', times.bare, 'ms');
  report('concurrently 9', times.concurrently, 'ms');
  report(
    `foreman 3 from npm, once, with ${all.filter((line) => whole.has(line.trim())).length} lines whole`,
    foreman.elapsed,
    'ms',
  );
  report('jaffle start, with history', times.jaffle, 'ms');
  report('the same with 7 rules, one of them jq', times.rules, 'ms');
  report('the same with a query that does more than pick fields', times.realJq, 'ms');
  report('jaffle / concurrently', times.jaffle / times.concurrently, 'times', 1.75);
  report('with rules / without', times.rules / times.jaffle, 'times', 2.5);
  report('with that query / without', times.realJq / times.jaffle, 'times', 2.5);
  await longLines(directory);
}

/** A line that is written over takes another way through capture than one that is only added to. */
export async function longLines(directory) {
  const long = 'abcdefghi '.repeat(100_000);
  const shapes = {
    plain: long,
    'after a carriage return': `x\r${long}`,
    'written over at its start': `${long}\rx`,
    'corrected at its end': `${long}\bx`,
  };
  const contenders = Object.entries(shapes).map(([name, line], index) => {
    writeFileSync(join(directory, `long-${index}.log`), `${line}\n`.repeat(20));
    const start = [JAFFLE, 'start', '--port', '0', '--exit-when-done', '--quiet'];
    const measure = () => {
      rmSync(join(directory, '.jaffle'), { recursive: true, force: true });
      return timeNode([...start, '-c', `cat long-${index}.log`], directory, '/dev/null');
    };
    return [name, measure];
  });
  const { plain, ...others } = await medians(Object.fromEntries(contenders));
  report('20 plain lines of 1 MB, into history', plain, 'ms');
  for (const [name, time] of Object.entries(others))
    report(`each ${name} / plain`, time / plain, 'times', 2);
}
