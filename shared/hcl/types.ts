import type { Expression } from './ast.ts';
import {
  DiagnosticError,
  fail,
  failWithSafeWords,
  located,
  suggest,
  unlocated,
} from './diagnostic.ts';
import { evaluate } from './evaluate.ts';
import { parseExpression } from './parse.ts';
import type { Scope } from './scope.ts';
import { maskingErrors, hasSensitive, markIf, withoutMarks } from './sensitive.ts';
import { toSet, unify, unifyMap } from './unify.ts';
import {
  Sensitive,
  toBoolean,
  toInteger,
  toList,
  toMap,
  toNumber,
  toText,
  type Value,
} from './values.ts';

interface Attribute {
  type: Type;
  /** Present if it is optional. */
  fallback?: Value;
}

/** A type constraint. A collection with no `element` takes its elements as they are. */
export type Type =
  | { kind: 'any' | 'string' | 'number' | 'int' | 'bool' }
  | { kind: 'list' | 'set' | 'map'; element?: Type }
  | { kind: 'tuple'; elements: Type[] }
  | { kind: 'object'; attributes: Map<string, Attribute> };

/** Terraform's names and Jaffle's. */
const NAMES = new Map<string, Type>([
  ['any', { kind: 'any' }],
  ['string', { kind: 'string' }],
  ['str', { kind: 'string' }],
  ['number', { kind: 'number' }],
  ['float', { kind: 'number' }],
  ['int', { kind: 'int' }],
  ['bool', { kind: 'bool' }],
  ['list', { kind: 'list' }],
  ['set', { kind: 'set' }],
  ['map', { kind: 'map' }],
  ['dict', { kind: 'map' }],
]);

const FORMS =
  'Write it like string, list(number), tuple([string, bool]) or object({ a = optional(string, "x") }).';

/** Reads a type, bare or in quotes. `scope` is for the defaults of optional attributes. */
export function parseType(node: Expression, scope: Scope): Type {
  return located(node.range, (): Type => {
    if (node.kind === 'literal' && typeof node.value === 'string') {
      const file = { name: 'type', text: node.value };
      return unlocated(() => parseType(parseExpression(file), scope));
    }
    if (node.kind === 'name') {
      return (
        NAMES.get(node.name) ??
        fail(`There is no type "${node.name}"`, suggest(node.name, NAMES.keys()))
      );
    }
    const [{ value: inner } = {}, extra] = node.kind === 'call' ? node.args : [];
    const kind = node.kind === 'call' && node.name;
    if (kind === 'optional') fail('optional() is only for the attributes of an object', FORMS);
    if (inner && !extra) {
      if (kind === 'list' || kind === 'set' || kind === 'map')
        return { kind, element: parseType(inner, scope) };
      if (kind === 'tuple' && inner.kind === 'list') {
        return { kind, elements: inner.items.map((item) => parseType(item, scope)) };
      }
      if (kind === 'object' && inner.kind === 'map') {
        const attributes = inner.entries.map(
          ({ key, value }) => [toText(evaluate(key, scope)), parseAttribute(value, scope)] as const,
        );
        return { kind, attributes: new Map(attributes) };
      }
    }
    fail('This is not a type', FORMS);
  });
}

function parseAttribute(node: Expression, scope: Scope): Attribute {
  const [first, second, extra] = node.kind === 'call' && node.name === 'optional' ? node.args : [];
  if (!first || extra) return { type: parseType(node, scope) };
  const type = parseType(first.value, scope);
  if (!second) return { type, fallback: null };
  const written = evaluate(second.value, scope);
  return {
    type,
    fallback: located(second.value.range, () => convert(written, type, 'the default')),
  };
}

/** The type that an example value suggests. */
export function typeOf(example: Value): Type {
  const value = withoutMarks(example);
  if (typeof value === 'boolean') return { kind: 'bool' };
  if (typeof value === 'number') return { kind: 'number' };
  if (Array.isArray(value)) return { kind: 'list' };
  return { kind: value instanceof Map ? 'map' : 'string' };
}

const SCALARS = { string: toText, number: toNumber, int: toInteger, bool: toBoolean };

export const isScalar = ({ kind }: Type): boolean => kind === 'any' || kind in SCALARS;

/** Makes a value one of a type. `path` names it in errors, such as `var.ports[0]`, but not by a secret's keys. */
export function convert(value: Value, type: Type, path: string, isSecret = false): Value {
  if (value === null || type.kind === 'any') return value;
  if (value instanceof Sensitive) {
    const converted = maskingErrors(true, () => convert(value.value, type, path, true));
    return converted === value.value ? value : markIf(true, converted);
  }
  const as = <T>(read: (given: Value) => T): T => {
    try {
      return read(value);
    } catch (error) {
      if (error instanceof DiagnosticError) error.diagnostic.remedy += ` This is ${path}.`;
      throw error;
    }
  };

  switch (type.kind) {
    case 'list':
    case 'set': {
      const { element } = type;
      const items = as(toList).map((item, index) =>
        element ? convert(item, element, `${path}[${index}]`, isSecret) : item,
      );
      if (type.kind === 'list') return element?.kind === 'any' ? unify(items) : items;
      return markIf(hasSensitive(items), toSet(items.map(withoutMarks)));
    }
    case 'map': {
      const { element } = type;
      if (!element) return as(toMap);
      const entries = new Map(
        [...as(toMap)].map(([key, item]) => [
          key,
          convert(item, element, isSecret ? `${path}[…]` : `${path}.${key}`, isSecret),
        ]),
      );
      return element.kind === 'any' ? unifyMap(entries) : entries;
    }
    case 'tuple': {
      const items = as(toList);
      const wanted = type.elements.length;
      if (items.length !== wanted)
        failWithSafeWords(`${path} has ${items.length} elements`, `Give it ${wanted}.`, {
          title: `${path} has too many or too few elements`,
        });
      return type.elements.map((element, index) =>
        convert(items[index] ?? null, element, `${path}[${index}]`, isSecret),
      );
    }
    case 'object': {
      const given = as(toMap);
      const entries = [...type.attributes].map(([name, { type: inner, fallback }]) => {
        if (!given.has(name) && fallback === undefined) {
          failWithSafeWords(
            `${path} lacks its attribute "${name}"`,
            `Add it, or declare it as optional(${inner.kind}).`,
          );
        }
        return [
          name,
          convert(given.get(name) ?? fallback ?? null, inner, `${path}.${name}`, isSecret),
        ] as const;
      });
      return new Map(entries);
    }
    default:
      return as<Value>(SCALARS[type.kind]);
  }
}
