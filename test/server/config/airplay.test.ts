import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { test } from '../../support/fixtures.ts';
import type { Sandbox } from '../../support/sandbox.ts';

/** Takes port 5000 for the rest of the test. If something else has it, that serves as well. */
async function takePort(): Promise<void> {
  const server = createServer().listen(5000);
  onTestFinished(() => void server.close());
  await once(server, 'listening').catch(() => undefined);
}

/** The environment of a machine on which lsof finds `holder` at port 5000. */
function machine(sandbox: Sandbox, platform: string, holder: string): Record<string, string> {
  sandbox.write({
    Procfile: 'web: serve\nworker: work\n',
    'platform.cjs': `Object.defineProperty(process, 'platform', { value: '${platform}' });`,
    'bin/lsof': `#!/bin/sh\ncase "$*" in *"-c ${holder.slice(0, 9)} -iTCP:5000"*) echo 123;; *) exit 1;; esac\n`,
  });
  chmodSync(sandbox.path('bin/lsof'), 0o755);
  return {
    NODE_OPTIONS: `--require ${sandbox.path('platform.cjs')}`,
    PATH: `${sandbox.path('bin')}:${process.env.PATH}`,
  };
}

async function portsWith(sandbox: Sandbox, env: Record<string, string>) {
  const { stdout, stderr } = await sandbox.run(['config', '--json'], { env });
  const { web, worker } = JSON.parse(stdout).process;
  return { ports: [web.port, worker.port], stderr };
}

test("a Procfile's first process makes way for AirPlay, and says so", async ({ sandbox }) => {
  await takePort();
  const env = machine(sandbox, 'darwin', 'ControlCenter');
  expect(await portsWith(sandbox, env)).toEqual({
    ports: [5001, 5100],
    stderr: expect.stringContaining('warning: AirPlay has port 5000, so "web" gets 5001'),
  });
  await sandbox.run(['init'], { env });
  expect(sandbox.read('jaffle.hcl')).toMatch(/port += 5001/);
});

test.for([
  ['another program, such as our own process, has it', 'darwin', 'node', {}],
  ['PORT asks for it', 'darwin', 'ControlCenter', { PORT: '5000' }],
  ['this is not a Mac', 'linux', 'ControlCenter', {}],
] as const)('it keeps port 5000 if %s', async ([, platform, holder, extra], { sandbox }) => {
  await takePort();
  const env = { ...machine(sandbox, platform, holder), ...extra };
  expect(await portsWith(sandbox, env)).toEqual({ ports: [5000, 5100], stderr: '' });
});

test('it keeps port 5000 on a Mac where AirPlay is off', async ({ sandbox }) => {
  const env = machine(sandbox, 'darwin', 'nobody');
  expect(await portsWith(sandbox, env)).toEqual({ ports: [5000, 5100], stderr: '' });
});
