import { expect } from 'playwright/test';
import { WITH_PYTHON } from '../test/support/python.ts';
import { messages, test } from './fixtures.ts';

test("the owner uses a kernel's console, runs a test by name, and restarts the kernel", async ({
  page,
  sandbox,
}) => {
  const server = await sandbox.example('auto-pytest').start([], WITH_PYTHON);
  await server.reaches('pytest', 'ready');
  await page.goto(server.link);
  const output = page.getByRole('region', { name: 'Output' });

  await page.getByRole('button', { name: 'Console of py', exact: true }).click();
  const python = page.getByLabel('Input of py');
  await python.fill('pytest.auto_test_m');
  await python.press('Tab');
  await expect(python).toHaveValue('pytest.auto_test_map');
  await python.press('Enter');
  await expect(output).toContainText("{'kitchen/**/*.py': 'tests/{}/test_{}.py'}");
  // The result comes before the code has ended, and until then Enter does nothing.
  await expect(python).toHaveAttribute('placeholder', /^Enter runs/);
  await python.fill('print("<b>" + "busy", flush=True); __import__("time").sleep(600)');
  await python.press('Enter');
  await expect(output).toContainText('<b>busy');
  await page.getByRole('button', { name: 'Interrupt' }).click();
  await expect(output).toContainText('KeyboardInterrupt');

  await page.getByRole('button', { name: 'Restart py', exact: true }).click();
  await server.reaches('pytest', 'ready', ({ restarts }) => restarts === 1);
  await page.getByRole('button', { name: 'Console of pytest' }).click();
  await page.getByLabel('Input of pytest').fill('test_plain');
  await page.keyboard.press('Enter');
  await expect(output).toContainText('1 passed');
  await expect(messages(page, 'pytest').last()).toContainText('1 passed');
});
