import { fail } from '../hcl/diagnostic.ts';
import { jqFunctions } from '../hcl/functions/jq.ts';
import { createLibrary } from '../hcl/functions/library.ts';
import type { Scope } from '../hcl/scope.ts';
import type { Jq } from './jq/jq.ts';

/** What a rule can use in a worker: functions that touch no machine, and no names at all. */
export function pureScope(jq: Jq | undefined, onBusy?: (busy: boolean) => void): Scope {
  return {
    functions: createLibrary(jqFunctions((...args) => jq?.run(...args, onBusy) ?? [])),
    resolve: (name) =>
      fail(
        `There is no "${name}" here`,
        "Only a config has variables. Text needs quotes, and a group is '\\1'.",
      ),
  };
}
