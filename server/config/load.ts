import type { Expression } from '../../shared/hcl/ast.ts';
import { attempt, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { jqCallsIn } from '../../shared/hcl/functions/jq.ts';
import type { Scope } from '../../shared/hcl/scope.ts';
import { toJson } from '../../shared/hcl/values.ts';
import { engines } from '../engines.ts';
import { ConfigError } from './config-error.ts';
import { chooseFiles, parseFiles } from './files.ts';
import type { Machine } from './machine-functions.ts';
import { buildProject, type Project } from './project.ts';
import { CONFIG_FIELDS } from './schema.ts';
import { createScope } from './scope.ts';
import { decodeFields } from './shapes/block.ts';
import { layersByKey, Named } from './shapes/collections.ts';
import type { Context, Shape } from './shapes/shape.ts';
import { variableBlocks, Variables } from './variables.ts';

export interface LoadOptions extends Machine {
  /** Empty for the default file. */
  files: string[];
  /** Variables set on the command line. */
  assignments: ReadonlyMap<string, string>;
}

export interface Loaded {
  project: Project;
  files: string[];
  /** The merged, evaluated config; `JSON.stringify` gives its JSON form. */
  evaluated: object;
  warnings: Diagnostic[];
}

/** Reads, merges and checks a project's files. Throws a `ConfigError` with all that is wrong. */
export async function loadProject(options: LoadOptions): Promise<Loaded> {
  const { directory } = options;
  const diagnostics: Diagnostic[] = [];
  const files = attempt(diagnostics, () => chooseFiles(directory, options.files)) ?? [];
  const bodies = parseFiles(directory, files, diagnostics);
  if (diagnostics.length > 0) throw new ConfigError(diagnostics);

  const jq = bodies.some((body) => jqCallsIn(body).length > 0) ? await engines.jq() : undefined;
  const variables = new Variables((): Scope => scope, options.environment, options.assignments);
  const scope = createScope(options, variables, jq);
  const context: Context = { scope, diagnostics, regex: await engines.regex(), jq };

  const result = attempt(diagnostics, () => decode(bodies, variables, options, context));
  if (!result || diagnostics.some(({ severity }) => severity === 'error')) {
    throw new ConfigError(inSourceOrder(diagnostics, files));
  }
  return { ...result, files, warnings: diagnostics };
}

function decode(
  bodies: Expression[],
  variables: Variables,
  options: LoadOptions,
  context: Context,
): Pick<Loaded, 'project' | 'evaluated'> {
  const { diagnostics } = context;
  const blocks = layersByKey(bodies, context);
  const declared = blocks.get('variable');
  if (declared) variables.declarations = variableBlocks.decode(declared, context) ?? new Map();

  const names = new Set([...variables.declarations.keys(), ...options.assignments.keys()]);
  const values = [...names].map((name) => {
    const value = attempt(diagnostics, () => variables.get(name));
    return [name, { default: toJson(value ?? null) }] as const;
  });
  const variable: Shape<object> = { repeats: true, decode: () => new Named(values) };

  const config = decodeFields('a config', { variable, ...CONFIG_FIELDS }, blocks, context);
  return { project: buildProject(config, options, diagnostics), evaluated: config };
}

function inSourceOrder(diagnostics: Diagnostic[], files: string[]): Diagnostic[] {
  const place = ({ range }: Diagnostic): number => (range ? files.indexOf(range.file.name) : -1);
  return diagnostics.toSorted(
    (a, b) => place(a) - place(b) || (a.range?.start ?? 0) - (b.range?.start ?? 0),
  );
}
