import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { MAX_READERS } from '../../../shared/limits.ts';
import { test } from '../../support/fixtures.ts';
import { BIN, until, type Sandbox, type Server } from '../../support/sandbox.ts';

/** Prints whatever it is sent. */
const ECHO = 'process "a" { command = "echo up; cat" }';

async function say(server: Server, text: string) {
  await server.reaches('a', 'ready');
  await server.request('/api/sources/a/input', { method: 'POST', body: `${text}\n` });
  await server.printed(`  ${text}`);
}

const remembered = (sandbox: Sandbox, folder = '.') =>
  JSON.parse(sandbox.read(`${folder}/.jaffle/project.json`));

test('a copy of a running project is a project of its own', async ({ sandbox }) => {
  const original = await sandbox.write({ 'one/jaffle.hcl': ECHO }).start(['-C', 'one']);
  await say(original, 'before');
  execFileSync('cp', ['-a', sandbox.path('one'), sandbox.path('two')]);

  expect((await sandbox.run(['ps', '-C', 'two'])).stderr).toContain('not running');
  const copy = await sandbox.start(['-C', 'two']);
  expect(copy.token).not.toBe(original.token);
  expect(remembered(sandbox, 'two').viewerToken).not.toBe(remembered(sandbox, 'one').viewerToken);
  expect(await sandbox.output('-C', 'two')).toContain('before');
  await copy.stop();

  execFileSync('cp', ['-a', sandbox.path('one'), sandbox.path('three')]);
  expect((await sandbox.run(['stop', '-C', 'three'])).stderr).toContain('not running');
  await say(original, 'still here');
});

test('a project whose folder is renamed runs on there, with its history and links', async ({
  sandbox,
}) => {
  const server = await sandbox.write({ 'old/jaffle.hcl': ECHO }).start(['-C', 'old']);
  await say(server, 'before');
  renameSync(sandbox.path('old'), sandbox.path('new'));
  await say(server, 'after');
  await until('the move to be followed', async () => (await server.state()).project === 'new');
  expect(await server.source('a')).toMatchObject({ restarts: 0 });

  await server.printsAfter(() => sandbox.run(['restart', 'a', '-C', 'new']), '  up');
  await server.printsAfter(() => sandbox.edit('new/jaffle.hcl', 'up', 'edited'), '  edited');
  expect((await sandbox.run(['stop', '-C', 'new'])).stderr).toBe('Stopped.\n');
  expect(await sandbox.output('-C', 'new')).toEqual(['up', 'before', 'after', 'up', 'edited']);
  expect(server.stderr).not.toContain('cannot be written');
  expect((await sandbox.start(['-C', 'new'])).token).toBe(server.token);
});

test.for([
  ['its folder', () => ['.jaffle/history']],
  ['its files', (names: string[]) => names.map((name) => `.jaffle/history/${name}`)],
] as const)(
  'history goes on after the deletion of %s, and the old lines are gone',
  async ([, paths], { sandbox }) => {
    const server = await sandbox.config(ECHO).start();
    await say(server, 'private');
    const { id } = (await server.state()).feed;
    for (const path of paths(readdirSync(sandbox.path('.jaffle/history'))))
      rmSync(sandbox.path(path), { recursive: true });

    for (const path of ['/api/history', '/api/feed?once=1'])
      expect(await (await server.request(path)).text()).not.toContain('private');
    expect((await server.state()).feed.id).not.toBe(id);
    await say(server, 'at once');
    await expect.poll(() => sandbox.output()).toEqual(['at once']);
    await say(server, 'later');
    await server.stop();
    expect(await sandbox.output()).toEqual(['at once', 'later']);
    expect((await sandbox.run(['logs'])).stderr).toMatch(/^jaffle: 3 lines .* were deleted\.\n$/);
    expect(server.stderr).not.toContain('cannot be written');
  },
);

test('max_size is blamed only for the lines that it took', async ({ sandbox }) => {
  const config = 'process "a" { command = "seq 30000" }\nprocess "b" { command = "echo b" }';
  await sandbox.config(config).runToEnd();
  await sandbox.runToEnd(['--only', 'a']);
  const ofB = readdirSync(sandbox.path('.jaffle/history')).find((name) => name.endsWith('-b.log'));
  rmSync(sandbox.path(`.jaffle/history/${ofB}`));
  expect((await sandbox.run(['logs'])).stderr).toMatch(
    /^jaffle: 3 lines .* missing or damaged\.\n$/,
  );

  await sandbox.config(`${config}\nhistory { max_size = "100kB" }`).runToEnd();
  expect((await sandbox.run(['logs'])).stderr).toContain('max_size');
});

test('a link that is revoked while the disk is full stays revoked', async ({ sandbox }) => {
  await sandbox.config(ECHO).runToEnd(['-c', 'true']);
  const headers = { Authorization: `Bearer ${remembered(sandbox).viewerToken}` };
  sandbox.bin = sandbox
    .write({
      'full.mjs': `import { spawn } from 'node:child_process';
      const script = 'ulimit -f 0; exec "$@"';
      const args = ['-c', script, 'sh', process.execPath, ${JSON.stringify(BIN)}, ...process.argv.slice(2)];
      const child = spawn('sh', args, { stdio: 'inherit' });
      process.on('SIGTERM', () => child.kill());`,
    })
    .path('full.mjs');
  const full = await sandbox.start();
  sandbox.bin = BIN;
  expect((await fetch(`${full.url}/api/state`, { headers })).status).toBe(200);
  expect((await full.request('/api/share/revoke', { method: 'POST' })).status).toBe(200);
  await full.stop();

  const next = await sandbox.start();
  expect((await fetch(`${next.url}/api/state`, { headers })).status).toBe(401);
});

test.for(['.jaffle', 'mine'])(
  'git ignores our files in %s, which held a file before',
  async (name, { sandbox }) => {
    mkdirSync(sandbox.path(name));
    sandbox.write({ [`${name}/notes.txt`]: '' });
    const git = (...args: string[]) =>
      spawnSync('git', args, { cwd: sandbox.directory, encoding: 'utf8' }).stdout;
    git('init');
    await (await sandbox.start(['--runtime-dir', name, '-c', 'echo up; cat'])).printed('  up');
    expect(git('status', '--porcelain', '-uall')).toBe(
      name === 'mine' ? '?? mine/notes.txt\n' : '',
    );
  },
);

test.for([
  { viewerToken: '' },
  { token: '', port: 1e9 },
  { token: 'a', viewerToken: 7, port: -1 },
  { token: 'the-same-for-both', viewerToken: 'the-same-for-both' },
])('a project.json with %j gets values that work', async (stored, { sandbox }) => {
  sandbox.write({ '.jaffle/project.json': JSON.stringify(stored) });
  const server = await sandbox.config(ECHO).start();
  await say(server, 'a line');
  const headers = { Authorization: `Bearer ${remembered(sandbox).viewerToken}` };
  expect((await (await fetch(`${server.url}/api/state`, { headers })).json()).role).toBe('viewer');
});

test('viewers cannot lock the owner out of the feed', async ({ sandbox }) => {
  const server = await sandbox.config(ECHO).start();
  const leave = new AbortController();
  onTestFinished(() => leave.abort());
  const join = () => fetch(`${server.url}/api/feed`, { signal: leave.signal });
  const viewers = [];
  for (let count = 0; count <= MAX_READERS; count++) viewers.push(await join());
  expect(viewers.slice(-2).map(({ status }) => status)).toEqual([200, 503]);
  expect((await server.request('/api/feed?once=1')).status).toBe(200);
});
