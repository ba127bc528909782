import type { Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { formatDiagnostic } from '../../shared/hcl/format-diagnostic.ts';
import { loadProject, type Loaded } from '../config/load.ts';
import type { LoadOptions } from '../config/open.ts';
import { loadInChild, type Reloaded } from '../config/reload.ts';
import { AutoPorts } from '../process/ports.ts';
import { tell } from '../terminal/output.ts';
import { inputFlags, type ConfigOptions } from './options.ts';

type Options = ConfigOptions & Pick<LoadOptions, 'commands' | 'autoPorts' | 'isOptional'>;

export function loadOptions(files: string[], options: Options): LoadOptions {
  const { var: assignments = [], commands, autoPorts, tty, telemetry, isOptional } = options;
  const flags = inputFlags(options);
  return {
    directory: process.cwd(),
    environment: process.env,
    files,
    assignments,
    commands,
    autoPorts,
    tty,
    telemetry,
    isOptional,
    flags,
  };
}

/** What the last load has warned of. A reload does not say it again. */
let warned = new Set<string>();

export function showWarnings(warnings: Diagnostic[]): void {
  const keyOf = ({ title, range }: Diagnostic): string => `${range?.file.name} ${title}`;
  for (const warning of warnings)
    if (!warned.has(keyOf(warning))) tell(`${formatDiagnostic(warning)}\n`);
  warned = new Set(warnings.map(keyOf));
}

/** Loads the config that a command line asks for, and shows its warnings. */
export async function loadConfig(files: string[], options: Options): Promise<Loaded> {
  const loaded = await loadProject(loadOptions(files, options));
  showWarnings(loaded.warnings);
  return loaded;
}

/** The config of a project that is about to run, and may be edited while it does. */
export interface LiveConfig extends Reloaded {
  /** When its files were read. */
  loadedAt: number;
  /** Loads it again without holding up this process. Sources keep their `"auto"` ports. */
  reload(signal: AbortSignal): Promise<Reloaded>;
}

/**
 * Loads a config that can be reloaded. The first load is made in this process, which is quicker and
 * has nothing to hold up yet.
 */
export async function loadLiveConfig(
  files: string[],
  options: Omit<Options, 'autoPorts'>,
): Promise<LiveConfig> {
  const ports = new Map<string, number>();
  const loadedAt = Date.now();
  const loaded = await loadConfig(files, { ...options, autoPorts: new AutoPorts(ports) });
  const reload = async (signal: AbortSignal): Promise<Reloaded> => {
    const again = {
      ...loadOptions(files, options),
      // Only a plain object can be sent to another process.
      environment: { ...process.env },
      startedAt: performance.timeOrigin,
    };
    const reloaded = await loadInChild({ options: again, ports }, signal);
    showWarnings(reloaded.warnings);
    return reloaded;
  };
  return { ...loaded, loadedAt, reload };
}
