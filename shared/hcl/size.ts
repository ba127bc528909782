import { checkCount, checkDepth, checkTextLength, Sensitive, type Value } from './values.ts';

export interface Size {
  elements: number;
  characters: number;
  depth: number;
  hasSensitive: boolean;
}

/**
 * The sizes of collections that have been measured. Values share their parts, so forty lines that
 * each double a list make a trillion elements in no memory at all. The cache finds that out without
 * visiting them.
 */
const known = new WeakMap<object, Size>();

/** A collection of up to this many elements is not cached, as measuring it again costs less. */
const SMALL = 16;

const NOTHING: Size = { elements: 0, characters: 0, depth: 0, hasSensitive: false };

/** The size of a value, which it refuses if that is past a limit. */
export function measure(value: Value): Size {
  if (typeof value === 'string') {
    checkTextLength(value.length);
    return { elements: 0, characters: value.length, depth: 0, hasSensitive: false };
  }
  if (typeof value !== 'object' || value === null) return NOTHING;
  if (value instanceof Sensitive) return { ...measure(value.value), hasSensitive: true };
  return known.get(value) ?? measureCollection(value);
}

function measureCollection(collection: Value[] | Map<string, Value>): Size {
  const size = { elements: 0, characters: 0, depth: 1, hasSensitive: false };
  for (const item of collection.values()) {
    const inner = measure(item);
    checkCount((size.elements += inner.elements + 1));
    size.characters += inner.characters;
    size.depth = Math.max(size.depth, inner.depth + 1);
    size.hasSensitive ||= inner.hasSensitive;
  }
  if (collection instanceof Map) for (const key of collection.keys()) size.characters += key.length;
  checkTextLength(size.characters);
  checkDepth(size.depth);
  if (size.elements > SMALL) known.set(collection, size);
  return size;
}
