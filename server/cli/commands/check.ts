import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { localFolderOf } from '../../config/specs/source-spec.ts';
import { warn, writeOut } from '../../terminal/output.ts';
import { describeUnmatched } from '../../watch/unmatched-patterns.ts';
import { loadConfig } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';

export async function run(files: string[], options: ConfigOptions): Promise<number> {
  const loaded = await loadConfig(files, options);
  const { sources } = loaded.project;
  // These are not errors: something that runs earlier may create what is missing.
  for (const source of sources) {
    const { name, watch } = source;
    const cwd = localFolderOf(source);
    if (cwd && !statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
      warn(`There is no folder ${cwd} for "${name}" to run in. Create it, or correct "cwd".`);
    for (const warning of watch
      ? await describeUnmatched(watch, resolve(options.runtimeDir), cwd)
      : [])
      warn(`In "${name}", ${warning}.`);
  }
  const count = sources.length === 1 ? '1 source' : `${sources.length} sources`;
  await writeOut(`${loaded.files.join(' + ')}: valid, with ${count}\n`);
  return 0;
}
