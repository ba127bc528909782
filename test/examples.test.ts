import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { test } from './support/fixtures.ts';
import { ROOT } from './support/sandbox.ts';

test('the shop takes orders, trims them, hides its polling and shows a stack trace', async ({
  sandbox,
}) => {
  cpSync(join(ROOT, 'examples/shop'), sandbox.directory, {
    recursive: true,
    filter: (path) => !path.includes('.jaffle'),
  });
  const server = await sandbox.start();
  await server.printed('at discount');
  await server.printed('shipping');
  const { stdout } = await server.stop();

  expect(stdout).toMatch(/api {2}I {2}POST \/orders 201 \d+ms/);
  expect(stdout).toMatch(/shipping \{"id": 1001, "city": "\w+", "total": [\d.]+\}\n/);
  expect(stdout).toContain('✓ ordered #1001');
  expect(stdout).not.toContain('/health');
  expect((await sandbox.output('--raw')).join('\n')).toContain('"path":"/health"');
});

test('the monorepo runs its modules in order, and a personal file changes them', async ({
  sandbox,
}) => {
  cpSync(join(ROOT, 'examples/monorepo'), sandbox.directory, { recursive: true });
  const server = await sandbox.start(['--var', 'interval=1']);
  await server.printed('jaffle iron costs 33.00 EUR');
  const names = async () => (await server.state()).sources.map(({ name }) => name);
  expect(await names()).toEqual([
    'catalog.server',
    'pricing.worker.america',
    'pricing.worker.europe',
  ]);

  sandbox.write({ 'jaffle.local.hcl': sandbox.read('jaffle.local.example.hcl') });
  await server.printed('jaffle iron costs 39.00 JPY');
  await expect.poll(names).toEqual(['catalog.server', 'pricing.worker.asia']);
  expect(await sandbox.output('catalog')).not.toContain('GET / 200');

  expect((await sandbox.run(['down', 'pricing'])).code).toBe(0);
  expect((await server.source('pricing.worker.asia')).state).toBe('stopped');
});
