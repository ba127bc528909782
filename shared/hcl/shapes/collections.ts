import type { Entry, Expression } from '../ast.ts';
import { attempt, fail, located } from '../diagnostic.ts';
import { evaluate } from '../evaluate.ts';
import { maskingErrors, markIf, convertRealValue, withoutOwnMark } from '../sensitive.ts';
import { Sensitive, toList, toMap, toText, type Value } from '../values.ts';
import {
  decodePart,
  isMasked,
  inheritMask,
  noteSensitive,
  showAs,
  shownOf,
  type Part,
} from './masks.ts';
import {
  decodeOnce,
  strongest,
  type Context,
  type Layers,
  type Schema,
  type Shape,
} from './shape.ts';

export type Children = ReadonlyMap<string, Layers>;

/**
 * Evaluates a collection whose elements go `into` another, which is masked if this one is sensitive.
 * `part` makes an element an expression again, with its mark.
 */
function computed<T>(
  node: Expression,
  into: object,
  context: Context,
  convert: (value: Value) => T,
): { whole: T | undefined; part(value: Value): Expression } {
  const { range } = node;
  const found = evaluate(node, context.scope);
  const isSensitive = found instanceof Sensitive;
  if (isSensitive) noteSensitive(node, into, context);
  const value = withoutOwnMark(found);
  return {
    whole:
      value === null
        ? undefined
        : located(range, () => maskingErrors(isSensitive, () => convert(value))),
    // Each has a range of its own, so that one element's secrecy does not spread to another's errors.
    part: (item) => ({
      kind: 'computed',
      value: markIf(isSensitive, item),
      range: range && { ...range },
    }),
  };
}

/** Takes a computed value as a map, or says what was wanted. */
type ToMap = typeof toMap;

/** The entries of a map, whether it is written out or computed. `null` has none. */
function entriesOf(
  node: Expression,
  into: object,
  context: Context,
  convert: ToMap,
): Entry[] | undefined {
  if (node.kind === 'map') return node.entries;
  // Tools that turn HCL into JSON write blocks as a list of objects.
  if (
    node.kind === 'list' &&
    node.items.length > 0 &&
    node.items.every(({ kind }) => kind === 'map')
  ) {
    return node.items.flatMap((item) => entriesOf(item, into, context, convert) ?? []);
  }
  const { whole, part } = computed(node, into, context, convert);
  const { range } = node;
  return (
    whole &&
    [...whole].map(([name, item]) => ({
      key: { kind: 'literal', value: name, range },
      value: part(item),
    }))
  );
}

/** Merges maps deeply: each key, with the layers that set it. It is masked if its keys are secret. */
export function layersByKey(
  maps: Expression[],
  context: Context,
  convert = toMap,
): Map<string, Layers> {
  const byKey = new Map<string, Layers>();
  for (const map of maps) {
    const entries = entriesOf(map, byKey, context, convert);
    if (!entries) byKey.clear();
    for (const entry of entries ?? []) {
      const key = keyOf(entry.key, byKey, context);
      const layers = byKey.get(key);
      if (layers) layers.push(entry);
      else byKey.set(key, [entry]);
    }
  }
  return byKey;
}

function keyOf(key: Expression, into: object, context: Context): string {
  if (key.kind === 'literal' && typeof key.value === 'string') return key.value;
  const value = evaluate(key, context.scope);
  if (value instanceof Sensitive) noteSensitive(key, into, context);
  return located(key.range, () => convertRealValue(value, toText));
}

/** The children of blocks whose keys are all written out, and so are the same in any scope. */
const fixedChildren = new WeakMap<Layers, Children>();

const hasFixedKeys = ({ value }: Entry): boolean =>
  value.kind === 'map' && value.entries.every(({ key }) => key.kind === 'literal');

export function childrenOf(layers: Layers, context: Context, convert = toMap): Children {
  let children = fixedChildren.get(layers);
  if (children) return children;
  children = layersByKey(
    layers.map(({ value }) => value),
    context,
    convert,
  );
  if (layers.every(hasFixedKeys)) fixedChildren.set(layers, children);
  return children;
}

/** Refuses names that are secret: they are in references, in errors and in every line of the log. */
export function publicNames<T extends Children>(what: string, layers: Entry[], named: T): T {
  if (!isMasked(named)) return named;
  fail(
    `The names of ${what} cannot be sensitive`,
    'Everyone sees them. Write them out, or use nonsensitive().',
    layers.find((layer) => !hasFixedKeys(layer))?.key.range,
  );
}

/** Blocks that each have a name, such as `process "api" { … }`, by that name. */
export function namedBlocks(type: string, layers: Entry[], context: Context): Map<string, Layers> {
  const valid = layers.filter(({ key, labels = 1 }) => {
    const wrong = (): never =>
      fail(`A ${type} block has one name`, `Write it as: ${type} "name" { … }`, key.range);
    return labels === 1 || attempt(context.diagnostics, wrong);
  });
  const maps = valid.map(({ value }) => value);
  return publicNames(`${type} blocks`, layers, layersByKey(maps, context));
}

/**
 * A map of names that keeps their written order, which a plain object does not do for numeric keys.
 */
export class Named<T> extends Map<string, T> {
  toJSON(): Record<string, T> {
    return Object.fromEntries(this);
  }
}

function collectionOf(nesting: 'list' | 'map', { schema }: Shape<unknown>): Schema {
  return 'type' in schema ? { type: [nesting, schema.type] } : { ...schema, nesting };
}

function attemptPart<T>(context: Context, decode: () => T | undefined): Part<T> {
  return attempt(context.diagnostics, () => decodePart(context, decode)) ?? {};
}

function decodeEach<T>(item: Shape<T>, children: Children, context: Context): Named<T> {
  const result = new Named<T>();
  const parts = [...children].map(([key, layers]) => {
    const part = attemptPart(context, () => decodeOnce(item, key, layers, context));
    if (part.value !== undefined) result.set(key, part.value);
    return [key, part] as const;
  });
  if (parts.some(([, { mask }]) => mask !== undefined))
    showAs(result, () => new Named(parts.map(([key, part]) => [key, shownOf(part)])));
  return inheritMask(result, children);
}

export function mapOf<T>(item: Shape<T>): Shape<Named<T>> {
  return {
    schema: collectionOf('map', item),
    decode: (layers, context) => decodeEach(item, childrenOf(layers, context), context),
  };
}

export function labelled<T>(type: string, item: Shape<T>): Shape<Named<T>> {
  return {
    schema: collectionOf('map', item),
    repeats: true,
    decode: (layers, context) => decodeEach(item, namedBlocks(type, layers, context), context),
  };
}

/**
 * A list, which a later file replaces. It may also be written as one block for each item, and with
 * `orOne`, as a single item.
 */
export function listOf<T>(item: Shape<T>, { orOne = 'fields' in item.schema } = {}): Shape<T[]> {
  const itemsOf = ({ value, labels }: Entry, into: object, context: Context): Expression[] => {
    if (labels !== undefined || (orOne && value.kind === 'map')) return [value];
    if (value.kind === 'list') return value.items;
    const isOne = (found: Value): boolean =>
      orOne && ('fields' in item.schema ? found instanceof Map : !Array.isArray(found));
    const { whole = [], part } = computed(value, into, context, (found) =>
      isOne(found) ? [found] : toList(found),
    );
    return whole.map(part);
  };
  return {
    schema: collectionOf('list', item),
    repeats: true,
    decode(layers, context) {
      const last = strongest(layers);
      const inFile = layers.filter(({ key }) => key.range?.file === last.key.range?.file);
      if (inFile.length > 1 && inFile.some(({ labels }) => labels === undefined)) {
        fail('This list is defined twice', 'Join the two lists into one.', last.key.range);
      }
      const result: T[] = [];
      const parts = inFile
        .flatMap((entry) => itemsOf(entry, result, context))
        .map((value) => attemptPart(context, () => item.decode([{ key: value, value }], context)));
      for (const { value } of parts) if (value !== undefined) result.push(value);
      if (!isMasked(result) && parts.some(({ mask }) => mask !== undefined))
        showAs(result, () => parts.map(shownOf).filter((each) => each !== undefined));
      return result;
    },
  };
}
