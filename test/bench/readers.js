import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { megabytes } from './browser.js';
import { report } from './harness.js';
import { steadyWriter, until, withProject } from './project.js';

const READERS = 25;
const LINES = 5000 * 60;

export const title = `${READERS} readers at 5,000 lines a second for a minute, one of them stalled`;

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

export async function run(directory) {
  writeFileSync(join(directory, 'writer.cjs'), steadyWriter(5000, LINES));
  await withProject(
    directory,
    ['--quiet', '-c', 'node writer.cjs'],
    async ({ pid, url, release }) => {
      const connect = async () =>
        (await once(get(`${url}/api/feed`, { agent: false }), 'response'))[0].on(
          'error',
          () => undefined,
        );
      const [stalled, ...others] = await Promise.all(Array.from({ length: READERS }, connect));
      const delays = new Uint32Array(10_000);
      const readers = others.map((response) => read(response, delays));
      await release('writer');
      await until(() => readers.every(({ count }) => count === LINES));

      let left = 0.99 * LINES * readers.length;
      report(
        '99% of lines reached the others within',
        delays.findIndex((count) => (left -= count) <= 0),
        'ms',
        100,
      );
      report("the server's peak memory", megabytes(pid, 'VmHWM'), 'MB', 250);

      const late = read(stalled, new Uint32Array(1));
      await until(() => late.count === LINES);
    },
  );
}
