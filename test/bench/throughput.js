import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

const START = [JAFFLE, 'start', '--port', '0', '--exit-when-done', 'Procfile'];

/** Writes a log for a project to print, and gives its lines and the means to time a command on it. */
function prepare(project, kind) {
  const path = (name) => join(project, name);
  writeLog(path('input.log'), LINES, kind);
  writeFileSync(path('Procfile'), 'app: cat input.log\n');
  const linesIn = (file) => stripVTControlCharacters(readFileSync(file, 'utf8')).split('\n');

  const timed = async (args, output = path('../output.log')) => {
    rmSync(path('.jaffle'), { recursive: true, force: true });
    const elapsed = await timeNode(args, project, output);
    const printed = linesIn(output);
    rmSync(output);
    return { elapsed, printed };
  };
  // A peer may garble a character that falls between two reads; we may not.
  const checked =
    (args, expected, { mayGarble = false, output } = {}) =>
    async () => {
      const { elapsed, printed } = await timed(args, output);
      let arrived = 0;
      for (const line of printed) {
        const wanted = expected[arrived];
        if (wanted && (line.endsWith(wanted) || (mayGarble && line.includes('\ufffd')))) arrived++;
      }
      if (arrived !== expected.length)
        throw new Error(`${args.join(' ')} delivered ${arrived} of ${expected.length} lines`);
      return elapsed;
    };
  return { all: linesIn(path('input.log')).slice(0, -1), timed, checked };
}

export async function run(directory) {
  const project = join(directory, 'project');
  mkdirSync(project);
  await asciiLog(project, 'plain');
  await asciiLog(project, 'unlevelled');
  await mixedLog(project);
  await longLines(project);
}

async function asciiLog(project, kind) {
  const { all, checked } = prepare(project, kind);
  const times = await medians({
    jaffle: checked(START, all),
    concurrently: checked([concurrently(), 'cat input.log'], all),
  });
  report(`${kind} ASCII log: concurrently 9`, times.concurrently, 'ms');
  report(`${kind} ASCII log: jaffle start, with history`, times.jaffle, 'ms');
  report('jaffle / concurrently', times.jaffle / times.concurrently, 'times', 1.5);
}

async function mixedLog(project) {
  const path = (name) => join(project, name);
  const { all, timed, checked } = prepare(project, 'mixed');
  writeFileSync(path('rules.hcl'), RULES);
  // The same result, by a query that only jq itself can run.
  writeFileSync(
    path('real-jq.hcl'),
    RULES.replace('.spec.clusterIP', '.spec.clusterIP | ascii_downcase'),
  );
  writeFileSync(path('bare.cjs'), BARE_LOOP);

  const times = await medians({
    jaffle: checked(START, all),
    inFolder: checked(START, all, { output: path('output.log') }),
    rules: checked([...START, 'rules.hcl'], withRules(all)),
    realJq: checked([...START, 'real-jq.hcl'], withRules(all)),
    concurrently: checked([concurrently(), 'cat input.log'], all, { mayGarble: true }),
    bare: checked(['bare.cjs'], all),
  });
  // It is slow, and breaks a line wherever a read ends, so it runs once and its lines are only counted.
  const foreman = await timed([join(peer('foreman', '3'), 'nf.js'), 'start']);
  const whole = new Set(foreman.printed.map((line) => line.slice(line.indexOf('|') + 1).trim()));

  report('mixed log: a bare Node loop', times.bare, 'ms');
  report('concurrently 9', times.concurrently, 'ms');
  report(
    `foreman 3 from npm, once, with ${all.filter((line) => whole.has(line.trim())).length} lines whole`,
    foreman.elapsed,
    'ms',
  );
  report('jaffle start, with history', times.jaffle, 'ms');
  report('the same with 7 rules, one of them jq', times.rules, 'ms');
  report('the same with a query that does more than pick fields', times.realJq, 'ms');
  report('jaffle / concurrently', times.jaffle / times.concurrently, 'times', 1);
  report("output in the project's folder / elsewhere", times.inFolder / times.jaffle, 'times', 1.1);
  report('with rules / without', times.rules / times.jaffle, 'times', 2.5);
  report('with that query / without', times.realJq / times.jaffle, 'times', 2.5);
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
