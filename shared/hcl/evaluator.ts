import type { Expression } from './ast.ts';
import type { Budget } from './budget.ts';
import type { Namespace, Scope } from './scope.ts';
import type { Sensitive, Value } from './values.ts';

/** One evaluation, as the files for calls and loops call back into it. */
export interface Evaluator {
  readonly budget: Budget;
  value(node: Expression, scope: Scope): Value;
  resolve(node: Expression, scope: Scope): Value | Namespace;
  /** A value that can stand in a string. */
  text(node: Expression, scope: Scope): string | Sensitive;
  join(parts: (string | Sensitive)[]): Value;
}
