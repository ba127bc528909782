import type { BinaryOperator, UnaryOperator } from './ast.ts';
import { fail } from './diagnostic.ts';
import {
  areEqual,
  isNumeric,
  isTruthy,
  joinText,
  toBoolean,
  toList,
  toNumber,
  toText,
  type Value,
} from './values.ts';

/** The right side is evaluated on demand, so that logic short-circuits. */
type Binary = (left: Value, right: () => Value) => Value;

function numeric(operate: (a: number, b: number) => number | boolean): Binary {
  return (left, right) => {
    const result = operate(toNumber(left), toNumber(right()));
    if (typeof result === 'boolean' || Number.isFinite(result)) return result;
    fail('This has no numeric result', 'It divides by zero or overflows. Check its operands.');
  };
}

const sum = numeric((a, b) => a + b);

/** Terraform adds numeric strings; Python joins the others, and lists. */
const add: Binary = (left, evaluateRight) => {
  const right = evaluateRight();
  if (Array.isArray(left) && Array.isArray(right)) return [...left, ...right];
  if (typeof left === 'string' && typeof right === 'string') {
    if (!isNumeric(left) || !isNumeric(right)) return joinText([left, right]);
  }
  return sum(left, () => right);
};

function contains(container: Value, item: Value): boolean {
  if (typeof container === 'string') return container.includes(toText(item));
  if (container instanceof Map) return container.has(toText(item));
  return toList(container).some((element) => areEqual(element, item));
}

export const BINARY: Record<BinaryOperator, Binary> = {
  or: (left, right) => (isTruthy(left) ? left : right()),
  and: (left, right) => (isTruthy(left) ? right() : left),
  '||': (left, right) => toBoolean(left) || toBoolean(right()),
  '&&': (left, right) => toBoolean(left) && toBoolean(right()),
  '==': (left, right) => areEqual(left, right()),
  '!=': (left, right) => !areEqual(left, right()),
  in: (left, right) => contains(right(), left),
  'not in': (left, right) => !contains(right(), left),
  '<': numeric((a, b) => a < b),
  '<=': numeric((a, b) => a <= b),
  '>': numeric((a, b) => a > b),
  '>=': numeric((a, b) => a >= b),
  '+': add,
  '-': numeric((a, b) => a - b),
  '*': numeric((a, b) => a * b),
  '/': numeric((a, b) => a / b),
  '%': numeric((a, b) => a % b),
};

export const UNARY: Record<UnaryOperator, (operand: Value) => Value> = {
  '-': (operand) => 0 - toNumber(operand),
  '!': (operand) => !toBoolean(operand),
  not: (operand) => !isTruthy(operand),
};
