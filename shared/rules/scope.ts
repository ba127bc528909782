import type { Expression } from '../hcl/ast.ts';
import { fail } from '../hcl/diagnostic.ts';
import { COLOR_FUNCTIONS } from '../hcl/functions/colors.ts';
import { byName } from '../hcl/functions/definition.ts';
import { jqCallsIn, jqFunctions, type RunJq } from '../hcl/functions/jq.ts';
import type { Library, Scope } from '../hcl/scope.ts';
import { descendants } from '../hcl/walk.ts';
import type { Engines } from './engines.ts';
import type { Jq } from './jq/jq.ts';

function resolve(name: string): never {
  fail(
    `There is no "${name}" here`,
    "Only a config has variables. Text needs quotes, and a group is '\\1'.",
  );
}

/**
 * What an expression can use in a worker: functions that touch no machine, and no names at all.
 * Most rules need only colours and jq, so the rest of the library is fetched when one calls for it.
 */
export async function scopeFor(
  expression: Expression,
  engines: Engines,
  onBusy?: (busy: boolean) => void,
): Promise<{ scope: Scope; jq: Jq | undefined }> {
  const jq = jqCallsIn(expression).length > 0 ? await engines.jq() : undefined;
  const runJq: RunJq = (...args) => jq?.run(...args, onBusy) ?? [];
  const basics: Library = {
    function: byName([...COLOR_FUNCTIONS, ...jqFunctions(runJq)]),
    method: new Map(),
    filter: new Map(),
  };
  const needsMore = descendants(expression).some(
    ([node]) => node.kind === 'call' && !basics[node.style].has(node.name),
  );
  if (!needsMore) return { scope: { functions: basics, resolve }, jq };

  const { createLibrary, pureFunctions } = await import('../hcl/functions/library.ts');
  const functions = createLibrary(pureFunctions(await engines.regex(), runJq));
  return { scope: { functions, resolve }, jq };
}
