import { expect } from 'vitest';
import { drafted, lay } from '../../../support/drafts.ts';
import { test } from '../../../support/fixtures.ts';

const APPS = {
  'apps/web/package.json': { name: '@acme/web', scripts: { dev: 'vite', start: 'serve' } },
  'apps/api/package.json': {
    name: '@acme/api',
    scripts: { dev: 'tsx watch api.ts', build: 'tsc', watch: 'tsc -w' },
  },
};
const workspaces = ['apps/*', 'packages/*'];

test.for([
  ['npm', { 'package.json': { workspaces } }],
  ['yarn', { 'package.json': { workspaces: { packages: workspaces } }, 'yarn.lock': '' }],
  ['bun', { 'package.json': { workspaces: ['./apps/*/'] }, 'bun.lock': '' }],
  ['pnpm', { 'pnpm-workspace.yaml': 'packages:\n  - "apps/**"\n' }],
  ['pnpm', { 'package.json': { workspaces, packageManager: 'pnpm@9.1.0' }, 'yarn.lock': '' }],
] as const)('a workspace of %s gets a process for each app', async ([tool, files], { sandbox }) => {
  const { process, stdout } = await drafted(sandbox, { ...APPS, ...files });
  expect(process).toEqual({
    api: { command: `${tool} run dev`, cwd: 'apps/api' },
    web: { command: `${tool} run dev`, cwd: 'apps/web' },
  });
  expect(stdout).toContain(`Install ${tool}, which is not on your PATH.`);
});

test.for([
  ['turbo dev', ['api', 'web']],
  ['turbo watch build dev', ['api', 'web']],
  ['turbo run dev --parallel', ['api', 'web']],
  ['pnpm -r --parallel dev', ['api', 'web']],
  ['npm run dev --workspaces --if-present', ['api', 'web']],
  ['yarn workspaces foreach -Api run dev', ['api', 'web']],
  ["bun run --filter '*' dev", ['api', 'web']],
  ['nx run-many -t dev', ['api', 'web']],
  ['turbo dev --filter=web', ['dev']],
  ['nx run-many -t dev -p web', ['dev']],
  ['pnpm --filter web dev', ['dev']],
  ['prisma generate && turbo dev', ['dev']],
  ['concurrently "node proxy.js" "npm:web"', ['dev']],
  ['node scripts/dev.mjs', ['dev']],
  ['vitepress dev', ['api', 'dev', 'web']],
] as const)('with the top script %s, %j start', async ([dev, expected], { sandbox }) => {
  const scripts = { dev, web: 'npm run dev -w apps/web' };
  const { starting } = await drafted(sandbox, { ...APPS, 'package.json': { workspaces, scripts } });
  expect(starting).toEqual(expected);
});

test('the top script stays if no package has one to take its place', async ({ sandbox }) => {
  const { starting } = await drafted(sandbox, {
    'package.json': { workspaces, scripts: { dev: 'nx run-many -t serve' } },
    'apps/web/package.json': {},
  });
  expect(starting).toEqual(['dev']);
});

test('excluded packages, examples and test watchers do not start', async ({ sandbox }) => {
  const { process, starting } = await drafted(sandbox, {
    ...APPS,
    'pnpm-workspace.yaml': 'packages: [apps/*, examples/*, packages/*, "!apps/api"]',
    'examples/basic/package.json': { scripts: { dev: 'vite' } },
    'packages/core/package.json': { scripts: { 'test:watch': 'vitest' } },
  });
  expect(Object.keys(process)).toEqual(['web', 'basic']);
  expect(starting).toEqual(['web']);
});

test('libraries are built before the app that imports them, in a real run', async ({ sandbox }) => {
  const library = (name: string, scripts: object, dependencies = {}) => ({
    [`packages/${name}/package.json`]: { name, main: 'dist/index.js', scripts, dependencies },
    [`packages/${name}/src/index.js`]: '',
  });
  const { job, stdout } = await drafted(sandbox, {
    'package.json': { workspaces },
    ...library('core', { build: 'sleep 0.5; echo core > out', start: 'echo never' }),
    ...library('ui', { build: 'cat ../core/out > out', watch: 'echo watching' }, { core: '*' }),
    'apps/web/package.json': {
      scripts: { dev: 'cat ../../packages/ui/out' },
      dependencies: { ui: '*' },
    },
  });
  expect(stdout).toContain('Run "npm install" to install the dependencies.');
  expect(job['core:build'].watch.patterns).toEqual(['packages/core/src/**']);
  expect(job['ui:build'].watch).toBeUndefined();
  expect((await sandbox.runToEnd()).code).toBe(0);
  expect(await sandbox.output('web')).toContain('core');
  expect(await sandbox.output('ui')).toContain('watching');
  expect(await sandbox.output()).not.toContain('never');
});

test('libraries that import each other give no cycle of jobs', async ({ sandbox }) => {
  const library = (name: string, other: string) => ({
    name,
    exports: { '.': './dist/index.js' },
    scripts: { build: 'tsc', dev: 'tsc -w' },
    dependencies: { [other]: '*' },
  });
  const { starting } = await drafted(sandbox, {
    'package.json': { workspaces },
    'packages/a/package.json': library('a', 'b'),
    'packages/b/package.json': library('b', 'a'),
  });
  expect(starting).toEqual(['a', 'b']);
});

test('names are made valid and told apart, and odd text stays text', async ({ sandbox }) => {
  const scripts = { dev: 'pwd' };
  const odd = 'apps/${x} "%{if}" $(touch ran)';
  const { starting } = await drafted(sandbox, {
    'package.json': { workspaces },
    'apps/web/package.json': { name: '@a/web', scripts },
    'packages/web/package.json': { name: '@b/web', scripts },
    'apps/long/package.json': { name: 'x'.repeat(99), scripts },
    [`${odd}/package.json`]: { name: '-my app\n}', scripts },
  });
  expect(starting).toEqual(['apps:web', 'my-app', 'packages:web', 'x'.repeat(60)]);
  await sandbox.runToEnd(['--only', 'my-app']);
  expect(await sandbox.output('my-app')).toContain(sandbox.path(odd));
});

test('ports are moved apart, and one that is written in a script is not', async ({ sandbox }) => {
  const app = (name: string, dev: string) => ({
    [`apps/${name}/package.json`]: { scripts: { dev } },
  });
  const { process, starting } = await drafted(sandbox, {
    'package.json': { workspaces },
    ...app('a', 'next dev'),
    ...app('b', 'node --watch server.js'),
    'apps/b/server.js': 'listen(process.env.PORT ?? 3000)',
    ...app('c', 'next dev --port 3001'),
    ...app('d', 'vite --port=3001'),
  });
  expect([process.a.port, process.b.port, process.c.port]).toEqual([undefined, 3002, undefined]);
  expect(starting).toEqual(['a', 'b', 'c']);
  expect(sandbox.read('jaffle.hcl')).toContain('# "c" has port 3001 too.');
});

test("in one package of a workspace, it uses the workspace's tool and modules", async ({
  sandbox,
}) => {
  lay(sandbox, {
    'pnpm-workspace.yaml': 'packages: [apps/*]',
    'node_modules/.modules.yaml': '',
    'apps/web/package.json': { scripts: { dev: 'vite' }, dependencies: { vite: '*' } },
  });
  const { stdout } = await sandbox.run(['init', '-C', 'apps/web']);
  expect(stdout).toContain('dev  pnpm run dev');
  expect(stdout).not.toContain('install the dependencies');
});
