import { suggest } from '../../shared/hcl/diagnostic.ts';
import { formatDiagnostic } from '../../shared/hcl/format-diagnostic.ts';
import { loadProject, type Loaded } from '../config/load.ts';
import { tell } from '../terminal/output.ts';
import { UserError } from '../user-error.ts';
import type { ConfigOptions } from './options.ts';

/** Loads the config that a command line asks for, and shows its warnings. */
export async function loadConfig(files: string[], options: ConfigOptions): Promise<Loaded> {
  const loaded = await loadProject({
    directory: process.cwd(),
    environment: process.env,
    files,
    assignments: new Map(options.var),
  });
  for (const warning of loaded.warnings) tell(`${formatDiagnostic(warning)}\n`);
  return loaded;
}

export function checkSourceNames(wanted: string[], known: string[]): void {
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new UserError(`There is no source "${unknown}". ${suggest(unknown, new Set(known))}`, 2);
}
