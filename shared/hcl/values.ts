import { MAX_TEXT_LENGTH } from '../limits.ts';
import type { Expression } from './ast.ts';
import { fail, type SourceRange } from './diagnostic.ts';

/** Maps are `Map`s, so that keys such as `__proto__` are ordinary keys. */
export type Value = null | boolean | number | string | Value[] | Map<string, Value>;

const BOOLEAN_WORDS = new Map([
  ['true', true],
  ['1', true],
  ['false', false],
  ['0', false],
]);

const NUMERIC = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

export function describeValue(value: Value): string {
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Map) return 'a map';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

export function mismatch(wanted: string, found: Value, remedy: string): never {
  fail(`Expected ${wanted}, found ${describeValue(found)}`, remedy);
}

export function toText(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const remedy = value === null ? 'Give it a value.' : 'Pick one of its elements.';
  return mismatch('a string', value, remedy);
}

export function isNumeric(value: Value): boolean {
  return typeof value === 'number' || (typeof value === 'string' && NUMERIC.test(value));
}

export function toNumber(value: Value): number {
  if (isNumeric(value) && Number.isFinite(Number(value))) return Number(value);
  return mismatch('a number', value, 'Write a number, such as 3 or 0.5.');
}

export function toInteger(value: Value): number {
  const number = toNumber(value);
  return Number.isInteger(number)
    ? number
    : mismatch('a whole number', value, 'Drop the fraction.');
}

export function toBoolean(value: Value): boolean {
  const word = typeof value === 'object' ? '' : String(value).toLowerCase();
  return BOOLEAN_WORDS.get(word) ?? mismatch('true or false', value, 'Write true or false.');
}

export function toList(value: Value): Value[] {
  return Array.isArray(value) ? value : mismatch('a list', value, 'Write a list in [brackets].');
}

export function toMap(value: Value): Map<string, Value> {
  return value instanceof Map ? value : mismatch('a map', value, 'Write a map as { key = value }.');
}

/** Python's truth: nothing, zero and whatever is empty are false. */
export function isTruthy(value: Value): boolean {
  if (Array.isArray(value)) return value.length > 0;
  return value instanceof Map ? value.size > 0 : Boolean(value);
}

export function areEqual(a: Value, b: Value | undefined): boolean {
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => areEqual(item, b[index]));
  }
  if (a instanceof Map && b instanceof Map) {
    return a.size === b.size && [...a].every(([key, item]) => areEqual(item, b.get(key)));
  }
  return a === b;
}

export function checkTextLength(length: number): void {
  if (length <= MAX_TEXT_LENGTH) return;
  fail(`This makes a string of more than ${MAX_TEXT_LENGTH >> 20} MB`, 'Compute a smaller value.');
}

export function joinText(parts: string[], separator = ''): string {
  checkTextLength(parts.reduce((total, part) => total + part.length + separator.length, 0));
  return parts.join(separator);
}

/** The expression that evaluates to `value`. */
export function toExpression(value: Value, range?: SourceRange): Expression {
  if (Array.isArray(value)) {
    return { kind: 'list', items: value.map((item) => toExpression(item, range)), range };
  }
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => ({
      key: toExpression(key, range),
      value: toExpression(item, range),
    }));
    return { kind: 'map', entries, range };
  }
  return { kind: 'literal', value, range };
}

export function toJson(value: Value): unknown {
  if (Array.isArray(value)) return value.map(toJson);
  if (!(value instanceof Map)) return value;
  return Object.fromEntries([...value].map(([key, item]) => [key, toJson(item)]));
}
