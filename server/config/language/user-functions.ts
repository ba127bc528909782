import type { Expression } from '../../../shared/hcl/ast.ts';
import { Budget } from '../../../shared/hcl/budget.ts';
import { fail, failOnLimit } from '../../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../../shared/hcl/evaluate.ts';
import {
  anyValue,
  define,
  rest,
  signatureOf,
  type FunctionDefinition,
  type Parameter,
} from '../../../shared/hcl/functions/definition.ts';
import { withName, type Scope } from '../../../shared/hcl/scope.ts';
import type { Decoded } from '../../../shared/hcl/shapes/shape.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import { substitute } from '../../../shared/hcl/walk.ts';
import { MAX_NESTING } from '../../../shared/limits.ts';
import type { userFunction } from '../schema/language.ts';

/** A `function` block. Its result sees its parameters, and whatever its module does. */
export function defineUserFunction(
  name: string,
  { params = [], variadic_param: variadic, result }: Decoded<typeof userFunction>,
  scope: () => Scope,
): FunctionDefinition {
  const parameters: Parameter<Value>[] = [
    ...params.map(anyValue),
    ...(variadic ? [rest(anyValue(variadic), 0)] : []),
  ];
  let depth = 0;

  const definition = define(name, '', parameters, (...args) => {
    const inner = parameters.reduce(
      (outer, each, index) => withName(outer, each.name, args[index] ?? null),
      scope(),
    );
    const { budget = new Budget() } = inner;
    try {
      if (++depth > MAX_NESTING) {
        failOnLimit(
          `${name}() calls itself more than ${MAX_NESTING} deep`,
          'Give it a case that ends, as in: n <= 0 ? 1 : …',
        );
      }
      return budget.asLoop(() => evaluate(result, inner));
    } finally {
      depth--;
    }
  });

  const inline = (args: Expression[]): Expression => {
    if (args.length < params.length || (!variadic && args.length > params.length)) {
      fail(
        `${name}() cannot take ${args.length} arguments`,
        `It is called as ${signatureOf(name, parameters)}.`,
      );
    }
    const others: Expression = { kind: 'list', items: args.slice(params.length) };
    const values = parameters.map(
      (each, index) => [each.name, each.isRest ? others : (args[index] ?? others)] as const,
    );
    return substitute(result, new Map(values));
  };
  return { ...definition, sensitivity: 'own', inline };
}
