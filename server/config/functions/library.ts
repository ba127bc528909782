// This folder has the config functions that exist only at load time, because they need the machine
// or a Node package. The pure ones are in `shared/hcl`. Start here, where the families are listed;
// each is defined in a file beside this one. `commands.ts` runs the commands of `exec`.

import type { Budget } from '../../../shared/hcl/budget.ts';
import type { FunctionDefinition } from '../../../shared/hcl/functions/definition.ts';
import type { Families } from '../../../shared/hcl/functions/library.ts';
import type { Scope } from '../../../shared/hcl/scope.ts';
import type { ProjectFiles } from '../inputs/files.ts';
import { Disk, fileFunctions } from './files.ts';
import { formatFunctions } from './formats.ts';
import { hashFunctions } from './hashes.ts';
import { machineFunctions, type MachineSetting } from './machine.ts';
import { NETWORK_FUNCTIONS } from './network.ts';
import { templateFunctions } from './templates.ts';

interface Setting extends MachineSetting {
  files: ProjectFiles;
  budget: Budget;
  scope(): Scope;
  /** `var()`, which belongs to whoever has the variables. */
  variable: FunctionDefinition;
}

/** The functions that exist only where a config is loaded. No worker has them. */
export function loadTimeFunctions(setting: Setting): Families {
  const { timeout, budget, scope } = setting;
  const disk = new Disk(setting.directory, setting.files);
  const families: Families = {
    'The machine': [setting.variable, ...machineFunctions(setting)],
    'Files and templates': [
      ...fileFunctions(disk, timeout),
      ...templateFunctions(disk, scope, budget),
    ],
    'YAML, CSV and other encodings': formatFunctions(timeout),
    Hashes: hashFunctions(disk, timeout),
    Networks: NETWORK_FUNCTIONS,
  };
  return Object.fromEntries(
    Object.entries(families).map(([title, all]) => [
      title,
      all.map((each) => ({ ...each, loadTimeOnly: true })),
    ]),
  );
}
