import type { Budget } from './budget.ts';
import { fail, suggest } from './diagnostic.ts';
import { Namespace } from './scope.ts';
import { maskingErrors, markIf, withoutOwnMark } from './sensitive.ts';
import {
  checkCount,
  describeValue,
  mismatch,
  Sensitive,
  sortedEntries,
  toInteger,
  toText,
  ValueSet,
  type Value,
} from './values.ts';

/** A namespace as the map, or list, of all that is in it. */
export function expand(found: Value | Namespace, budget?: Budget): Value {
  if (!(found instanceof Namespace)) return found;
  const keys = [...found.keys()];
  budget?.spend(keys.length * 4);
  const entries = keys.map((key) => [key, expand(found.get(key), budget)] as const);
  return found.traits.isList ? entries.map(([, value]) => value) : new Map(entries);
}

/** `target.key` and `target[key]`. A negative index counts from the end, as in Python. */
export function lookUp(target: Value | Namespace, key: Value, budget?: Budget): Value | Namespace {
  if (target instanceof Sensitive || key instanceof Sensitive) {
    const plain = target instanceof Sensitive ? target.value : target;
    const found = maskingErrors(true, () => lookUp(plain, withoutOwnMark(key), budget));
    return markIf(true, expand(found, budget));
  }
  if (target instanceof Namespace) return target.get(toText(key));
  if (typeof target === 'string') budget?.spend(target.length / 4);
  if (target instanceof Map) {
    const name = toText(key);
    const found = target.get(name);
    if (found !== undefined) return found;
    fail(`This map has no key "${name}"`, suggest(name, target.keys(), 'It is empty.'));
  }
  if (typeof key === 'string' && !(Array.isArray(target) && /^-?\d+$/.test(key))) {
    fail(`Cannot look up "${key}" in ${describeValue(target)}`, 'Only a map has keys.');
  }
  const items = elementsOf(target);
  const found = items.at(toInteger(key));
  if (found !== undefined) return found;
  fail(
    `There is no index ${toText(key)}`,
    `Indexes start at 0, and the length is ${items.length}.`,
  );
}

/** Python's `target[from:to:step]`. */
export function slice(target: Value, from?: number, to?: number, step = 1): Value {
  if (step === 0) fail('A slice cannot have a step of 0', 'Use 1, or -1 to go backwards.');
  const items = elementsOf(target);
  const [least, most] = step > 0 ? [0, items.length] : [-1, items.length - 1];
  const clamp = (index: number): number =>
    Math.min(most, Math.max(least, index < 0 ? index + items.length : index));
  const start = from === undefined ? (step > 0 ? least : most) : clamp(from);
  const end = to === undefined ? (step > 0 ? most : least) : clamp(to);

  const picked: Value[] = [];
  for (let index = start; step > 0 ? index < end : index > end; index += step) {
    picked.push(items[index] ?? null);
  }
  return typeof target === 'string' ? picked.join('') : picked;
}

/** The keys and values that `for` visits: a list in order, a map by sorted key as in Terraform. */
export function pairsOf(collection: Value): Iterable<[key: Value, value: Value]> {
  if (collection instanceof ValueSet) return collection.map((item) => [item, item]);
  if (Array.isArray(collection)) return collection.entries();
  if (collection instanceof Map) return sortedEntries(collection);
  return mismatch('a list or a map', collection, '"for" needs a collection after "in".');
}

function elementsOf(target: Value): Value[] {
  if (typeof target === 'string') {
    checkCount(target.length);
    return [...target];
  }
  if (Array.isArray(target)) return target;
  return mismatch('a list or a string', target, 'Only those have numbered elements.');
}
