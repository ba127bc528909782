import { sortedEntries, ValueSet, type Value } from './values.ts';

/** A value's type, as a variable would declare it. */
export function describeType(value: Value): string {
  if (value instanceof ValueSet) return `set(${describeType(value[0] ?? null)})`;
  if (Array.isArray(value)) return `tuple([${value.map(describeType).join(', ')}])`;
  if (value instanceof Map) {
    const attributes = sortedEntries(value).map(([key, item]) => `${key} = ${describeType(item)}`);
    return `object({${attributes.join(', ')}})`;
  }
  if (typeof value === 'object') return 'any';
  return typeof value === 'boolean' ? 'bool' : typeof value;
}
