import { NO_RULES } from '../../shared/rules/rule-set.ts';
import { ConfigError } from '../config/config-error.ts';
import { ProjectFiles } from '../config/inputs/files.ts';
import type { Project } from '../config/project.ts';
import type { HistoryReader } from '../feed/history/reader.ts';
import type { RuntimeFolder } from '../runtime/runtime-folder.ts';
import { tell, warn } from '../terminal/output.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

type Known = Pick<Project, 'rules' | 'sources'>;

export const NOTHING_KNOWN: Known = { rules: NO_RULES, sources: [] };

/**
 * Loads the project when there is no server to ask, from the config files that it last ran, as they
 * are now.
 */
export async function loadLastProject(
  folder: RuntimeFolder,
  options: ConfigOptions,
): Promise<Project> {
  const { files = [], flags } = folder.memory.recall();
  const commands =
    files.length === 0 && !flags?.procfile && !new ProjectFiles('.').defaultFile() ? [] : undefined;
  return (await loadConfig(files, { ...flags, ...options, commands })).project;
}

/** Like `loadLastProject`, but a broken config gives a warning and no rules instead of an error. */
export async function lastProject(folder: RuntimeFolder, options: ConfigOptions): Promise<Known> {
  try {
    return await loadLastProject(folder, options);
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    tell(`${error.message}\n`);
    warn('The config does not load, so these lines are shown without its rules.');
    return NOTHING_KNOWN;
  }
}

/** The number of the last line before the project was last started, or 0 if that is not known. */
export function lastRunStart(folder: RuntimeFolder, history: HistoryReader): number {
  const { runStart } = folder.memory.recall();
  return runStart && runStart.id === history.id ? runStart.seq : 0;
}
