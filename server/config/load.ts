import { attempt, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { jqCallsIn } from '../../shared/hcl/functions/jq.ts';
import { engines } from '../engines.ts';
import { AutoPorts } from '../process/ports.ts';
import { nameCommands } from './command-names.ts';
import { ConfigError } from './config-error.ts';
import { decodeConfig } from './decode.ts';
import { ProjectFiles } from './files.ts';
import type { Machine } from './machine-functions.ts';
import { bodyOf } from './procfile.ts';
import { buildProject, type Project } from './project.ts';

export interface LoadOptions extends Machine {
  /** Empty for the default file. */
  files: string[];
  /** From `-c`. When this is given, the only files read are those named. */
  commands?: string[];
  /** Variables set on the command line. */
  assignments: ReadonlyMap<string, string>;
  autoPorts?: AutoPorts;
}

export interface Loaded {
  project: Project;
  files: string[];
  /** The merged, evaluated config; `JSON.stringify` gives its JSON form. */
  evaluated: object;
  warnings: Diagnostic[];
  /** The paths that the result depends on, whether or not they exist. */
  consulted: string[];
}

/** Reads, merges and checks a project's files. Throws a `ConfigError` with all that is wrong. */
export async function loadProject(options: LoadOptions): Promise<Loaded> {
  const { directory, commands, assignments, autoPorts = new AutoPorts() } = options;
  const diagnostics: Diagnostic[] = [];
  const files = new ProjectFiles(directory, diagnostics);
  const onlyCommands = commands && options.files.length === 0;
  const names = onlyCommands ? [] : (attempt(diagnostics, () => files.choose(options.files)) ?? []);
  const failure = (): ConfigError =>
    new ConfigError(inSourceOrder(diagnostics, names), [...files.consulted]);

  const environment = files.environment(options.environment);
  const bodies = names.flatMap((name) => files.parse(name, environment) ?? []);
  if (commands) bodies.push(bodyOf(nameCommands(commands)));
  if (onlyCommands) bodies.push(...files.localRules());
  if (diagnostics.length > 0) throw failure();

  const jq = bodies.some((body) => jqCallsIn(body).length > 0) ? await engines.jq() : undefined;
  const setting = { directory, environment, files, diagnostics };
  const tools = { regex: await engines.regex(), jq, assignments, autoPorts };
  const { config, secrets = [] } =
    attempt(diagnostics, () => decodeConfig(bodies, setting, tools)) ?? {};
  const project = config && buildProject(config, secrets, setting);
  if (!project || diagnostics.some(({ severity }) => severity === 'error')) throw failure();

  return {
    project,
    files: names,
    evaluated: config,
    warnings: diagnostics,
    consulted: [...files.consulted],
  };
}

function inSourceOrder(diagnostics: Diagnostic[], files: string[]): Diagnostic[] {
  const order = [
    ...new Set([undefined, ...files, ...diagnostics.map(({ range }) => range?.file.name)]),
  ];
  const place = ({ range }: Diagnostic): number => order.indexOf(range?.file.name);
  return diagnostics.toSorted(
    (a, b) => place(a) - place(b) || (a.range?.start ?? 0) - (b.range?.start ?? 0),
  );
}
