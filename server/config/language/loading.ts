import type { Budget } from '../../../shared/hcl/budget.ts';
import type { Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import type { RegexEngine } from '../../../shared/regex/engine.ts';
import type { JqCalls } from '../../../shared/rules/jq/jq.ts';
import type { AutoPorts } from '../../process/ports.ts';
import type { Dotenv } from '../inputs/dotenv.ts';
import type { ProjectFiles } from '../inputs/files.ts';
import type { MachineSetting } from '../functions/machine.ts';
import type { Secrets } from '../secrets/secrets.ts';
import type { LazyValues } from './lazy-values.ts';
import type { OutsideValues } from './outside-values.ts';

/** What all the modules of one load share. */
export interface Loading extends MachineSetting {
  /** The path of the first config file. */
  firstFile: string;
  files: ProjectFiles;
  dotenv: Dotenv;
  /** What a command that does not set `tty` gets. */
  tty: boolean;
  diagnostics: Diagnostic[];
  values: LazyValues;
  outside: OutsideValues;
  secrets: Secrets;
  budget: Budget;
  autoPorts: AutoPorts;
  regex: RegexEngine;
  jq: JqCalls;
  /** How many modules have been opened. */
  modules: number;
}
