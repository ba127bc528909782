import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const JAFFLE = join(ROOT, 'dist/server/jaffle.js');

/** Installs a tool to compare with, apart from the product's own packages, and gives its folder. */
export function peer(name, version) {
  const prefix = join(ROOT, 'node_modules/.cache/bench', name);
  const folder = join(prefix, 'node_modules', name);
  if (!existsSync(folder)) {
    mkdirSync(prefix, { recursive: true });
    execFileSync('npm', ['install', '--silent', '--prefix', prefix, `${name}@${version}`], {
      stdio: 'inherit',
    });
  }
  return folder;
}

export const concurrently = () => join(peer('concurrently', '9'), 'dist/bin/concurrently.js');

/** Milliseconds for a whole Node command, with its standard output going to a file. */
export async function timeNode(args, cwd, outputPath) {
  const output = openSync(outputPath, 'w');
  const started = performance.now();
  const [code] = await once(
    spawn(process.execPath, args, { cwd, stdio: ['ignore', output, 'ignore'] }),
    'close',
  );
  const elapsed = performance.now() - started;
  closeSync(output);
  if (code !== 0) throw new Error(`${args.join(' ')} exited with code ${code}`);
  return elapsed;
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs the contenders in turn, round after round, so that drift in the machine hits them alike. */
export async function medians(contenders, rounds = 5) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) times[name].push(await measure());
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}

/** Prints one figure. One that is over its `limit` fails the benchmark. */
export function report(label, value, unit, limit) {
  const missed = value > limit;
  const verdict = limit === undefined ? '' : `  (at most ${limit}${missed ? ': MISSED' : ''})`;
  console.log(
    `  ${label.padEnd(60)}${value.toFixed(value < 20 ? 2 : 0).padStart(8)} ${unit}${verdict}`,
  );
  if (missed) process.exitCode = 1;
}
