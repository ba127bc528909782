import type { BinaryOperator, Expression } from '../ast.ts';
import { parsePostfix } from './postfix.ts';
import type { Reader } from './reader.ts';

/** Binary operators, from the loosest to the tightest. */
const PRECEDENCE: BinaryOperator[][] = [
  ['||', 'or'],
  ['&&', 'and'],
  ['==', '!=', 'in', 'not in'],
  ['<', '<=', '>', '>='],
  ['+', '-'],
  ['*', '/', '%'],
];

/** Python's `not` takes a whole comparison: `not a == b` is `not (a == b)`. */
const NOT_OPERAND_LEVEL = 2;

const OPERATORS = new Map<string, { operator: BinaryOperator; level: number }>(
  PRECEDENCE.flatMap((row, level) => row.map((operator) => [operator, { operator, level }])),
);

export function parseExpression(reader: Reader): Expression {
  const { start } = reader.peek();
  const whenTrue = parseTernary(reader, start);
  if (!reader.continuesWith('if')) return whenTrue;
  reader.next();
  const condition = parseTernary(reader);
  reader.expect('else', 'Write it as: a if condition else b');
  const whenFalse = reader.nested(() => parseExpression(reader));
  const range = reader.rangeFrom(start);
  return { kind: 'conditional', truthy: true, condition, whenTrue, whenFalse, range };
}

export function parseTernary(reader: Reader, start = reader.peek().start): Expression {
  const condition = parseBinary(reader, 0, start);
  if (!reader.accept('?')) return condition;
  return reader.nested(() => {
    const whenTrue = parseTernary(reader);
    reader.expect(':', 'Write it as: condition ? a : b');
    const whenFalse = parseTernary(reader);
    return { kind: 'conditional', condition, whenTrue, whenFalse, range: reader.rangeFrom(start) };
  });
}

function peekOperator(reader: Reader): ReturnType<typeof OPERATORS.get> {
  const { kind, text } = reader.peek();
  if (kind === 'name' && !reader.continuesWith(text)) return undefined;
  return OPERATORS.get(text === 'not' && reader.peekSecond().text === 'in' ? 'not in' : text);
}

function parseBinary(
  reader: Reader,
  minimumLevel: number,
  start = reader.peek().start,
): Expression {
  let left = parseUnary(reader);
  for (;;) {
    const found = peekOperator(reader);
    if (!found || found.level < minimumLevel) return left;
    reader.next();
    if (found.operator === 'not in') reader.next();
    const right = parseBinary(reader, found.level + 1);
    left = {
      kind: 'binary',
      operator: found.operator,
      left,
      right,
      range: reader.rangeFrom(start),
    };
  }
}

function parseUnary(reader: Reader): Expression {
  const { text: operator, start } = reader.peek();
  if (operator !== '-' && operator !== '!' && operator !== 'not')
    return parsePostfix(reader, start);
  reader.next();
  const operand = reader.nested(() =>
    operator === 'not' ? parseBinary(reader, NOT_OPERAND_LEVEL) : parseUnary(reader),
  );
  return { kind: 'unary', operator, operand, range: reader.rangeFrom(start) };
}
