import type { Entry, Expression } from '../ast.ts';
import { attempt, fail, located } from '../diagnostic.ts';
import { evaluate } from '../evaluate.ts';
import { toExpression, toList, toMap, toText } from '../values.ts';
import { decodeOnce, strongest, type Context, type Layers, type Shape } from './shape.ts';

/** The entries of a map, whether it is written out or computed. `null` has none. */
function entriesOf(node: Expression, context: Context): Entry[] | undefined {
  if (node.kind === 'map') return node.entries;
  const value = evaluate(node, context.scope);
  if (value === null) return undefined;
  return entriesOf(
    toExpression(
      located(node.range, () => toMap(value)),
      node.range,
    ),
    context,
  );
}

/** Merges maps deeply: each key, with the layers that set it. */
export function layersByKey(maps: Expression[], context: Context): Map<string, Layers> {
  const byKey = new Map<string, Layers>();
  for (const map of maps) {
    const entries = entriesOf(map, context);
    if (!entries) byKey.clear();
    for (const entry of entries ?? []) {
      const key = located(entry.key.range, () => toText(evaluate(entry.key, context.scope)));
      const layers = byKey.get(key);
      if (layers) layers.push(entry);
      else byKey.set(key, [entry]);
    }
  }
  return byKey;
}

export function childrenOf(layers: Layers, context: Context): Map<string, Layers> {
  return layersByKey(
    layers.map(({ value }) => value),
    context,
  );
}

/** Keeps the order in which it was written, which a plain object does not do for numeric keys. */
export class Named<T> extends Map<string, T> {
  toJSON(): Record<string, T> {
    return Object.fromEntries(this);
  }
}

export function mapOf<T>(item: Shape<T>): Shape<Named<T>> {
  return {
    decode(layers, context) {
      const result = new Named<T>();
      for (const [key, children] of childrenOf(layers, context)) {
        const value = attempt(context.diagnostics, () => decodeOnce(item, key, children, context));
        if (value !== undefined) result.set(key, value);
      }
      return result;
    },
  };
}

/** Blocks that each have a name, such as `process "api" { … }`. */
export function labelled<T>(type: string, item: Shape<T>): Shape<Named<T>> {
  return {
    repeats: true,
    decode(layers, context) {
      const [first, ...rest] = layers.filter(({ key, labels = 1 }) => {
        const wrong = (): never =>
          fail(`A ${type} block has one name`, `Write it as: ${type} "name" { … }`, key.range);
        return labels === 1 || attempt(context.diagnostics, wrong);
      });
      return first && mapOf(item).decode([first, ...rest], context);
    },
  };
}

/** A list, which a later file replaces. It may also be written as one block for each item. */
export function listOf<T>(item: Shape<T>): Shape<T[]> {
  const itemsOf = ({ value, labels }: Entry, context: Context): Expression[] => {
    if (labels !== undefined) return [value];
    if (value.kind === 'list') return value.items;
    const items = located(value.range, () => toList(evaluate(value, context.scope) ?? []));
    return items.map((each) => toExpression(each, value.range));
  };
  return {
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

/** A list, or a single item that stands for a list of one. */
export function oneOrMore<T>(item: Shape<T>): Shape<T[]> {
  return {
    decode(layers, context) {
      const { key, value } = strongest(layers);
      const written =
        value.kind === 'list' ? value : toExpression(evaluate(value, context.scope), value.range);
      const list: Expression =
        written.kind === 'list' ? written : { kind: 'list', items: [written] };
      return listOf(item).decode([{ key, value: list }], context);
    },
  };
}
