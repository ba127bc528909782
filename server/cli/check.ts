import { statSync } from 'node:fs';
import { warn, writeOut } from '../terminal/output.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

export async function run(files: string[], options: ConfigOptions): Promise<number> {
  const loaded = await loadConfig(files, options);
  const { sources } = loaded.project;
  // Not an error: something that runs earlier may create it.
  for (const { name, launch } of sources) {
    if (
      !('cwd' in launch) ||
      'connection' in launch ||
      statSync(launch.cwd, { throwIfNoEntry: false })?.isDirectory()
    )
      continue;
    warn(`There is no folder ${launch.cwd} for "${name}" to run in. Create it, or correct "cwd".`);
  }
  const count = sources.length === 1 ? '1 source' : `${sources.length} sources`;
  await writeOut(`${loaded.files.join(' + ')}: valid, with ${count}\n`);
  return 0;
}
