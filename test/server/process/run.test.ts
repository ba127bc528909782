import { describe, expect } from 'vitest';
import { isAlive, test } from '../../support/fixtures.ts';

describe.for([false, true])('with tty = %s', (tty) => {
  const script = (text: string) => ({
    'jaffle.hcl': `process "a" { command = "sh run.sh", tty = ${tty} }`,
    'run.sh': text,
  });

  test('a child has a terminal only if it asks, and can open /dev/stdout either way', async ({
    sandbox,
  }) => {
    await sandbox
      .write(
        script(
          '[ -t 1 ] && echo terminal > /dev/stdout || echo pipe > /dev/stdout; printf end > /dev/stderr',
        ),
      )
      .runToEnd();
    expect((await sandbox.output()).sort()).toEqual(['end', tty ? 'terminal' : 'pipe']);
  });

  test('a stopped process may finish its work, and its whole group goes', async ({ sandbox }) => {
    sandbox.write(
      script(
        'trap "sleep 0.3; echo goodbye; exit" TERM; sleep 600 & echo $! > child; echo up; wait',
      ),
    );
    const server = await sandbox.start();
    await server.printed('  up');
    expect((await server.stop()).stdout).toContain('goodbye');
    expect(isAlive(Number(sandbox.read('child')))).toBe(false);
  });
});

test('a list runs without a shell', async ({ sandbox }) => {
  await sandbox.config('process "a" { command = ["echo", "$HOME; `id`", 2] }').runToEnd();
  expect(await sandbox.output()).toEqual(['$HOME; `id` 2']);
});
