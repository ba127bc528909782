import type { CallStyle } from './ast.ts';
import type { FunctionDefinition } from './functions/definition.ts';
import type { Value } from './values.ts';

/** Names whose values are worked out when asked for, such as `var` and `env`. */
export class Namespace {
  constructor(
    readonly keys: () => Iterable<string>,
    /** Throws a diagnostic for a key that it does not have. */
    readonly get: (key: string) => Value | Namespace,
  ) {}
}

/** Everything that an expression can refer to. */
export interface Scope {
  /** Throws a diagnostic for a name that it does not have. */
  resolve(name: string): Value | Namespace;
  functions: Library;
  /** The text of each regex group, when a rule is applied to a match. */
  groups?: readonly string[];
}

export type Library = Record<CallStyle, ReadonlyMap<string, FunctionDefinition>>;

export function withNames(scope: Scope, names: ReadonlyMap<string, Value | Namespace>): Scope {
  return {
    ...scope,
    resolve(name) {
      const bound = names.get(name);
      return bound === undefined ? scope.resolve(name) : bound;
    },
  };
}
