import { NO_RULES } from '../../shared/rules/rule-set.ts';
import { ConfigError } from '../config/config-error.ts';
import { ProjectFiles } from '../config/files.ts';
import type { Project } from '../config/project.ts';
import type { RuntimeFolder } from '../runtime/runtime-folder.ts';
import { tell, warn } from '../terminal/output.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';

type Known = Pick<Project, 'rules' | 'sources'>;

export const NOTHING_KNOWN: Known = { rules: NO_RULES, sources: [] };

/** With no server to ask, the rules and sources are those of the files that it last ran, as they are now. */
export async function lastProject(folder: RuntimeFolder, options: ConfigOptions): Promise<Known> {
  const { files = [], flags } = folder.memory.recall();
  const commands =
    files.length === 0 && !flags?.procfile && !new ProjectFiles('.').defaultFile() ? [] : undefined;
  try {
    return (await loadConfig(files, { ...flags, ...options, commands })).project;
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    tell(`${error.message}\n`);
    warn('The config does not load, so these lines are shown without its rules.');
    return NOTHING_KNOWN;
  }
}
