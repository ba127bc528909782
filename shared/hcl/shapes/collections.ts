import type { Entry, Expression } from '../ast.ts';
import { attempt, fail, located } from '../diagnostic.ts';
import { evaluate } from '../evaluate.ts';
import { discreetly, markIf, read, unmark } from '../sensitive.ts';
import { Sensitive, toList, toMap, toText, type Value } from '../values.ts';
import {
  decodeOnce,
  strongest,
  type Context,
  type Layers,
  type Schema,
  type Shape,
} from './shape.ts';

export type Children = ReadonlyMap<string, Layers>;

/** Evaluates a collection. `part` makes one of its elements an expression again, with its mark. */
function computed<T>(
  node: Expression,
  context: Context,
  convert: (value: Value) => T,
): { whole: T | undefined; part(value: Value): Expression } {
  const { range } = node;
  const found = evaluate(node, context.scope);
  const isSensitive = found instanceof Sensitive;
  const value = unmark(found);
  return {
    whole:
      value === null
        ? undefined
        : located(range, () => discreetly(isSensitive, () => convert(value))),
    part: (item) => ({ kind: 'computed', value: markIf(isSensitive, item), range }),
  };
}

/** The entries of a map, whether it is written out or computed. `null` has none. */
function entriesOf(node: Expression, context: Context): Entry[] | undefined {
  if (node.kind === 'map') return node.entries;
  // Tools that turn HCL into JSON write blocks as a list of objects.
  if (
    node.kind === 'list' &&
    node.items.length > 0 &&
    node.items.every(({ kind }) => kind === 'map')
  ) {
    return node.items.flatMap((item) => entriesOf(item, context) ?? []);
  }
  const { whole, part } = computed(node, context, toMap);
  const { range } = node;
  return (
    whole &&
    [...whole].map(([name, item]) => ({
      key: { kind: 'literal', value: name, range },
      value: part(item),
    }))
  );
}

/** Merges maps deeply: each key, with the layers that set it. */
export function layersByKey(maps: Expression[], context: Context): Map<string, Layers> {
  const byKey = new Map<string, Layers>();
  for (const map of maps) {
    const entries = entriesOf(map, context);
    if (!entries) byKey.clear();
    for (const entry of entries ?? []) {
      const key = keyOf(entry.key, context);
      const layers = byKey.get(key);
      if (layers) layers.push(entry);
      else byKey.set(key, [entry]);
    }
  }
  return byKey;
}

function keyOf(key: Expression, { scope }: Context): string {
  if (key.kind === 'literal' && typeof key.value === 'string') return key.value;
  return located(key.range, () => read(evaluate(key, scope), toText));
}

/** The children of blocks whose keys are all written out, and so are the same in any scope. */
const fixedChildren = new WeakMap<Layers, Children>();

const hasFixedKeys = ({ value }: Entry): boolean =>
  value.kind === 'map' && value.entries.every(({ key }) => key.kind === 'literal');

export function childrenOf(layers: Layers, context: Context): Children {
  let children = fixedChildren.get(layers);
  if (children) return children;
  children = layersByKey(
    layers.map(({ value }) => value),
    context,
  );
  if (layers.every(hasFixedKeys)) fixedChildren.set(layers, children);
  return children;
}

/** Blocks that each have a name, such as `process "api" { … }`, by that name. */
export function namedBlocks(type: string, layers: Entry[], context: Context): Map<string, Layers> {
  const valid = layers.filter(({ key, labels = 1 }) => {
    const wrong = (): never =>
      fail(`A ${type} block has one name`, `Write it as: ${type} "name" { … }`, key.range);
    return labels === 1 || attempt(context.diagnostics, wrong);
  });
  return layersByKey(
    valid.map(({ value }) => value),
    context,
  );
}

/** Keeps the order in which it was written, which a plain object does not do for numeric keys. */
export class Named<T> extends Map<string, T> {
  toJSON(): Record<string, T> {
    return Object.fromEntries(this);
  }
}

function collectionOf(nesting: 'list' | 'map', { schema }: Shape<unknown>): Schema {
  return 'type' in schema ? { type: [nesting, schema.type] } : { ...schema, nesting };
}

function decodeEach<T>(item: Shape<T>, children: Children, context: Context): Named<T> {
  const result = new Named<T>();
  for (const [key, layers] of children) {
    const value = attempt(context.diagnostics, () => decodeOnce(item, key, layers, context));
    if (value !== undefined) result.set(key, value);
  }
  return result;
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
  const itemsOf = ({ value, labels }: Entry, context: Context): Expression[] => {
    if (labels !== undefined || (orOne && value.kind === 'map')) return [value];
    if (value.kind === 'list') return value.items;
    const isOne = (found: Value): boolean =>
      orOne && ('fields' in item.schema ? found instanceof Map : !Array.isArray(found));
    const { whole = [], part } = computed(value, context, (found) =>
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
      return inFile
        .flatMap((entry) => itemsOf(entry, context))
        .map((value) =>
          attempt(context.diagnostics, () => item.decode([{ key: value, value }], context)),
        )
        .filter((value) => value !== undefined);
    },
  };
}
