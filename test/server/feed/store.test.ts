import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Feed } from '../../../server/feed/feed.ts';
import { joinFrames } from '../../../server/feed/frame.ts';
import { EventDecoder } from '../../../shared/feed/events.ts';
import { seeded, test } from '../../support/fixtures.ts';
import { BIN, messagesIn } from '../../support/sandbox.ts';

const MAX_BYTES = 4000;

const step = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.record({
      kind: fc.constant('append'),
      source: fc.constantFrom('a', 'a', 'a', 'b'),
      count: fc.integer({ min: 1, max: 4 }),
    }),
  },
  {
    weight: 1,
    arbitrary: fc.record({ kind: fc.constant('crash'), cut: fc.nat(12), file: fc.nat() }),
  },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('resume'), at: fc.nat() }) },
);

test('random appends, evictions, truncations and resumes agree with a simple model', ({
  sandbox,
}) => {
  let round = 0;
  const property = fc.property(fc.array(step, { minLength: 30, maxLength: 120 }), (steps) => {
    const directory = sandbox.path(String(round++));
    const open = () => new Feed({ directory, maxBytes: MAX_BYTES, warn: () => undefined });
    const files = () =>
      readdirSync(directory)
        .filter((name) => name.endsWith('.log'))
        .map((name) => join(directory, name));
    let feed = open();
    /** Line N is at N - 1. */
    const model: string[] = [];

    for (const action of steps) {
      if (action.kind === 'append') {
        const lines = Array.from(
          { length: action.count },
          (_, index) => `<${action.source}${model.length + index + 1}> and some padding`,
        );
        feed.append({ source: action.source, stream: 'stdout' }, lines.join('\n'));
        model.push(...lines);
        expect(files().reduce((total, path) => total + statSync(path).size, 0)).toBeLessThanOrEqual(
          MAX_BYTES,
        );
      } else if (action.kind === 'crash') {
        feed.close();
        const path = files()[action.file % files().length];
        if (path) truncateSync(path, Math.max(0, statSync(path).size - action.cut));
        feed = open();
        // Numbers are given out again only if nothing at all is left of their record.
        expect(feed.lastSeq).toBeLessThanOrEqual(model.length);
        model.length = feed.lastSeq;
      } else {
        const after = action.at % (model.length + 1);
        const read: (string | undefined)[] = [];
        while (after + read.length < feed.lastSeq) {
          for (const { type, data } of new EventDecoder().decode(
            joinFrames([...feed.after(after + read.length)]),
          )) {
            expect(data.seq).toBe(after + read.length + 1);
            read.push(
              ...(type === 'gap' ? Array(data.count).fill(undefined) : data.text.split('\n')),
            );
          }
        }
        // A line may be missing only if it is of an earlier run, and no whole record on disk has it.
        const records = files()
          .flatMap((path) => readFileSync(path, 'utf8').split(/(?=^: \w{8}$)/m))
          .filter((record) => record.endsWith('\n\n'))
          .join();
        const isKept = (line: string, seq: number) =>
          seq > feed.position.runStart || records.includes(line);
        expect(read).toEqual(
          model.map((line, index) => (isKept(line, index + 1) ? line : undefined)).slice(after),
        );
      }
    }
    feed.close();
  });
  fc.assert(property, seeded(60));
});

test('after kill -9, history has all that was shown', async ({ sandbox }) => {
  const server = await sandbox.start([
    '-c',
    'i=0; while [ $i -lt 50000 ]; do echo $((i+=1)); done; sleep 600',
  ]);
  await server.printed('  5000\n');
  const shown = messagesIn((await server.stop('SIGKILL')).stdout).slice(0, -1);
  expect((await sandbox.output()).slice(0, shown.length).join() === shown.join()).toBe(true);
  expect((await sandbox.runToEnd(['-c', 'true'])).code).toBe(0);
});

test.for([
  ['fills up', 'ulimit -f 20', '.jaffle'],
  ['is full from the start', 'ulimit -f 0', '.jaffle'],
  ['cannot be written at all', 'touch file', 'file/run'],
])('a disk that %s gets one warning, and the log goes on', ([, setUp, folder], { sandbox }) => {
  const script = `${setUp}; exec "$0" "$1" --runtime-dir ${folder} --port 0 --exit-when-done -c 'seq 1 20000'`;
  const options = { cwd: sandbox.directory, encoding: 'utf8', maxBuffer: 2 ** 24 } as const;
  const { status, stdout, stderr } = spawnSync(
    'sh',
    ['-c', script, process.execPath, BIN],
    options,
  );
  expect([status, messagesIn(stdout).length]).toEqual([0, 20_000]);
  expect(stderr.match(/^jaffle: .*/gm)).toEqual([
    expect.stringContaining('History cannot be written'),
  ]);
});
