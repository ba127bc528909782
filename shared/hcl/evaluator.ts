import type { Expression } from './ast.ts';
import type { Budget } from './budget.ts';
import type { Namespace, Scope } from './scope.ts';
import type { Sensitive, Value } from './values.ts';

/** The interface through which call.ts and loops.ts call back into an evaluation. */
export interface Evaluator {
  readonly budget: Budget;
  value(node: Expression, scope: Scope): Value;
  resolve(node: Expression, scope: Scope): Value | Namespace;
  /** Evaluates a node to text, keeping any sensitive mark. */
  text(node: Expression, scope: Scope): string | Sensitive;
  join(parts: (string | Sensitive)[]): Value;
}
