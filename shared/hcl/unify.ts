import { encodeJson } from './json.ts';
import { withoutOwnMark } from './sensitive.ts';
import { compareText, Sensitive, toText, ValueSet, type Value } from './values.ts';

/** Terraform gives a collection's elements one type: next to a string, numbers and booleans become strings. */
export function unify(items: Value[]): Value[] {
  if (!items.some((item) => typeof withoutOwnMark(item) === 'string')) return [...items];
  return items.map((item) => {
    const real = withoutOwnMark(item);
    if (typeof real === 'object' || typeof real === 'string') return item;
    return item instanceof Sensitive ? new Sensitive(toText(real)) : toText(real);
  });
}

export function unifyMap(map: Map<string, Value>): Map<string, Value> {
  const values = unify([...map.values()]);
  return new Map([...map.keys()].map((key, index) => [key, values[index] ?? null]));
}

export function distinct(items: Value[]): Value[] {
  return [...new Map(items.map((item) => [encodeJson(item), item])).values()];
}

export function compareValues(a: Value, b: Value): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  return compareText(encodeJson(a), encodeJson(b));
}

export function toSet(items: Value[]): Value[] {
  return ValueSet.from(distinct(unify(items)).sort(compareValues));
}
