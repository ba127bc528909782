import type { BinaryOperator, UnaryOperator } from './ast.ts';
import { fail } from './diagnostic.ts';
import { sprintf } from './formats/sprintf.ts';
import {
  areEqual,
  checkCount,
  checkTextLength,
  compareText,
  toInteger,
  isNumeric,
  isTruthy,
  joinText,
  toBoolean,
  toList,
  toNumber,
  toText,
  type Value,
} from './values.ts';

/** A binary operator. Its right side is evaluated on demand, so that logic short-circuits. */
type Binary = (left: Value, right: () => Value) => Value;

/**
 * Rounds away floating-point error, so that 0.1 + 0.2 is 0.3, as it is with Terraform's 512 bits.
 */
export function tidy(number: number): number {
  if (Number.isInteger(number)) return number + 0;
  const short = Number(number.toPrecision(12));
  return short === Number(number.toPrecision(15)) ? short : number;
}

export function checkNumber(result: number): number {
  if (Number.isFinite(result)) return result;
  fail('This has no numeric result', 'It divides by zero or overflows. Check its operands.');
}

function numeric(operate: (a: number, b: number) => number): Binary {
  return (left, right) => tidy(checkNumber(operate(toNumber(left), toNumber(right()))));
}

const isWord = (value: Value): value is string => typeof value === 'string' && !isNumeric(value);

/** Terraform compares numeric strings as numbers; Python compares the others as text. */
function comparison(holds: (order: number) => boolean): Binary {
  return (left, evaluateRight) => {
    const right = evaluateRight();
    const isText =
      typeof left === 'string' && typeof right === 'string' && [left, right].some(isWord);
    return holds(isText ? compareText(left, right) : toNumber(left) - toNumber(right));
  };
}

const product = numeric((a, b) => a * b);

/** Multiplies numbers, or as in Python, repeats text or a list. */
const multiply: Binary = (left, right) => {
  if (!isWord(left) && !Array.isArray(left)) return product(left, right);
  const times = left.length === 0 ? 0 : Math.max(0, toInteger(right()));
  (Array.isArray(left) ? checkCount : checkTextLength)(left.length * times);
  if (!Array.isArray(left)) return left.repeat(times);
  const repeated: Value[] = [];
  for (let time = 0; time < times; time++) for (const item of left) repeated.push(item);
  return repeated;
};

const remainder = numeric((a, b) => a % b);

/** Python's `'%s:%d' % (host, port)`. */
const modulo: Binary = (left, right) =>
  isWord(left) && left.includes('%') ? sprintf(left, [right()].flat()) : remainder(left, right);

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
  '<': comparison((order) => order < 0),
  '<=': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '>=': comparison((order) => order >= 0),
  '+': add,
  '-': numeric((a, b) => a - b),
  '*': multiply,
  '/': numeric((a, b) => a / b),
  '%': modulo,
};

export const UNARY: Record<UnaryOperator, (operand: Value) => Value> = {
  '-': (operand) => 0 - toNumber(operand),
  '!': (operand) => !toBoolean(operand),
  not: (operand) => !isTruthy(operand),
};
