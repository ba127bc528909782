import type { CallStyle } from './ast.ts';
import type { Budget } from './budget.ts';
import type { Diagnostic, SourceRange } from './diagnostic.ts';
import type { FunctionDefinition } from './functions/definition.ts';
import type { Value } from './values.ts';

/** Names whose values are worked out when asked for, such as `var` and `env`. */
export class Namespace {
  constructor(
    readonly keys: () => Iterable<string>,
    /** Throws a diagnostic for a key that it does not have. */
    readonly get: (key: string) => Value | Namespace,
    readonly traits: {
      /** Its keys are 0, 1 and so on, and as a whole it is a list. */
      isList?: boolean;
      /** The source, or group of sources, that it stands for in `depends_on`. */
      source?: string;
    } = {},
  ) {}
}

/** Everything that an expression can refer to. */
export interface Scope {
  /** Throws a diagnostic for a name that it does not have. `range` is where the name is written. */
  resolve(name: string, range?: SourceRange): Value | Namespace;
  functions: Library;
  /** The text of each regex group, when a rule is applied to a match. */
  groups?: readonly (string | undefined)[];
  /**
   * The budget shared by all that is evaluated in this scope. Without one, each expression has its
   * own.
   */
  budget?: Budget;
  /** Called with each result that a function has computed from a secret. */
  onDerivedSecret?(value: Value): void;
  /** Called with each error that `try` or `can` has caught. */
  onExcused?(error: Diagnostic): void;
}

export type Library = Record<CallStyle, ReadonlyMap<string, FunctionDefinition>>;

export function withName(scope: Scope, name: string, value: Value | Namespace): Scope {
  const { functions, groups, budget, onDerivedSecret, onExcused } = scope;
  const resolve: Scope['resolve'] = (wanted, range) =>
    wanted === name ? value : scope.resolve(wanted, range);
  return { resolve, functions, groups, budget, onDerivedSecret, onExcused };
}
