import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { expect } from 'playwright/test';
import packageJson from '../package.json' with { type: 'json' };
import { log, logsFrom, receiverOf } from '../test/support/otlp.ts';
import { WITH_PYTHON } from '../test/support/python.ts';
import { ROOT, Sandbox } from '../test/support/sandbox.ts';
import { test } from './fixtures.ts';

const CONFIG = String.raw`
  process "terminal" {
    command = "test -t 1 && echo on a terminal"
    tty     = true
  }
  process "plain" {
    command = ["echo", "order: {\"items\": [2, 3]}"]
    logger {
      replace_regex = [{ from = "(?m)^order: (.*)", to = "total ${'$'}{jqf('.items | add', '\\1')}" }]
    }
  }
  telemetry {}
  kernel "py" {}
  app "hello" {
    class = "jaffle.app.base.BaseJaffleApp"
    start = "hello.log.info('in a ' + 'kernel')"
  }`;

const npm = (cwd: string, ...args: string[]) =>
  execFileSync('npm', [...args, '--loglevel=error'], { cwd, encoding: 'utf8' });

let packed: Sandbox;
let tarball: string;

test.describe.configure({ mode: 'serial', timeout: 300_000 });

// From a copy, because packing builds, and other tests are running the build.
test.beforeAll(() => {
  packed = new Sandbox();
  const isSource = (path: string) => !/\/(?:node_modules|dist|\.git|test-results)$/.test(path);
  cpSync(ROOT, packed.directory, { recursive: true, filter: isSource });
  symlinkSync(join(ROOT, 'node_modules'), packed.path('node_modules'));
  npm(packed.directory, 'pack');
  tarball = packed.path(`${packageJson.name}-${packageJson.version}.tgz`);
});

test.afterAll(() => packed.dispose());

function install(sandbox: Sandbox, ...flags: string[]) {
  const { allowScripts } = packageJson;
  sandbox.write({ 'package.json': JSON.stringify({ allowScripts }) }).config(CONFIG);
  npm(sandbox.directory, 'install', '--prefer-offline', '--no-audit', ...flags, tarball);
  sandbox.bin = sandbox.path('node_modules/.bin/jaffle');
  return sandbox.start([], WITH_PYTHON);
}

test('the package holds only what runs', () => {
  const names = execFileSync('tar', ['-tzf', tarball], { encoding: 'utf8' }).trim().split('\n');
  const needed =
    /^package\/(?:package\.json|README\.md|LICENSE|dist\/(?:\w+\/(?:worker-)?licenses\.md|server\/[\w-]+\.js|python\/.*(?:\.py|py\.typed)|web\/.*\.(?:html|js|css|svg|woff2|wasm)))$/;
  expect(names.filter((name) => !needed.test(name))).toEqual([]);
});

test('installed, it runs a terminal, a jq rule, a kernel, the receiver and MCP, and serves the dashboard', async ({
  page,
  sandbox,
}) => {
  const server = await install(sandbox);
  await page.goto(server.link);
  await (await receiverOf(server)).post('logs', logsFrom('till', log('over OTLP')));
  for (const text of ['on a terminal', 'total 5', 'in a kernel', 'over OTLP']) {
    await server.printed(text);
    await expect(page.getByRole('log')).toContainText(text);
  }
  const agent = new Client({ name: 'test', version: '1' });
  const command = { command: sandbox.bin, args: ['mcp'], env: sandbox.environment() };
  await agent.connect(new StdioClientTransport({ ...command, cwd: sandbox.directory }));
  expect(JSON.stringify(await agent.callTool({ name: 'logs', arguments: {} }))).toContain(
    'total 5',
  );
  await agent.close();
  expect(execFileSync(sandbox.bin, ['--version'], { encoding: 'utf8' })).toBe(
    `${packageJson.version}\n`,
  );
});

test('without its optional packages, it runs all else and says what is missing', async ({
  page,
  sandbox,
}) => {
  const server = await install(sandbox, '--omit=optional');
  expect((await server.reaches('terminal', 'failed')).detail).toContain('npm install node-pty');
  expect((await server.reaches('py', 'failed')).detail).toContain('npm install zeromq');
  await server.printed('total 5');
  await page.goto(server.link);
  await expect(page.getByRole('log')).toContainText('total 5');
});
