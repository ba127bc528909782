import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import { addressesUsing, AutoPorts, isPortFree } from '../../../server/process/ports.ts';
import { test } from '../../support/fixtures.ts';
import { freePort } from '../../support/sandbox.ts';
import { pretending } from '../../support/systems.ts';

test('automatic ports differ, stay the same, and are none that the system gives out', () => {
  const auto = new AutoPorts();
  const all = () => Array.from({ length: 1000 }, (_, source) => auto.for(String(source)));
  const ports = all();
  expect(new Set(ports).size).toBe(1000);
  expect(all()).toEqual(ports);
  expect(Math.max(...ports)).toBeLessThan(32_768);
});

async function occupy(address: string) {
  const port = await freePort();
  const server = createServer().listen(port, address);
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return port;
}

// On macOS only a bind to the very same address fails, so that is the one that has to be tried.
test.for(['127.0.0.1', '0.0.0.0'])(
  'a port is not free while a server on %s has it',
  async (address) => {
    const port = await occupy(address);
    expect(isPortFree(port)).toBe(false);
    expect(addressesUsing(port)).toContain(address);
    expect(addressesUsing(port)).not.toContain('::1');
  },
);

test('where listeners may overlap, the dashboard refuses a port that it could bind', async ({
  sandbox,
}) => {
  const port = await occupy('127.0.0.2');
  const start = ['start', '--port', String(port), '--exit-when-done', '-c', 'true'];
  expect(await sandbox.run(start, { env: pretending('darwin') })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`Port ${port} is already in use`),
  });
  expect((await sandbox.run(start)).code).toBe(0);
});
