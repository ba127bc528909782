import { MAX_ELEMENTS, MAX_NESTING, MAX_TEXT_LENGTH } from '../limits.ts';
import { REDACTED } from '../log/redacted.ts';
import { failWithSafeWords, failOnLimit } from './diagnostic.ts';

/** Maps are `Map`s, so that keys such as `__proto__` are ordinary keys. */
export type Value = null | boolean | number | string | Value[] | Map<string, Value> | Sensitive;

/** A secret, or a value that was computed from one. */
export class Sensitive {
  constructor(
    /** The real value. Nothing inside it has a sensitive mark of its own. */
    readonly value: Value,
    /** What is printed in its place. A template keeps its harmless parts. */
    readonly shown = REDACTED,
  ) {}
}

/** A list that is sorted and has no repeats. In a loop, each element is its own key. */
export class ValueSet extends Array<Value> {
  static override readonly [Symbol.species] = Array;
}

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
  if (value instanceof Sensitive) return 'a sensitive value';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

export function mismatch(wanted: string, found: Value, remedy: string): never {
  failWithSafeWords(`Expected ${wanted}, found ${describeValue(found)}`, remedy, {
    title: `Expected ${wanted}, found a value that may be sensitive`,
  });
}

function withoutExponent(number: number): string {
  const text = String(number);
  if (!text.includes('e')) return text;
  return number.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}

export function toText(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return withoutExponent(value);
  if (typeof value === 'boolean') return String(value);
  return mismatch(
    'a string',
    value,
    value === null
      ? 'Give it a value.'
      : 'Pick one of its elements, or use join() or jsonencode().',
  );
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
    if (a.size !== b.size) return false;
    for (const [key, item] of a) if (!areEqual(item, b.get(key))) return false;
    return true;
  }
  return a === b;
}

export function checkTextLength(length: number): void {
  if (length <= MAX_TEXT_LENGTH) return;
  failOnLimit(
    `This makes more than ${MAX_TEXT_LENGTH >> 20} MB of text`,
    'Compute a smaller value.',
  );
}

export function checkCount(elements: number): void {
  if (elements <= MAX_ELEMENTS) return;
  failOnLimit('This makes more than a million elements', 'Compute a smaller value.');
}

export function checkDepth(depth: number): void {
  if (depth <= MAX_NESTING) return;
  failOnLimit(`This value is nested more than ${MAX_NESTING} levels deep`, 'Flatten it.');
}

export function joinText(parts: string[], separator = ''): string {
  checkTextLength(
    parts.reduce((total, part) => total + part.length + separator.length, -separator.length),
  );
  return parts.join(separator);
}

/** Terraform's order of strings, which is by code point and not by UTF-16 unit. */
export function compareText(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

export function sortedEntries(map: Map<string, Value>): [string, Value][] {
  return [...map].sort(([a], [b]) => compareText(a, b));
}

/** A list or a map with each element transformed. Any other value is given back. */
export function mapElements(value: Value, transform: (element: Value) => Value): Value {
  if (value instanceof ValueSet) return ValueSet.from(value, transform);
  if (Array.isArray(value)) return value.map((item) => transform(item));
  if (!(value instanceof Map)) return value;
  return new Map([...value].map(([key, item]) => [key, transform(item)]));
}
