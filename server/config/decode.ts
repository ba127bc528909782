import type { Expression } from '../../shared/hcl/ast.ts';
import { attempt } from '../../shared/hcl/diagnostic.ts';
import type { Namespace, Scope } from '../../shared/hcl/scope.ts';
import { toJson } from '../../shared/hcl/values.ts';
import type { AutoPorts } from '../process/ports.ts';
import { crossCheck, type Declared } from './cross-checks.ts';
import { LazyValues } from './lazy-values.ts';
import { SourceReferences } from './references.ts';
import { CONFIG_FIELDS, SOURCE_TYPES, type Config } from './schema.ts';
import { createScope } from './scope.ts';
import { decodeFields } from '../../shared/hcl/shapes/block.ts';
import { childrenOf, layersByKey, Named } from '../../shared/hcl/shapes/collections.ts';
import type { Context, Layers, Shape } from '../../shared/hcl/shapes/shape.ts';
import { secretsIn } from './secrets.ts';
import type { Setting } from './source-spec.ts';
import { variableBlocks, Variables } from './variables.ts';

interface Tools extends Pick<Context, 'regex' | 'jq'> {
  assignments: ReadonlyMap<string, string>;
  autoPorts: AutoPorts;
}

/** Merges and evaluates the bodies of a project's files, and notes what is wrong with them. */
export function decodeConfig(
  bodies: Expression[],
  setting: Setting,
  tools: Tools,
): { config: Config; secrets: string[] } {
  const { diagnostics, environment } = setting;
  const { regex, jq, assignments } = tools;
  const values = new LazyValues();
  const variables = new Variables((): Scope => context.scope, values, environment, assignments);
  const namespaces = new Map<string, Namespace>();
  const context: Context = {
    scope: createScope(setting, variables, namespaces, jq),
    diagnostics,
    regex,
    jq,
  };

  const blocks = layersByKey(bodies, context);
  const references = new SourceReferences(values, tools.autoPorts);
  for (const type of SOURCE_TYPES)
    namespaces.set(type, references.ofType(type, blocks.get(type), context));

  const declarations = blocks.get('variable');
  if (declarations)
    variables.declarations = variableBlocks.decode(declarations, context) ?? new Map();
  const sensitive = [...variables.declarations]
    .filter(([, { sensitive }]) => sensitive)
    .map(([name]) => name);
  const secrets = sensitive.flatMap((name) =>
    secretsIn(attempt(diagnostics, () => variables.get(name)) ?? null),
  );
  // Variables are worked out afresh under a mask, so that what is made from a secret is masked too.
  const maskedScopes = new Map<string, Scope>();
  context.maskedScope = (mask) => {
    if (sensitive.length === 0) return undefined;
    const known = maskedScopes.get(mask);
    if (known) return known;
    const hidden = new Variables(
      (): Scope => scope,
      new LazyValues(),
      environment,
      assignments,
      mask,
    );
    hidden.declarations = variables.declarations;
    const scope = createScope(setting, hidden, namespaces, jq);
    maskedScopes.set(mask, scope);
    return scope;
  };

  const names = new Set([...variables.declarations.keys(), ...assignments.keys()]);
  const settled = [...names].map((name) => {
    const value = attempt(diagnostics, () => variables.get(name));
    return [name, { default: toJson(value ?? null) }] as const;
  });
  const variable: Shape<object> = { repeats: true, decode: () => new Named(settled) };

  const config = decodeFields('a config', { variable, ...CONFIG_FIELDS }, blocks, context);
  diagnostics.push(...crossCheck(config, declaredSources(blocks, context)));
  return { config, secrets };
}

function declaredSources(blocks: Map<string, Layers>, context: Context): Declared[] {
  return SOURCE_TYPES.flatMap((type) => {
    const layers = blocks.get(type);
    // Whatever is wrong with them has been reported in decoding.
    const named = layers && attempt([], () => childrenOf(layers, context));
    return [...(named ?? [])].map(([name, [{ key }]]) => ({ type, name, range: key.range }));
  });
}
