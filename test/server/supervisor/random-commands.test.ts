import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Feed } from '../../../server/feed/feed.ts';
import { Supervisor } from '../../../server/supervisor/supervisor.ts';
import { isAlive, load, seeded, test } from '../../support/fixtures.ts';
import { until } from '../../support/sandbox.ts';

/** Each copy signs in, and reports any earlier copy of itself that is still alive. */
const SCRIPT = `
  for pid in $(cat $1.pids 2>/dev/null); do kill -0 $pid 2>/dev/null && echo $1 >> doubles; done
  echo $$ >> $1.pids
  trap 'sleep 0.03; exit' TERM
  echo up
  sleep 600 & wait`;

const block = (name: string, version: number, needs: string[] = []) =>
  `process "${name}" {
    command = ["sh", "run.sh", "${name}", ${version}], depends_on = ${JSON.stringify(needs)}, stop_timeout = 1
    ready { log = "up" }
  }\n`;

const VERSIONS = [
  block('a', 1) + block('b', 1, ['a']) + block('c', 1, ['b']),
  block('a', 2) + block('b', 1, ['a']) + block('c', 2, ['a']),
  block('a', 1, ['c']) + block('c', 1),
  block('b', 2),
];

const step = fc.record({
  action: fc.constantFrom('start', 'stop', 'restart', 'restart', 'reload'),
  name: fc.constantFrom('a', 'b', 'c'),
  version: fc.nat(VERSIONS.length - 1),
  pauseMs: fc.constantFrom(0, 0, 1, 10, 40),
});

test(
  'random starts, stops, restarts and reloads never run two copies, and never wedge',
  { timeout: 180_000 },
  async ({ sandbox }) => {
    sandbox.write({ 'run.sh': SCRIPT });
    const projects = [];
    for (const text of VERSIONS) projects.push((await load(sandbox.config(text))).project);

    const property = fc.asyncProperty(
      fc.array(step, { minLength: 8, maxLength: 20 }),
      async (steps) => {
        sandbox.write({ 'a.pids': '', 'b.pids': '', 'c.pids': '' });
        const feed = new Feed({
          directory: sandbox.path('history'),
          maxBytes: 2 ** 20,
          warn: expect.unreachable,
        });
        const supervisor = new Supervisor(projects[0], {
          feed,
          color: false,
          // This runs from the source, where there is no built worker to find problems.
          warn: (message) =>
            expect(message).toMatch(/Problems cannot be found.*problem-worker\.js/),
          regex: await engines.regex(),
          runtimeFolder: sandbox.path('history'),
        });
        try {
          supervisor.apply(projects[0]);
          for (const { action, name, version, pauseMs } of steps) {
            const source = supervisor.find(name);
            if (action === 'reload') supervisor.apply(projects[version]);
            else if (source) supervisor.control(source, action);
            if (pauseMs > 0) await sleep(pauseMs);
          }
          const names = supervisor.project.sources.map(({ name }) => name);
          for (const name of names) supervisor.control(supervisor.find(name)!, 'start');
          const states = () => supervisor.describe().map(({ name, state }) => `${name} ${state}`);
          await until(
            'all to be ready',
            () => states().join() === names.map((name) => `${name} ready`).join(),
          );
        } finally {
          await supervisor.shutDown();
          feed.close();
        }
        expect(sandbox.read('doubles')).toBe('');
        expect(
          ['a', 'b', 'c']
            .flatMap((name) => sandbox.linesOf(`${name}.pids`))
            .map(Number)
            .filter(isAlive),
        ).toEqual([]);
      },
    );
    await fc.assert(property, { ...seeded(25), endOnFailure: true });
  },
);
