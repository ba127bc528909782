import { fail, nearest } from '../../shared/hcl/diagnostic.ts';
import { anyValue, defineFunction, optional, text } from '../../shared/hcl/functions/definition.ts';
import { jqFunctions } from '../../shared/hcl/functions/jq.ts';
import { createLibrary } from '../../shared/hcl/functions/library.ts';
import { Namespace, type Scope } from '../../shared/hcl/scope.ts';
import type { Jq } from '../../shared/rules/jq/jq.ts';
import { variableIn } from './files.ts';
import { machineFunctions, type Machine } from './machine-functions.ts';
import type { Variables } from './variables.ts';

/** Jaffle makes each environment variable with such a name a name of its own: `${HOME}`. */
const ENVIRONMENT_NAME = /^[A-Z_][A-Z\d_]*$/;

/** What the expressions in a config can refer to. `blocks` has `process` and its kin. */
export function createScope(
  machine: Machine,
  variables: Variables,
  blocks: ReadonlyMap<string, Namespace>,
  jq: Jq | undefined,
): Scope {
  const fromEnvironment = (name: string): string =>
    variableIn(machine.environment, name) ??
    fail(
      `The environment variable ${name} is not set`,
      `Write $${name} to leave it to the shell, or \${env("${name}", "default")} for a default.`,
    );

  const namespaces = new Map([
    [
      'var',
      new Namespace(
        () => variables.declarations.keys(),
        (name) => variables.get(name),
      ),
    ],
    ['env', new Namespace(() => Object.keys(machine.environment), fromEnvironment)],
  ]);

  const variableFunction = defineFunction({
    names: ['var'],
    description: 'A variable, or the default if there is no such variable.',
    parameters: [text('name'), optional(anyValue('default'), undefined)],
    loadTimeOnly: true,
    run: (name, fallback) =>
      fallback === undefined || variables.declarations.has(name) ? variables.get(name) : fallback,
  });

  return {
    functions: createLibrary([
      ...machineFunctions(machine),
      ...jqFunctions((...args) => jq?.run(...args) ?? []),
      variableFunction,
    ]),
    resolve(name) {
      if (ENVIRONMENT_NAME.test(name)) return fromEnvironment(name);
      const found = namespaces.get(name) ?? blocks.get(name);
      if (found) return found;
      if (name === 'self')
        fail(
          'There is no "self" here',
          'It stands for the enclosing process or job, outside its own port.',
        );
      const near = variables.declarations.has(name)
        ? `var.${name}`
        : nearest(name, [...namespaces.keys(), ...blocks.keys()]);
      const quote = `Text needs quotes: "${name}". For the shell's own variable, write $${name}.`;
      fail(`There is nothing named "${name}"`, near ? `Did you mean "${near}"?` : quote);
    },
  };
}
