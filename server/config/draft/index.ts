// This folder writes a first config for a project that has none. Start with `draftConfig`, here:
// `search.ts` asks each of `kinds/` about the project's folders, `reconcile.ts` fits their findings
// together, and `print.ts` writes them as HCL. `kind.ts` defines a finding. `describe.ts` and
// `save.ts` show the draft to the user and store it.
import { isError, type Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import { ConfigError } from '../config-error.ts';
import { Dotenv } from '../inputs/dotenv.ts';
import { ProjectFiles } from '../inputs/files.ts';
import { Folder } from './folder.ts';
import type { Finding } from './kind.ts';
import { printConfig } from './print.ts';
import { reconcile } from './reconcile.ts';
import { findProjects } from './search.ts';

export interface Draft {
  /** The text of the config, which is only an example if nothing was found. */
  text: string;
  findings: Finding[];
  warnings: Diagnostic[];
}

/**
 * Drafts a config, without writing anything or running any of the project's code. Throws a
 * `ConfigError` for a broken file.
 */
export function draftConfig(directory: string, environment: NodeJS.ProcessEnv): Draft {
  const diagnostics: Diagnostic[] = [];
  // The faults of an env file are reported when the config is loaded.
  const { PORT } = new Dotenv(new ProjectFiles(directory), environment, []).environment;
  const sharedPort = Number(PORT) || undefined;
  const findings = findProjects(new Folder({ directory, environment, sharedPort, diagnostics }));
  if (diagnostics.some(isError)) throw new ConfigError(diagnostics, []);
  reconcile(findings);
  return { text: printConfig(findings), findings, warnings: diagnostics };
}
