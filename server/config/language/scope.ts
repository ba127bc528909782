import { basename, dirname, resolve } from 'node:path';
import { expand } from '../../../shared/hcl/access.ts';
import {
  DiagnosticError,
  fail,
  nearest,
  suggest,
  type Diagnostic,
  type SourceRange,
} from '../../../shared/hcl/diagnostic.ts';
import {
  anyValue,
  define,
  optional,
  type FunctionDefinition,
} from '../../../shared/hcl/functions/definition.ts';
import {
  createLibrary,
  pureFunctions,
  type Families,
} from '../../../shared/hcl/functions/library.ts';
import { Namespace, type Scope } from '../../../shared/hcl/scope.ts';
import { convertRealValue } from '../../../shared/hcl/sensitive.ts';
import { toText, type Value } from '../../../shared/hcl/values.ts';
import { branchOf, checkoutOf } from '../../git.ts';
import { variableIn } from '../inputs/files.ts';
import { loadTimeFunctions } from '../functions/library.ts';
import type { Loading } from './loading.ts';

/** An environment variable whose name matches this can be used directly, as in `${HOME}`. */
const ENVIRONMENT_NAME = /^[A-Z_][A-Z\d_]*$/;

const OUT_OF_PLACE = new Map([
  ['self', 'It stands for the enclosing process or job.'],
  ['count', 'It exists in a block that sets count, outside that attribute.'],
  ['each', 'It exists in a block that sets for_each, outside that attribute.'],
  ['terraform', 'Jaffle has no workspaces. Declare a variable, and set it with --var.'],
]);

function failOnName(name: string, remedy: string): never {
  throw new DiagnosticError({
    severity: 'error',
    title: `There is nothing named "${name}"`,
    remedy,
    // The name may be a password without its quotes.
    safeWords: {
      title: 'There is nothing of this name',
      remedy: 'Text needs quotes, and a literal ${ in it is written $${.',
    },
    isUndefinedName: true,
  });
}

/** Makes a warning of each misspelt name that `try` or `can` would hide, once for each place. */
function warningOfTypos(diagnostics: Diagnostic[]): Scope['onExcused'] {
  const places = new Set<string>();
  return (error) => {
    const place = `${error.range?.start} ${error.range?.file.name}`;
    if (!error.isUndefinedName || error.isSensitive || places.has(place)) return;
    places.add(place);
    const title = `${error.title}, which try() or can() hides`;
    diagnostics.push({ ...error, severity: 'warning', title });
  };
}

/** What a module's own blocks add to its scope. */
export interface Definitions {
  /** The absolute path of the module's folder. */
  directory: string;
  /** `var`, `local`, `module`, `process` and its kin. */
  namespaces: Map<string, Namespace>;
  functions: FunctionDefinition[];
}

function variableFunction(variables: Namespace | undefined): FunctionDefinition {
  const parameters = [anyValue('name'), optional(anyValue('default'), undefined)] as const;
  const definition = define(
    'var',
    'A variable, or the default if there is no such variable.',
    parameters,
    (written, fallback) => {
      const name = convertRealValue(written, toText);
      const isDeclared = [...(variables?.keys() ?? [])].includes(name);
      return fallback === undefined || isDeclared ? expand(variables?.get(name) ?? null) : fallback;
    },
  );
  return { ...definition, sensitivity: 'own' };
}

/** All the built-in functions of a module. */
export function builtInFunctions(
  loading: Loading,
  { directory, namespaces }: Definitions,
  scope: () => Scope,
): Families {
  const { regex, jq, secrets, budget } = loading;
  return {
    ...pureFunctions(
      regex,
      (...args) => jq.run(...args),
      (secret) => {
        budget.spendOn(secret);
        secrets.add(secret);
      },
    ),
    ...loadTimeFunctions({
      ...loading,
      directory,
      scope,
      variable: variableFunction(namespaces.get('var')),
    }),
  };
}

/** The values under `git.`. Outside a checkout, the project's folder stands in for a worktree. */
function gitNamespace({ directory, files }: Loading): Namespace {
  const checkout = checkoutOf(directory);
  const values = new Map<string, () => Value>([
    ['worktree', () => basename(checkout?.top ?? directory)],
    ['is_linked', () => checkout?.isLinked ?? false],
    [
      'branch',
      () => {
        // A config that asks for the branch is loaded again when another is checked out.
        if (checkout) files.consult(checkout.head);
        return branchOf(checkout) ?? '';
      },
    ],
  ]);
  return new Namespace(
    () => values.keys(),
    (key) => values.get(key)?.() ?? fail(`git offers no "${key}"`, suggest(key, values.keys())),
  );
}

/** What the expressions in a module can refer to. */
export function createScope(loading: Loading, definitions: Definitions): Scope {
  const { environment, directory: cwd, firstFile, files, secrets, budget } = loading;
  const { directory, namespaces, functions } = definitions;
  const fromEnvironment = (name: string): string =>
    variableIn(environment, name) ??
    fail(
      `The environment variable ${name} is not set`,
      `Write $${name} to leave it to the shell, or \${env("${name}", "default")} for a default.`,
    );
  const root = dirname(firstFile);
  const fileOf = (range: SourceRange | undefined): string => {
    const path = resolve(cwd, range?.file.name ?? '');
    return files.consulted.has(path) ? path : firstFile;
  };
  const others = new Map<string, (range: SourceRange | undefined) => Value | Namespace>([
    ['env', () => new Namespace(() => Object.keys(environment), fromEnvironment)],
    ['filename', fileOf],
    ['git', () => gitNamespace(loading)],
    [
      'path',
      (range) =>
        new Map(
          Object.entries({
            cwd,
            root,
            module: directory === cwd ? root : directory,
            file: fileOf(range),
            dir: dirname(fileOf(range)),
          }),
        ),
    ],
  ]);

  const scope: Scope = {
    functions: createLibrary({
      ...builtInFunctions(loading, definitions, () => scope),
      own: functions,
    }),
    budget,
    onDerivedSecret: (value) => secrets.addDerived(value),
    onExcused: warningOfTypos(loading.diagnostics),
    resolve(name, range) {
      const found = namespaces.get(name) ?? others.get(name)?.(range);
      if (found !== undefined) return found;
      if (ENVIRONMENT_NAME.test(name)) return fromEnvironment(name);
      const place = OUT_OF_PLACE.get(name);
      if (place) fail(`There is no "${name}" here`, place);
      if (name.includes('-')) {
        failOnName(
          name,
          `To subtract, use spaces: ${name.replaceAll('-', ' - ')}. Text needs quotes: "${name}".`,
        );
      }
      const owner = ['var', 'local'].find((each) =>
        [...(namespaces.get(each)?.keys() ?? [])].includes(name),
      );
      const near = owner
        ? `${owner}.${name}`
        : nearest(name, [...namespaces.keys(), ...others.keys()]);
      const quote = `Text needs quotes: "${name}". For the shell's own variable, write $${name}.`;
      return failOnName(name, near ? `Did you mean "${near}"?` : quote);
    },
  };
  return scope;
}
