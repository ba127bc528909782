import type { Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { formatDiagnostic } from '../../shared/hcl/format-diagnostic.ts';
import { loadProject, type Loaded } from '../config/load.ts';
import type { LoadOptions } from '../config/open.ts';
import { tell } from '../terminal/output.ts';
import type { ConfigOptions } from './options.ts';

type Options = ConfigOptions & Pick<LoadOptions, 'commands' | 'autoPorts'>;

export function loadOptions(
  files: string[],
  { var: assignments = [], commands, autoPorts }: Options,
): LoadOptions {
  return {
    directory: process.cwd(),
    environment: process.env,
    files,
    assignments,
    commands,
    autoPorts,
  };
}

export function showWarnings(warnings: Diagnostic[]): void {
  for (const warning of warnings) tell(`${formatDiagnostic(warning)}\n`);
}

/** Loads the config that a command line asks for, and shows its warnings. */
export async function loadConfig(files: string[], options: Options): Promise<Loaded> {
  const loaded = await loadProject(loadOptions(files, options));
  showWarnings(loaded.warnings);
  return loaded;
}
