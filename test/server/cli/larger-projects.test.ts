import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { evaluated, loadError, test, valueIn } from '../../support/fixtures.ts';
import { Sandbox, until } from '../../support/sandbox.ts';

const GROUPED = `
  process "api" { command = "echo api; cat", groups = ["backend", "http"] }
  process "worker" { command = "echo worker; cat", groups = "backend", depends_on = ["backend"] }
  process "web" { command = "echo web; cat", groups = ["http"] }
  job "once" { command = "true", autostart = true }
  process "manual" { command = "cat", autostart = false }`;

test("a group's name works where a source's does", async ({ sandbox }) => {
  const config = await evaluated(
    sandbox.config(`${GROUPED}\nfilter "quiet" { sources = ["http"], level = "debug" }`),
  );
  expect([config.process.worker.depends_on, config.filter.quiet.sources]).toEqual([
    ['api'],
    ['api', 'web'],
  ]);

  await sandbox.start(['--only', 'backend']);
  expect((await sandbox.run(['wait', 'backend'])).stdout).toBe('api: ready\nworker: ready\n');
  expect((await sandbox.run(['up', 'http', '--wait'])).stdout).toBe('api: ready\nweb: ready\n');
  await expect.poll(() => sandbox.output('backend')).toEqual(['api', 'worker']);
  expect((await sandbox.run(['down', 'backend'])).stdout).toBe('api: stopped\nworker: stopped\n');
  await expect.poll(() => sandbox.output('http')).toEqual(['api', 'web']);
  expect(await sandbox.output('--query', 'source:backend')).toEqual(['api', 'worker']);
  expect((await sandbox.run(['up', 'backnd'])).stderr).toContain('Did you mean "backend"?');
  await sandbox.run(['stop']);
  expect(await sandbox.output('backend', '--raw')).toEqual(['api', 'worker']);
});

test("a module's logger keeps all that its sources' own loggers say", async ({ sandbox }) => {
  const own = {
    suppress_query: ['a'],
    suppress_request: ['b'],
    stderr_level: 'info',
    first_line_regex: '^x',
  };
  sandbox.write({
    'api/jaffle.json': JSON.stringify({
      logger: { suppress_query: ['c'] },
      process: { a: { command: 'cat', logger: own } },
    }),
  });
  const { process } = await evaluated(sandbox.config('module "api" { source = "./api" }'));
  expect(process['api.a'].logger).toEqual({ ...own, suppress_query: ['a', 'c'] });
});

test.for(['all', '--all'])(
  'restart %s leaves out what is stopped or done',
  async (word, { sandbox }) => {
    const server = await sandbox.config(GROUPED).start();
    await sandbox.run(['wait']);
    expect((await sandbox.run(['restart', word, '--wait'])).code).toBe(0);
    const restarts = (await server.state()).sources.map(
      ({ name, restarts }) => `${name} ${restarts}`,
    );
    expect(restarts).toEqual(['api 1', 'worker 1', 'web 1', 'manual 0', 'once 0']);
  },
);

test('named ports are variables and references, and "auto" ones last through a reload', async ({
  sandbox,
}) => {
  const config = `
    process "api" {
      command = "echo $PORT_HTTP $PORT_DEBUG_UI \${self.ports.next}; cat"
      ports   = { http = "auto", debug-ui = "auto", next = self.ports.http + 1 }
    }
    process "web" { command = "echo \${process.api.ports.http}; cat" }`;
  const server = await sandbox.config(config).start();
  await sandbox.run(['wait']);
  const { ports, pid } = await server.source('api');
  expect(ports['debug-ui']).not.toBe(ports.http);
  await expect
    .poll(() => sandbox.output('api'))
    .toEqual([`${ports.http} ${ports['debug-ui']} ${ports.http + 1}`]);
  await expect.poll(() => sandbox.output('web')).toEqual([String(ports.http)]);
  expect((await sandbox.run(['eval', 'process.api.ports.http'])).stdout).toBe(`${ports.http}\n`);
  sandbox.config(`${config}\n`);
  await server.printed('Reloaded');
  expect(await server.source('api')).toMatchObject({ ports, pid });
});

test.for([
  ['groups = ["a"]', '"a" is the name of a block already'],
  ['groups = ["not, this"]', "a group's name"],
  ['ports = { http = 0 }', 'Write a number from 1 to 65535'],
  ['ports = { "a b" = 3000 }', '"a b" cannot be the name of a port'],
  ['ports = [3000]', 'map'],
  ['ports = { http = 3000 }, env = { A = self.ports.htp }', 'Did you mean "http"?'],
  ['every = 0', 'This interval is too short'],
  ['every = "daily"', '"2m"'],
  ['env = { A = git.brnch }', 'Did you mean "branch"?'],
  ['stop_parent_only = true, connection { host = "127.0.0.1" }', 'Use a stop_command'],
])('%s is refused', async ([attributes, message], { sandbox }) => {
  expect(await loadError(sandbox.config(`job "a" { command = "true", ${attributes} }`))).toContain(
    message,
  );
});

test('a job with an interval runs again and again, never twice at once, until it is stopped', async ({
  sandbox,
}) => {
  const server = await sandbox
    .config(
      'job "tick" { command = "echo in >> log; sleep 0.25; echo out >> log", every = "100ms" }',
    )
    .start();
  await until('three runs', () => sandbox.linesOf('log').length >= 6);
  expect(sandbox.linesOf('log').slice(0, 6)).toEqual(['in', 'out', 'in', 'out', 'in', 'out']);
  expect((await sandbox.run(['ps'])).stdout).toContain('runs every 0.1s');
  await sandbox.run(['down', 'tick']);
  const { restarts } = await server.source('tick');
  await sleep(400);
  expect(await server.source('tick')).toMatchObject({ restarts, every: null });
  await sandbox.run(['up', 'tick']);
  await until('more runs', async () => (await server.source('tick')).restarts > restarts + 1);
});

test('worktrees run side by side, know their names and branches, and are listed', async ({
  sandbox,
}) => {
  const other = new Sandbox();
  onTestFinished(() => other.dispose());
  expect(await valueIn(sandbox, '[git.branch, git.is_linked]')).toEqual(['', false]);
  const git = (...args: string[]) =>
    execFileSync(
      'git',
      [
        '-c',
        'user.name=Test',
        '-c',
        'user.email=test@example.test',
        '-c',
        'commit.gpgsign=false',
        ...args,
      ],
      { cwd: sandbox.directory, stdio: 'ignore' },
    );
  sandbox.config(
    'process "a" { command = "echo ${git.worktree} ${git.branch} ${git.is_linked}; cat", port = "auto" }',
  );
  git('init', '-b', 'main');
  git('add', '.');
  git('commit', '-m', 'First');
  git('worktree', 'add', '-b', 'fix/login', other.directory);

  const env = { XDG_STATE_HOME: sandbox.path('.git/state') };
  const [main, linked] = [await sandbox.start([], { env }), await other.start([], { env })];
  await main.printed(`${sandbox.directory.split('/').at(-1)} main false`);
  await linked.printed(`${other.directory.split('/').at(-1)} fix/login true`);
  expect((await linked.state()).branch).toBe('fix/login');
  const listed = async () =>
    JSON.parse((await sandbox.run(['ls', '--json'], { env })).stdout)
      .map(({ directory, branch, url }) => [directory, branch, url])
      .sort();
  expect(await listed()).toEqual(
    [
      [sandbox.directory, 'main', main.url],
      [other.directory, 'fix/login', linked.url],
    ].sort(),
  );
  const { stdout } = await other.run(['ls'], { env });
  expect(stdout).toContain('fix/login');
  expect(stdout).not.toContain(main.token);

  git('checkout', '-b', 'next');
  await main.printed('next false');
  await linked.stop('SIGKILL');
  expect(await listed()).toEqual([[sandbox.directory, 'next', main.url]]);
});
