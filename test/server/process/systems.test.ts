import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { describe, expect, onTestFinished } from 'vitest';
import { describeUnsupportedNode } from '../../../server/cli/requirements.ts';
import { isAlive, test } from '../../support/fixtures.ts';
import { ROOT, until } from '../../support/sandbox.ts';
import { pretending, SYSTEMS } from '../../support/systems.ts';

describe.for(SYSTEMS)('as on %s', (system) => {
  const env = pretending(system);

  test('a child gets the kind of pipe that works there, and can write much at once', async ({
    sandbox,
  }) => {
    sandbox.write({
      'child.cjs': `const fs = require('fs');
        console.error(fs.fstatSync(1).isFIFO() ? 'fifo' : 'socket');
        fs.writeFileSync(1, 'line\\n'.repeat(50_000));`,
    });
    await sandbox.runToEnd(['--quiet', '-c', 'node child.cjs'], { env });
    const output = await sandbox.output();
    expect(output.filter((line) => line !== 'line')).toEqual([
      system === 'linux' ? 'fifo' : 'socket',
    ]);
    expect(output).toHaveLength(50_001);
  });

  test('a child reads what is typed', async ({ sandbox }) => {
    const server = await sandbox
      .config('process "a" { command = "read x; echo got $x" }')
      .start([], { env });
    await server.reaches('a', 'ready');
    await server.request('/api/sources/a/input', { method: 'POST', body: 'this\n' });
    await expect.poll(() => server.stdout).toContain('got this');
  });
});

test.for([
  ['linux', false],
  ['linux', true],
  ['darwin', false],
] as const)(
  'runs leave no descriptor open, as on %s with tty = %s',
  async ([system, tty], { sandbox }) => {
    sandbox.config(`process "a" { command = "echo run >> runs", tty = ${tty} }`);
    const server = await sandbox.start(['--quiet'], { env: pretending(system) });
    const countAfter = async (runs: number) => {
      for (let run = sandbox.linesOf('runs').length; run < runs; run++) {
        await server.reaches('a', 'succeeded');
        await server.control('a', 'start');
        await until('another run', () => sandbox.linesOf('runs').length > run);
      }
      await server.reaches('a', 'succeeded');
      return readdirSync(`/proc/${server.child.pid}/fd`).length;
    };
    await server.reaches('a', 'succeeded');
    // FIFOs are made for eight runs at a time, so the counts are taken at the same point of a batch.
    const before = await countAfter(2);
    // A connection more or less is no leak, but a descriptor for each run would be.
    expect(await countAfter(18)).toBeLessThan(before + 8);
  },
);

test('a daemon that keeps a terminal open does not freeze the server', async ({ sandbox }) => {
  sandbox.config(`process "a" {
    command = "setsid sh -c 'echo $$ > pid; exec sleep 600' & until [ -s pid ]; do sleep 0.02; done"
    tty = true
  }`);
  const server = await sandbox.start();
  const pid = Number(await until('the daemon', () => sandbox.read('pid')));
  onTestFinished(() => void process.kill(pid));
  await server.printed('exited with code 0');
  expect(isAlive(pid)).toBe(true);
});

test.for([[['start', '-c', 'true']], [['--help']]])(
  'Windows is refused, and pointed to WSL: %s',
  async ([args], { sandbox }) => {
    expect(await sandbox.run(args, { env: pretending('win32') })).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(
        /^jaffle: Jaffle does not run on Windows itself\. Use WSL.*\n$/,
      ),
    });
    expect(readdirSync(sandbox.directory)).toEqual([]);
  },
);

describe('versions of Node', () => {
  const read = (name: string) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'));
  const supported: string = read('package.json').engines.node;

  test('every package accepts those that we claim', () => {
    const packages = Object.entries<{ engines?: { node?: string } }>(
      read('package-lock.json').packages,
    );
    const narrower = packages.filter(
      ([, { engines }]) => !semver.subset(supported, engines?.node ?? '*'),
    );
    expect(narrower.map(([name]) => name)).toEqual([]);
  });

  test('the others get a warning', () => {
    for (let major = 16; major <= 30; major++) {
      for (let minor = 0; minor <= 25; minor++) {
        const version = `${major}.${minor}.0`;
        expect(describeUnsupportedNode(version) === undefined, version).toBe(
          semver.satisfies(version, supported),
        );
      }
    }
  });

  test('no flag has a name that Node takes for itself, even after the name of the script', () => {
    const folder = join(ROOT, 'server/cli');
    const sources = readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => readFileSync(join(folder, name), 'utf8'));
    expect(sources.join()).toContain('--var-file');
    expect(sources.join()).not.toContain('--env-file');
  });
});
