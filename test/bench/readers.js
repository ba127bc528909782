import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { megabytes } from './browser.js';
import { report } from './harness.js';
import { steadyWriter, until, withProject } from './project.js';

const FAST = { readers: 25, perSecond: 5000, lines: 5000 * 60 };
const MANY = { readers: 200, perSecond: 1000, lines: 1000 * 30 };

export const title =
  '25 readers at 5,000 lines a second, one of them stalled; then 200 readers at 1,000';

/** Checks that the lines come in order, and counts them by their delay in milliseconds. */
function read(response, delays) {
  const reader = { count: 0 };
  let rest = '';
  response.setEncoding('latin1').on('data', (text) => {
    const now = Date.now();
    const lines = (rest + text).split('\n');
    rest = lines.pop();
    for (const line of lines.filter((each) => each.startsWith('data: @'))) {
      if (parseInt(line.slice(21, 30)) !== ++reader.count)
        throw new Error(`Line ${reader.count} is lost or doubled`);
      delays[Math.min(delays.length - 1, now - Number(line.slice(7, 20)))]++;
    }
  });
  return reader;
}

/** Connects so many readers to a project whose one process waits to write at a steady rate. */
function withReaders(directory, { readers, perSecond, lines }, measure) {
  writeFileSync(join(directory, 'writer.cjs'), steadyWriter(perSecond, lines));
  rmSync(join(directory, '.jaffle'), { recursive: true, force: true });
  return withProject(directory, ['--quiet', '-c', 'node writer.cjs'], async (project) => {
    const connect = async () => {
      const [response] = await once(get(`${project.url}/api/feed`, { agent: false }), 'response');
      if (response.statusCode !== 200) throw new Error(`A reader got ${response.statusCode}`);
      return response.on('error', () => undefined);
    };
    await measure(project, await Promise.all(Array.from({ length: readers }, connect)));
  });
}

/** Lets the process write, and waits until each response has had every line. */
async function readAll({ pid, release }, responses, lines, mostDelay) {
  const delays = new Uint32Array(10_000);
  const readers = responses.map((response) => read(response, delays));
  await release('writer');
  await until(() => readers.every(({ count }) => count === lines));

  let left = 0.99 * lines * readers.length;
  const delay = delays.findIndex((count) => (left -= count) <= 0);
  report(`every line reached ${readers.length} readers, and 99% within`, delay, 'ms', mostDelay);
  report("the server's peak memory", megabytes(pid, 'VmHWM'), 'MB', 250);
}

export async function run(directory) {
  await withReaders(directory, FAST, async (project, [stalled, ...others]) => {
    await readAll(project, others, FAST.lines, 100);
    const late = read(stalled, new Uint32Array(1));
    await until(() => late.count === FAST.lines);
  });
  await withReaders(directory, MANY, (project, all) => readAll(project, all, MANY.lines));
}
