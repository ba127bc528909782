import { existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { PYTHON, WITH_PYTHON } from '../../support/python.ts';

const MACOS_SOCKET_PATH_BYTES = 103;

const KERNELSPEC = JSON.stringify({
  argv: [PYTHON, '-m', 'ipykernel_launcher', '-f', '{connection_file}'],
});

test.for([
  ['the default kernel', '', 'tmp'],
  ['a named kernelspec', 'kernel_name = "mine"', 'tmp'],
  ['a TMPDIR with spaces', '', 'my temp'],
  ['a TMPDIR that is too long in bytes but not in letters', '', '語'.repeat(25)],
  ['a TMPDIR that is too long for any socket', '', 'x'.repeat(120)],
] as const)(
  'with %s, the sockets are private, fit macOS, and are removed',
  async ([, setting, temporary], { sandbox }) => {
    mkdirSync(sandbox.path(temporary));
    const env = { TMPDIR: sandbox.path(temporary), JUPYTER_PATH: sandbox.path('data') };
    const server = await sandbox
      .write({ 'data/kernels/mine/kernel.json': KERNELSPEC })
      .config(`kernel "py" { ${setting} }`)
      .start([], { env: { ...WITH_PYTHON.env, ...env } });
    const input = 'get_ipython().kernel.parent.transport';
    expect((await sandbox.run(['console'], { input })).stdout).toBe("'ipc'\n");
    expect(await sandbox.output('py', '--raw')).toEqual([]);

    const folder = dirname(JSON.parse(sandbox.read('.jaffle/kernel-py.json')).ip);
    expect(statSync(folder).mode & 0o777).toBe(0o700);
    const sockets = readdirSync(folder).map((name) => join(folder, name));
    expect(sockets.filter((path) => statSync(path).isSocket())).toHaveLength(5);
    for (const path of sockets)
      expect(Buffer.byteLength(path)).toBeLessThanOrEqual(MACOS_SOCKET_PATH_BYTES);

    await server.stop();
    expect(existsSync(folder)).toBe(false);
  },
);
