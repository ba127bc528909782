import { fail, failOnLimit, located, suggest } from '../../../shared/hcl/diagnostic.ts';
import { Namespace, withName } from '../../../shared/hcl/scope.ts';
import { childrenOf } from '../../../shared/hcl/shapes/collections.ts';
import { mergedValue } from '../../../shared/hcl/shapes/data.ts';
import {
  checkOnce,
  strongest,
  type Context,
  type Layers,
} from '../../../shared/hcl/shapes/shape.ts';
import {
  mismatch,
  Sensitive,
  sortedEntries,
  toInteger,
  toText,
  type Value,
} from '../../../shared/hcl/values.ts';
import { MAX_SOURCES } from '../../../shared/limits.ts';

/** One instance of a block. A block has several if it sets `count` or `for_each`. */
export interface Copy {
  /** The block's name, with `.0` or `.key` if it has copies. */
  name: string;
  /** The context to evaluate this copy in, with `count` or `each` in its scope. */
  context: Context;
}

export type Copies =
  { by: 'count' | 'for_each'; all: Map<string, Copy> } | { by?: undefined; only: Copy };

export const listCopies = (copies: Copies): Copy[] =>
  copies.by ? [...copies.all.values()] : [copies.only];

function checkNumber(copies: number): void {
  if (copies <= MAX_SOURCES) return;
  failOnLimit(`This makes ${copies} copies`, `A project has at most ${MAX_SOURCES} sources.`);
}

/** What `count` or `each` is in each copy, by its key. */
function bindingsOf(by: 'count' | 'for_each', value: Value): [string, Record<string, Value>][] {
  if (
    value instanceof Sensitive ||
    (Array.isArray(value) && value.some((item) => item instanceof Sensitive))
  ) {
    fail(
      `${by} cannot be sensitive`,
      'The copies are named after it, and everyone sees their names. If they may, use nonsensitive().',
    );
  }
  if (by === 'count') {
    if (typeof value === 'boolean') mismatch('a count', value, 'Write it like: condition ? 1 : 0');
    const length = toInteger(value);
    if (length < 0) mismatch('a count', value, 'Write 0 or more.');
    checkNumber(length);
    return Array.from({ length }, (_, index) => [String(index), { index }]);
  }
  if (!Array.isArray(value) && !(value instanceof Map)) {
    mismatch('a map or a set of strings', value, 'For a number of copies, use count.');
  }
  checkNumber(Array.isArray(value) ? value.length : value.size);
  const entries = Array.isArray(value)
    ? value.map((item) => [toText(item), item] as const)
    : sortedEntries(value);
  return entries.map(([key, item]) => [key, { key, value: item }]);
}

export function copiesOf(name: string, block: Layers, context: Context): Copies {
  const children = childrenOf(block, context);
  const [first, second] = (['count', 'for_each'] as const).flatMap((by) => {
    const layers = children.get(by);
    if (!layers) return [];
    checkOnce(by, layers);
    const value = mergedValue(layers, context.scope);
    return value === null ? [] : { by, value, range: strongest(layers).value.range };
  });
  if (!first) return { only: { name, context } };
  if (second)
    fail(
      'A block cannot have both count and for_each',
      'Remove one, or set it to null.',
      second.range,
    );

  const { by, value, range } = first;
  const all = located(range, () => bindingsOf(by, value)).map(([key, bound]): [string, Copy] => {
    const scope = withName(
      context.scope,
      by === 'count' ? by : 'each',
      new Map(Object.entries(bound)),
    );
    return [key, { name: `${name}.${key}`, context: { ...context, scope } }];
  });
  return { by, all: new Map(all) };
}

/** What a reference to a block gives: its one copy, or a list or a map of them. `group` names them all. */
export function referenceTo(
  copies: Copies,
  group: string,
  each: (copy: Copy) => Namespace,
): Namespace {
  if (!copies.by) return each(copies.only);
  const { by, all } = copies;
  const get = (key: string): Namespace => {
    const copy = all.get(
      by === 'count' && /^-\d+$/.test(key) ? String(all.size + Number(key)) : key,
    );
    if (copy) return each(copy);
    const remedy =
      by === 'count'
        ? `It has ${all.size} copies. Pick one with [0], or all with [*].`
        : suggest(key, all.keys(), 'It has none.');
    fail(`"${group}" has no copy "${key}"`, remedy);
  };
  return new Namespace(() => all.keys(), get, { isList: by === 'count', source: group });
}
