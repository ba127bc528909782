// What `jaffle` does in a folder that has no config, but looks like a project.
import { attempt } from '../../../shared/hcl/diagnostic.ts';
import { describeFindings, startingSources } from '../../config/draft/describe.ts';
import { draftConfig } from '../../config/draft/index.ts';
import { saveDraft } from '../../config/draft/save.ts';
import { ConfigError } from '../../config/config-error.ts';
import { describeMissingConfig, projectAbove, ProjectFiles } from '../../config/inputs/files.ts';
import { FOREMAN_FILE, parseForemanFile } from '../../config/inputs/foreman.ts';
import { tell } from '../../terminal/output.ts';
import { showWarnings } from '../load-config.ts';
import { canAsk, confirm } from './question.ts';

/**
 * Shows what a first config would run, and writes it if the user agrees. With nothing to offer it
 * returns as well, and loading the config then says that there is none.
 */
export function offerConfig(isAccepted: boolean): void {
  const directory = process.cwd();
  // Below a project, this is more likely the wrong folder than a new project.
  if (projectAbove(directory) || foremanNamesProcfile(directory)) return;
  const { text, findings, warnings } = draftConfig(directory, process.env);
  if (startingSources(findings).length === 0) return;

  tell(`${describeMissingConfig(directory)}.\n`);
  showWarnings(warnings);
  tell(describeFindings(findings));
  if (!isAccepted && !(canAsk() && confirm('Write this to jaffle.hcl, and run it?')))
    throw new ConfigError(
      'Run "jaffle init" to write this config, or "jaffle -y" to run it too.',
      [],
    );
  tell(`${saveDraft(directory, text)}\n`);
}

/** Whether `.foreman` names a Procfile, which then runs without a config whatever it is called. */
function foremanNamesProcfile(directory: string): boolean {
  const files = new ProjectFiles(directory);
  return Boolean(attempt([], () => parseForemanFile(files.read(FOREMAN_FILE), []).procfile));
}
