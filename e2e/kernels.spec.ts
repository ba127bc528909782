import { expect, type Page } from 'playwright/test';
import { WITH_PYTHON } from '../test/support/python.ts';
import type { Sandbox } from '../test/support/sandbox.ts';
import { messages, test } from './fixtures.ts';

async function openConsole(page: Page, sandbox: Sandbox) {
  const server = await sandbox.example('auto-pytest').start([], WITH_PYTHON);
  await server.reaches('pytest', 'ready');
  await page.goto(server.link);
  await page.getByRole('button', { name: 'Console of py', exact: true }).click();
  const output = page.getByRole('region', { name: 'Output' });
  return { server, output, python: page.getByLabel('Input of py') };
}

test("the owner uses a kernel's console, runs a test by name, and restarts the kernel", async ({
  page,
  sandbox,
}) => {
  const { server, output, python } = await openConsole(page, sandbox);
  await python.fill('pytest.auto_test_m');
  await python.press('Tab');
  await expect(python).toHaveValue('pytest.auto_test_map');
  await python.press('Enter');
  await expect(output).toContainText("{'kitchen/**/*.py': 'tests/{}/test_{}.py'}");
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

test('code entered while other code runs waits its turn, and an interrupt hands it back', async ({
  page,
  sandbox,
}) => {
  const { output, python } = await openConsole(page, sandbox);
  const enter = async (code: string) => {
    await python.fill(code);
    await python.press('Enter');
  };
  /** Runs code that does not end until the file exists. */
  const holdUntil = async (file: string) => {
    const path = JSON.stringify(sandbox.path(file));
    await enter(
      `import os, time\nprint("held by", "${file}", flush=True)\nwhile not os.path.exists(${path}): time.sleep(0.05)\n\n`,
    );
    await expect(output).toContainText(`held by ${file}`);
  };

  await holdUntil('first');
  await enter('total = 6 * 7');
  await enter('print("total is", total)');
  await expect(output.getByText('waiting', { exact: true })).toHaveCount(2);
  sandbox.write({ first: '' });
  await expect(output).toContainText('total is 42');
  await expect(output).not.toContainText('waiting');

  await holdUntil('second');
  await enter('total = 0');
  await page.getByRole('button', { name: 'Interrupt' }).click();
  await expect(output).toContainText('KeyboardInterrupt');
  await expect(python).toHaveValue('total = 0');
  await enter('print("still", total)');
  await expect(output).toContainText('still 42');

  // A waiting line becomes the body of the unfinished statement before it.
  await holdUntil('third');
  await enter('if total:');
  await enter('print(total)');
  sandbox.write({ third: '' });
  await expect(python).toHaveValue('if total:\n    print(total)');
});
