import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { AutoPorts, isPortFree } from '../../../server/process/ports.ts';

test('automatic ports differ, stay the same, and are none that the system gives out', () => {
  const auto = new AutoPorts();
  const all = () => Array.from({ length: 1000 }, (_, source) => auto.for(String(source)));
  const ports = all();
  expect(new Set(ports).size).toBe(1000);
  expect(all()).toEqual(ports);
  expect(Math.max(...ports)).toBeLessThan(32_768);
});

test('a port is not free while a server on loopback has it', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  expect(isPortFree(server.address().port)).toBe(false);
  server.close();
});
