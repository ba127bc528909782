import { chmodSync } from 'node:fs';
import { evaluated } from './fixtures.ts';
import type { Sandbox } from './sandbox.ts';

type Files = Record<string, string | Buffer | object>;

/** Writes files, of which an object becomes JSON, and one that starts with `#!` a program. */
export function lay(sandbox: Sandbox, files: Files) {
  for (const [name, contents] of Object.entries(files)) {
    const isText = typeof contents === 'string' || Buffer.isBuffer(contents);
    sandbox.write({ [name]: isText ? contents : JSON.stringify(contents) });
    if (String(contents).startsWith('#!')) chmodSync(sandbox.path(name), 0o755);
  }
  return sandbox;
}

/**
 * Runs `jaffle init` on these files, and loads what it wrote. Its `PATH` has only the sandbox's
 * `.tools`, so the result does not depend on what this machine has installed.
 */
export async function drafted(sandbox: Sandbox, files: Files) {
  const env = { PATH: sandbox.path('.tools') };
  const { code, stdout, stderr } = await lay(sandbox, files).run(['init'], { env });
  if (code !== 0) throw new Error(`init failed:\n${stderr}`);
  const config = await evaluated(sandbox);
  const starting = Object.keys(config.process ?? {}).filter(
    (name) => config.process[name].autostart !== false,
  );
  return { ...config, starting: starting.sort(), stdout, stderr };
}

export const MANAGE_PY = 'from django.core.management import execute_from_command_line\n';
