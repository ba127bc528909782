import { evaluate } from '../evaluate.ts';
import { toJson } from '../json.ts';
import type { Scope } from '../scope.ts';
import { markIf, withoutOwnMark } from '../sensitive.ts';
import { Sensitive, type Value } from '../values.ts';
import type { Layers, Shape } from './shape.ts';

/** A value of any form. As JSON it has only what may be shown. */
export class Data {
  constructor(readonly value: Value) {}

  toJSON(): unknown {
    return toJson(this.value);
  }
}

function mergeDeeply(weak: Value, strong: Value): Value {
  const [under, over] = [withoutOwnMark(weak), withoutOwnMark(strong)];
  if (!(under instanceof Map && over instanceof Map)) return strong;
  const merged = new Map(under);
  for (const [key, item] of over) merged.set(key, mergeDeeply(under.get(key) ?? null, item));
  return markIf(weak instanceof Sensitive || strong instanceof Sensitive, merged);
}

/** Maps merge deeply. Anything else replaces what is under it, which is then not evaluated. */
export function mergedValue(layers: Layers, scope: Scope): Value {
  const maps: Value[] = [];
  for (const layer of layers.toReversed()) {
    const value = evaluate(layer.value, scope);
    if (withoutOwnMark(value) instanceof Map) maps.unshift(value);
    else if (maps.length === 0) return value;
    else break;
  }
  return maps.reduce(mergeDeeply);
}

export const data: Shape<Data> = {
  schema: { type: 'dynamic' },
  decode: (layers, { scope }) => new Data(mergedValue(layers, scope)),
};

/** The layers themselves, for a value that is worked out when it is first needed. */
export const lazyData: Shape<Layers> = { schema: { type: 'dynamic' }, decode: (layers) => layers };
