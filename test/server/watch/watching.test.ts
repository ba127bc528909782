import { appendFileSync, existsSync, renameSync, rmSync } from 'node:fs';
import { expect } from 'vitest';
import { FileFilter } from '../../../server/watch/file-filter.ts';
import { describeWatchError } from '../../../server/watch/file-watcher.ts';
import { mapToTarget } from '../../../server/watch/target-map.ts';
import { test } from '../../support/fixtures.ts';
import { until, type Sandbox, type Server } from '../../support/sandbox.ts';

/** A job that writes its arguments as one line of `runs`. */
const job = (watch: string, then = 'true') =>
  `job "j" {\n command = "echo \\"[$*]\\" >> runs; ${then}"\n watch {\n ${watch}\n }\n}\n`;

async function runs(sandbox: Sandbox, server: Server, count: number) {
  await until(`run ${count}`, () => sandbox.linesOf('runs').length >= count);
  await server.reaches('j', 'succeeded');
  return sandbox.linesOf('runs');
}

test('a save by rename, or twice, restarts a process once, and is named', async ({ sandbox }) => {
  sandbox
    .write({ 'src/a.js': 'one\n' })
    .config(
      'process "p" { command = "cat src/a.js; sleep 600", watch { patterns = ["src/**/*.js"], debounce = 0.5 } }',
    );
  const server = await sandbox.start();
  await server.printed('  one');
  sandbox.write({ 'src/a.js.tmp': 'two\n' });
  renameSync(sandbox.path('src/a.js.tmp'), sandbox.path('src/a.js'));
  await server.printed('  two');
  sandbox.write({ 'src/a.js': '' }).write({ 'src/a.js': 'three\n' });
  await server.printed('  three');
  await server.stop();
  expect(await sandbox.output()).toEqual(['one', 'two', 'three']);
  expect(
    (await sandbox.notes('p')).filter((note) => note === 'restarting: src/a.js changed'),
  ).toHaveLength(2);
});

test('a crashed process comes back at the next change', async ({ sandbox }) => {
  const server = await sandbox
    .config('process "p" { command = "cat lib/new/ok", watch { patterns = ["lib"] } }')
    .start();
  await server.reaches('p', 'failed');
  sandbox.write({ 'lib/new/ok': 'mended\n' });
  expect(await server.reaches('p', 'succeeded')).toMatchObject({ restarts: 1 });
});

test("a file's name reaches its job as text", async ({ sandbox }) => {
  const server = await sandbox.config(job('patterns = ["*.js"]')).start();
  const names = ['$(touch x).js', '"; touch x; ".js', '-rf.js'];
  for (const [index, name] of names.entries())
    await runs(sandbox.write({ [name]: '' }), server, index + 1);
  expect(sandbox.linesOf('runs')).toEqual(['[$(touch x).js]', '["; touch x; ".js]', '[./-rf.js]']);
  expect(existsSync(sandbox.path('x'))).toBe(false);
});

test('a changed file leads to its test', async ({ sandbox }) => {
  sandbox
    .write({ 'test/deep/a.test.ts': '', 'test/b.test.ts': '' })
    .config(job('map = { "src/**/*.ts" = "test/{}/{}.test.ts" }'));
  const server = await sandbox.start();
  await runs(sandbox.write({ 'src/deep/a.ts': '' }), server, 1);
  sandbox.write({ 'src/untested.ts': '' });
  await server.printed('not run: src/untested.ts changed, but there is no test/untested.test.ts');
  expect(await runs(sandbox.write({ 'src/b.ts': '' }), server, 2)).toEqual([
    '[test/deep/a.test.ts]',
    '[test/b.test.ts]',
  ]);
  expect(server.stdout).toContain('running: src/deep/a.ts changed');
});

test.for([
  ['a/b/c.py', '**/*.py', '{}/test_{}.py', 'a/b/test_c.py'],
  ['c.py', '**/*.py', '{}/test_{}.py', 'test_c.py'],
  ['src/{}$&.js', './src/*.js', 'test/{}.js', 'test/{}$&.js'],
  ['src/a/b.js', 'src/*.js', 'test/{}.js', undefined],
])('%s through %s', ([file, from, to, target]) => {
  expect(mapToTarget(file!, [{ from: from!, to: to! }])).toBe(target);
});

test('runs never overlap, and changes during one cause exactly one more', async ({ sandbox }) => {
  // The second job shows when a change has been noticed.
  const witness =
    'job "witness" { command = "echo seen $1", watch { patterns = ["in/*"], debounce = 0.4 } }';
  const server = await sandbox
    .config(job('patterns = ["in/*"]', 'until [ -e go ]; do sleep 0.02; done') + witness)
    .start();
  for (const name of ['a', 'b', 'c']) {
    sandbox.write({ [`in/${name}`]: '' });
    await server.printed(`seen in/${name}`);
  }
  expect(sandbox.linesOf('runs')).toEqual(['[in/a]']);
  expect(await runs(sandbox.write({ go: '' }), server, 2)).toEqual(['[in/a]', '[in/b in/c]']);
});

test('a checkout of thousands of files is one run, and a deleted file is no argument', async ({
  sandbox,
}) => {
  const server = await sandbox
    .write({ 'in/first': '' })
    .config(job('patterns = ["in/**"]\ndebounce = 1.5'))
    .start();
  const start = performance.now();
  sandbox.write(
    Object.fromEntries(
      Array.from({ length: 2000 }, (_, index) => [`in/${index % 40}/${index}`, '']),
    ),
  );
  await expect.poll(() => new Set(sandbox.read('runs').match(/in\/\d+\/\d+/g)).size).toBe(2000);
  // A further run needs a further pause of the debounce's length, which only a stalled machine has.
  const pauses = Math.floor((performance.now() - start) / 1500);
  expect(sandbox.linesOf('runs').length).toBeLessThanOrEqual(pauses);
  await server.reaches('j', 'succeeded');
  await expect.poll(() => server.stdout).toMatch(/and \d+ other files changed/);
  rmSync(sandbox.path('in/first'));
  await expect.poll(() => sandbox.linesOf('runs').at(-1)).toBe('[]');
});

test('a job that writes into what it watches is called out', async ({ sandbox }) => {
  const server = await sandbox.config(job('patterns = ["in/*"]', 'date >> in/out')).start();
  sandbox.write({ 'in/start': '' });
  await server.printed('looks like a loop');
  expect(server.stdout).toMatch(/in\/out changed in each of the last 4 runs.*ignore_patterns/);
});

test('what is ignored by default, and what a pattern can bring back', ({ sandbox }) => {
  sandbox.write({
    '.gitignore': 'dist/\n*.log\n.env\n',
    'src/.gitignore': 'generated.js\n!keep.log\n',
  });
  const wanted = (patterns: string[], ignorePatterns: string[], files: string[]) => {
    const filter = new FileFilter(
      { directory: sandbox.directory, patterns, ignorePatterns },
      sandbox.path('.jaffle'),
    );
    return files.filter((file) => filter.wantsFile(sandbox.path(file)));
  };
  const files = [
    'a.js',
    '.eslintrc',
    'src/b.js',
    'src/keep.log',
    'src/generated.js',
    'src/x.log',
    'dist/c.js',
    '.env',
    '.git/HEAD',
    'src/node_modules/d.js',
    '.jaffle/e',
  ];
  expect(wanted(['**'], [], files)).toEqual(['a.js', '.eslintrc', 'src/b.js', 'src/keep.log']);
  expect(wanted(['.', '!.eslintrc'], ['src'], files)).toEqual(['a.js']);
  expect(wanted(['./*.js', 'dist/**', '.env'], [], files)).toEqual(['a.js', 'dist/c.js', '.env']);
});

test('running out of inotify watches comes with the remedy', () => {
  const error = Object.assign(new Error('no space'), { code: 'ENOSPC' });
  expect(describeWatchError(error)).toContain('sysctl fs.inotify.max_user_watches');
});

test('a tail follows its file through truncation and rotation', async ({ sandbox }) => {
  const server = await sandbox
    .write({ 'app.log': 'old\n' })
    .config('tail "t" { path = "app.log" }\ntail "late" { path = "logs/late.log" }')
    .start();
  await server.reaches('t', 'ready');
  appendFileSync(sandbox.path('app.log'), 'one\n');
  await server.printed('  one');
  sandbox.write({ 'app.log': 'two, longer than all before\n' });
  await server.printed('  two');
  renameSync(sandbox.path('app.log'), sandbox.path('app.log.1'));
  appendFileSync(sandbox.path('app.log.1'), 'three\n');
  sandbox.write({ 'app.log': 'four\n', 'logs/late.log': 'first\n' });
  await server.printed('  four');
  await server.printed('  first');
  expect(await sandbox.output('t')).toEqual([
    'one',
    'two, longer than all before',
    'three',
    'four',
  ]);
  expect(await sandbox.notes('t')).toEqual(['the file was truncated', 'the file was replaced']);
});
