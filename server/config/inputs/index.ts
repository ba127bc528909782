// This folder decides which files make up a project, and reads them without evaluating anything.
// Start with `readInputs`, here. `files.ts` reads the files and notes each path, so that a change
// can reload the config. `procfile.ts` and `foreman.ts` turn a Procfile into a config's body, and
// `dotenv.ts` and `env-file.ts` supply the environment.
import type { Expression } from '../../../shared/hcl/ast.ts';
import { attempt, type Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import { nameCommands } from './command-names.ts';
import { Dotenv, dotenvIn } from './dotenv.ts';
import type { ProjectFiles } from './files.ts';
import { FOREMAN_FILE, parseForemanFile, type Foreman } from './foreman.ts';
import { bodyOf, isProcfile } from './procfile.ts';

export interface InputOptions {
  environment: NodeJS.ProcessEnv;
  /** The config files that the command line names, or empty for the default file. */
  files: string[];
  /** The commands from `-c`. When they are given, the only files read are those named. */
  commands?: string[];
  /** A folder with no config is taken to have an empty one. */
  isOptional?: boolean;
  /** From `--env`, `-f`, `-p` and `-m`. */
  flags?: Foreman;
}

export function readInputs(
  { files: listed, commands, isOptional, flags = {}, environment: caller }: InputOptions,
  files: ProjectFiles,
  diagnostics: Diagnostic[],
): { names: string[]; bodies: Expression[]; dotenv: Dotenv } {
  const foreman = { ...(!commands && foremanFile(listed, flags, files, diagnostics)), ...flags };
  const procfile = flags.procfile ?? (listed.length === 0 ? foreman.procfile : undefined);
  const named = procfile ? [procfile, ...listed] : listed;
  const hasNoFiles = named.length === 0 && (commands || (isOptional && !files.defaultFile()));
  const names = hasNoFiles ? [] : (attempt(diagnostics, () => files.choose(named)) ?? []);
  const configs = names.filter((name) => name !== foreman.procfile && !isProcfile(name));
  if (configs.length === names.length && (flags.firstPort ?? flags.formation) !== undefined)
    diagnostics.push({
      severity: 'error',
      title: '-p and -m apply to a Procfile, and this project does not run one',
      remedy: 'In a config, set "port" or "count". The dashboard\'s port is --port.',
    });

  const rules = hasNoFiles ? files.localRules() : [];
  const written = [...configs.flatMap((name) => files.parse(name, {}) ?? []), ...rules];
  const dotenv = new Dotenv(files, caller, diagnostics, {
    named: flags.env ?? attempt(diagnostics, () => dotenvIn(written)) ?? foreman.env,
    isLenient: Boolean(hasNoFiles),
  });
  const bodies = names.flatMap((name) => files.parse(name, dotenv.environment, foreman) ?? []);
  if (commands) bodies.push(bodyOf(nameCommands(commands)));
  return { names, bodies: [...bodies, ...rules], dotenv };
}

/** Reads the settings in `.foreman`, which count only for a project that runs a Procfile. */
function foremanFile(
  listed: string[],
  flags: Foreman,
  files: ProjectFiles,
  diagnostics: Diagnostic[],
): Foreman {
  const names = listed.length > 0 ? listed : [files.defaultFile() ?? 'Procfile'];
  if (!(flags.procfile || names.some(isProcfile)) || !files.has(FOREMAN_FILE)) return {};
  return attempt(diagnostics, () => parseForemanFile(files.read(FOREMAN_FILE), diagnostics)) ?? {};
}
