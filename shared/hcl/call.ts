import type { ExpressionOf } from './ast.ts';
import { stepsFor } from './budget.ts';
import { failOnUndefined, located, nearest, suggest } from './diagnostic.ts';
import type { Evaluator } from './evaluator.ts';
import type { FunctionDefinition } from './functions/definition.ts';
import type { Library, Scope } from './scope.ts';
import { maskingErrors, hasSensitive, markIf, withoutMarks, withoutOwnMark } from './sensitive.ts';
import { Sensitive, toList, type Value } from './values.ts';

/**
 * A call that costs this many steps is made interruptible. It may take long, and beside that the
 * overhead is small.
 */
const LARGE_OPERATION = 20_000;

export function findFunction(node: ExpressionOf<'call'>, library: Library): FunctionDefinition {
  const { style, name, range } = node;
  const known = library[style];
  const found = known.get(name);
  if (found) return found;

  let remedy = suggest(name, known.keys());
  if (style !== 'function' && library.function.has(name)) remedy = `It is a function: ${name}(…).`;
  else if (style === 'function' && library.method.has(name))
    remedy = `It is a method: x.${name}(…).`;
  else if (style === 'function' && !nearest(name, known.keys())) {
    remedy = `Define it: function "${name}" { params = [x], result = … }`;
  }
  failOnUndefined(`There is no ${style} "${name}"`, remedy, range);
}

/** Evaluates a call. What a function makes of a sensitive argument is sensitive too. */
export function call(node: ExpressionOf<'call'>, scope: Scope, evaluator: Evaluator): Value {
  const definition = findFunction(node, scope.functions);
  if (definition.callLazily) {
    return definition.callLazily(
      node.args.map(
        ({ value }) =>
          () =>
            evaluator.value(value, scope),
      ),
      (error) => scope.onExcused?.(error),
    );
  }
  const { positional, keywords } = argumentsOf(node, scope, evaluator);
  const { sensitivity, cost = 1 } = definition;
  if (sensitivity === 'own') return definition.call(positional, keywords);

  const all = [...positional, ...keywords.values()];
  const { budget } = evaluator;
  const steps = all.reduce<number>((total, each) => total + stepsFor(each), 0) * cost;
  budget.spend(steps);
  const isSensitive = all.some(sensitivity ? (each) => each instanceof Sensitive : hasSensitive);
  const open = sensitivity ? withoutOwnMark : withoutMarks;
  for (const [keyword, value] of keywords) keywords.set(keyword, open(value));

  const run = (): Value => definition.call(positional.map(open), keywords);
  // A function that uses the machine decides for itself which part of it can be interrupted.
  const isLarge = steps >= LARGE_OPERATION && !definition.loadTimeOnly;
  const result = maskingErrors(
    isSensitive,
    isLarge ? () => budget.timeLimit.interruptibly(run) : run,
  );
  budget.spendOn(result, cost);
  if (isSensitive) scope.onDerivedSecret?.(result);
  return markIf(isSensitive, result);
}

function argumentsOf(
  node: ExpressionOf<'call'>,
  scope: Scope,
  evaluator: Evaluator,
): { positional: Value[]; keywords: Map<string, Value> } {
  let positional: Value[] = [];
  const keywords = new Map<string, Value>();
  for (const { value: written, keyword, expand } of node.args) {
    const value = evaluator.value(written, scope);
    if (keyword) keywords.set(keyword, value);
    else if (!expand) positional.push(value);
    else {
      const isSensitive = value instanceof Sensitive;
      const items = located(written.range, () =>
        maskingErrors(isSensitive, () => toList(withoutOwnMark(value))),
      );
      evaluator.budget.spend(items.length);
      positional = positional.concat(items.map((item) => markIf(isSensitive, item)));
    }
  }
  return { positional, keywords };
}
