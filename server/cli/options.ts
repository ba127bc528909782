import { relative, resolve, sep } from 'node:path';

import type { Foreman } from '../config/inputs/foreman.ts';
import type { Assignment } from '../config/language/outside-values.ts';
import { RuntimeFolder } from '../runtime/runtime-folder.ts';

/** Where the command was run, before any `-C`. */
export const LAUNCH_DIRECTORY = process.cwd();

/** What every command takes. `-C` has been acted on before any of them runs. */
export interface CommonOptions {
  runtimeDir: string;
  disableColor?: boolean;
  debug?: boolean;
}

/** What the commands that read a config take. */
export interface ConfigOptions extends CommonOptions {
  /** From `--var`, `--var-file` and `--variables`. */
  var?: Assignment[];
  /** The env files to read, or false after `--no-env`. */
  env?: string[] | false;
  procfile?: string;
  firstPort?: number;
  formation?: string;
  tty?: boolean;
  telemetry?: boolean;
}

/** The flags that choose files and shape a Procfile, without those that were not given. */
export function inputFlags({
  env,
  procfile,
  firstPort,
  formation,
}: Partial<ConfigOptions>): Foreman {
  const flags = { env: env === false ? [] : env, procfile, firstPort, formation };
  return Object.fromEntries(Object.entries(flags).filter(([, value]) => value !== undefined));
}

/**
 * The runtime folder that the options name. If it is inside the project, its path is relative, so
 * that it stays right when the project's folder is renamed.
 */
export function runtimeFolder({ runtimeDir }: CommonOptions): RuntimeFolder {
  const within = relative('.', runtimeDir) || '.';
  return new RuntimeFolder(within.split(sep)[0] === '..' ? resolve(runtimeDir) : within);
}
