import { formatDiagnostic } from '../../shared/hcl/format-diagnostic.ts';
import { loadProject, type Loaded, type LoadOptions } from '../config/load.ts';
import { tell } from '../terminal/output.ts';

import type { ConfigOptions } from './options.ts';

/** Loads the config that a command line asks for, and shows its warnings. */
export async function loadConfig(
  files: string[],
  options: ConfigOptions & Pick<LoadOptions, 'commands' | 'autoPorts'>,
): Promise<Loaded> {
  const loaded = await loadProject({
    directory: process.cwd(),
    environment: process.env,
    files,
    assignments: new Map(options.var),
    commands: options.commands,
    autoPorts: options.autoPorts,
  });
  for (const warning of loaded.warnings) tell(`${formatDiagnostic(warning)}\n`);
  return loaded;
}
