import { expand, pairsOf } from './access.ts';
import { SPLAT_ELEMENT, type ExpressionOf } from './ast.ts';
import { fail, located } from './diagnostic.ts';
import type { Evaluator } from './evaluator.ts';
import { Namespace, withName, type Scope } from './scope.ts';
import { maskingErrors, markIf, convertRealValue, maskError, withoutOwnMark } from './sensitive.ts';
import { measure } from './size.ts';
import {
  checkCount,
  checkTextLength,
  Sensitive,
  toBoolean,
  toList,
  toText,
  type Value,
} from './values.ts';

/** `xs[*].name`. The copies of a block are not expanded, so only what is asked of them is worked out. */
export function splat(node: ExpressionOf<'splat'>, scope: Scope, evaluator: Evaluator): Value {
  const target = evaluator.resolve(node.target, scope);
  const isSensitive = target instanceof Sensitive;
  let items: (Value | Namespace)[];
  if (target instanceof Namespace) {
    items = target.traits.isList ? [...target.keys()].map(target.get) : [target];
  } else {
    const value = withoutOwnMark(target) ?? [];
    items = (Array.isArray(value) ? value : [value]).map((item) => markIf(isSensitive, item));
  }
  const results = maskingErrors(isSensitive, () =>
    items.map((item) => evaluator.value(node.each, withName(scope, SPLAT_ELEMENT, item))),
  );
  return markIf(isSensitive, results);
}

/** `[for …]`, `{for …}` and `%{ for }`. */
export function loop(node: ExpressionOf<'for'>, outer: Scope, evaluator: Evaluator): Value {
  const collection = expand(evaluator.resolve(node.collection, outer), evaluator.budget);
  const overSensitive = collection instanceof Sensitive;
  const pairs = located(node.collection.range, () =>
    maskingErrors(overSensitive, () => pairsOf(withoutOwnMark(collection))),
  );
  const items: Value[] = [];
  const byKey = new Map<string, Value>();
  // Which elements there are, and under what keys, may give a secret away.
  let isSensitive = overSensitive;
  let [elements, characters] = [0, 0];

  const visit = (item: Value, key: Value): void => {
    let scope = withName(outer, node.valueName, markIf(overSensitive, item));
    if (node.keyName) scope = withName(scope, node.keyName, markIf(overSensitive, key));
    if (node.condition) {
      const condition = evaluator.value(node.condition, scope);
      isSensitive ||= condition instanceof Sensitive;
      if (!located(node.condition.range, () => convertRealValue(condition, toBoolean))) return;
    }

    const value = evaluator.value(node.value, scope);
    const size = measure(value);
    checkCount((elements += size.elements + 1));
    checkTextLength((characters += size.characters));
    if (node.key) {
      const name = evaluator.text(node.key, scope);
      isSensitive ||= name instanceof Sensitive;
      addToMap(byKey, toText(withoutOwnMark(name)), value, node.yields === 'grouped map');
    } else {
      items.push(value);
    }
  };
  try {
    for (const [key, item] of pairs) visit(item, key);
  } catch (error) {
    throw isSensitive ? maskError(error) : error;
  }
  if (node.yields !== 'text') return markIf(isSensitive, node.key ? byKey : items);
  const parts = items.map((item) => (item instanceof Sensitive ? item : toText(item)));
  return markIf(isSensitive, evaluator.join(parts));
}

function addToMap(map: Map<string, Value>, key: string, value: Value, grouped: boolean): void {
  const earlier = map.get(key);
  if (earlier === undefined) map.set(key, grouped ? [value] : value);
  else if (grouped) toList(earlier).push(value);
  else fail(`Two items have the key "${key}"`, 'Put ... after the value to group them in a list.');
}
