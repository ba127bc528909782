// This folder implements the config language, which is HCL with some of Python's expressions.
// parse.ts turns text into the tree of ast.ts, and this file evaluates that tree to the values of
// values.ts; start with those two types. functions/ has what an expression can call, and shapes/
// decodes blocks into typed objects. Errors are reported as the diagnostics of diagnostic.ts.

import { expand, lookUp, slice } from './access.ts';
import type { Expression, ExpressionOf } from './ast.ts';
import { Budget } from './budget.ts';
import { call } from './call.ts';
import { DiagnosticError, fail, located } from './diagnostic.ts';
import type { Evaluator } from './evaluator.ts';
import { loop, splat } from './loops.ts';
import { BINARY, UNARY } from './operators.ts';
import type { Namespace, Scope } from './scope.ts';
import {
  maskingErrors,
  hasSensitive,
  markIf,
  convertRealValue,
  withoutMarks,
  maskError,
  withoutOwnMark,
} from './sensitive.ts';
import { measure } from './size.ts';
import {
  isTruthy,
  joinText,
  Sensitive,
  toBoolean,
  toInteger,
  toText,
  type Value,
} from './values.ts';

/** Works out an expression's value, or throws a diagnostic that points into it. */
export function evaluate(expression: Expression, scope: Scope): Value {
  return new Evaluation(scope.budget).value(expression, scope);
}

/** Like `evaluate`, but a reference such as `process.api` is not yet turned into its attributes. */
export function resolve(expression: Expression, scope: Scope): Value | Namespace {
  return new Evaluation(scope.budget).resolve(expression, scope);
}

/** The branch of a conditional that its condition picks. */
export function chooseBranch(node: ExpressionOf<'conditional'>, condition: Value): Expression {
  const holds = located(node.condition.range, () =>
    convertRealValue(condition, node.truthy ? isTruthy : toBoolean),
  );
  return holds ? node.whenTrue : node.whenFalse;
}

/** Joins a template's parts. If one is sensitive the whole is, but the others may still be shown. */
function joinParts(parts: (string | Sensitive)[]): Value {
  if (parts.every((part) => typeof part === 'string')) return joinText(parts);
  const join = (pick: (part: Sensitive) => string): string =>
    joinText(parts.map((part) => (typeof part === 'string' ? part : pick(part))));
  const text = join(({ value }) => toText(value));
  return new Sensitive(
    text,
    join(({ shown }) => shown),
  );
}

const isText = (node: Expression): boolean =>
  node.kind === 'template' || (node.kind === 'literal' && typeof node.value === 'string');

class Evaluation implements Evaluator {
  constructor(readonly budget = new Budget()) {}

  value(node: Expression, scope: Scope): Value {
    const found = this.resolve(node, scope);
    if (typeof found !== 'object' || found === null) return found;
    return located(node.range, () => {
      const value = expand(found, this.budget);
      measure(value);
      return value;
    });
  }

  resolve(node: Expression, scope: Scope): Value | Namespace {
    try {
      this.budget.enter();
      return this.compute(node, scope);
    } catch (error) {
      if (error instanceof DiagnosticError) error.diagnostic.range ??= node.range;
      throw error;
    } finally {
      this.budget.leave();
    }
  }

  text(node: Expression, scope: Scope): string | Sensitive {
    const value = this.value(node, scope);
    if (typeof value === 'string') return value;
    const text = located(node.range, () => convertRealValue(value, toText));
    return value instanceof Sensitive ? value : text;
  }

  join(parts: (string | Sensitive)[]): Value {
    const text = joinParts(parts);
    this.budget.spendOn(text);
    return text;
  }

  private compute(node: Expression, scope: Scope): Value | Namespace {
    switch (node.kind) {
      case 'literal':
      case 'computed':
        return node.value;
      case 'group':
        return scope.groups?.[node.index] ?? '';
      case 'name':
        return scope.resolve(node.name, node.range);
      case 'template':
        return this.join(node.parts.map((part) => this.text(part, scope)));
      case 'list':
        return node.items.map((item) => this.value(item, scope));
      case 'map':
        return this.map(node, scope);
      case 'attribute':
        return lookUp(this.resolve(node.target, scope), node.name, this.budget);
      case 'index':
        return lookUp(this.resolve(node.target, scope), this.value(node.index, scope), this.budget);
      case 'slice':
        return this.slice(node, scope);
      case 'splat':
        return this.budget.asLoop(() => splat(node, scope, this));
      case 'call':
        return call(node, scope, this);
      case 'unary': {
        const operand = this.value(node.operand, scope);
        return markIf(hasSensitive(operand), convertRealValue(operand, UNARY[node.operator]));
      }
      case 'binary':
        return this.binary(node, scope);
      case 'conditional':
        return this.conditional(node, scope);
      case 'for':
        return this.budget.asLoop(() => loop(node, scope, this));
    }
  }

  private map(node: ExpressionOf<'map'>, scope: Scope): Value {
    const result = new Map<string, Value>();
    const blocks = new Map<string, Value[]>();
    let hasSensitiveKey = false;
    for (const entry of node.entries) {
      const key = this.text(entry.key, scope);
      hasSensitiveKey ||= key instanceof Sensitive;
      const name = toText(withoutOwnMark(key));
      const value = this.value(entry.value, scope);
      if (entry.labels === undefined) {
        result.set(name, value);
        continue;
      }
      if (result.has(name) && !blocks.has(name)) {
        fail(
          'This block has the name of an attribute',
          'For several, write a list: name = [{ … }, { … }]',
          entry.key.range,
        );
      }
      // As in old HCL, a block that is written several times gives a list.
      const namesakes = blocks.get(name) ?? [];
      blocks.set(name, namesakes);
      result.set(name, namesakes.push(value) > 1 ? namesakes : value);
    }
    return markIf(hasSensitiveKey, result);
  }

  private slice(node: ExpressionOf<'slice'>, scope: Scope): Value {
    const operands = [node.target, node.from, node.to, node.step].map((each) =>
      each ? this.value(each, scope) : null,
    );
    const isSensitive = operands.some((each) => each instanceof Sensitive);
    const [target = null, ...bounds] = operands.map(withoutOwnMark);
    // A text is taken apart into characters, which costs much more than copying it.
    this.budget.spendOn(target, typeof target === 'string' ? 8 : 1);
    return maskingErrors(isSensitive, () => {
      const [from, to, step] = bounds.map((each) => (each === null ? undefined : toInteger(each)));
      return markIf(isSensitive, slice(target, from, to, step));
    });
  }

  private binary(node: ExpressionOf<'binary'>, scope: Scope): Value {
    let isSensitive = false;
    const real = (operand: Value): Value => {
      if (typeof operand === 'number') return operand;
      isSensitive ||= hasSensitive(operand);
      this.budget.spendOn(operand, 1 / 8);
      return withoutMarks(operand);
    };
    try {
      const left = real(this.value(node.left, scope));
      const result = BINARY[node.operator](left, () => real(this.value(node.right, scope)));
      if (typeof result !== 'number') this.budget.spendOn(result);
      return markIf(isSensitive, result);
    } catch (error) {
      throw isSensitive ? maskError(error) : error;
    }
  }

  private conditional(node: ExpressionOf<'conditional'>, scope: Scope): Value {
    const condition = this.value(node.condition, scope);
    const isSensitive = hasSensitive(condition);
    let result = maskingErrors(isSensitive, () => this.value(chooseBranch(node, condition), scope));
    // Terraform gives both branches one type. The other is not evaluated, but it may show its type.
    const isScalar = typeof result === 'number' || typeof result === 'boolean';
    if (isScalar && !node.truthy && [node.whenTrue, node.whenFalse].some(isText)) {
      result = toText(result);
    }
    return markIf(isSensitive, result);
  }
}
