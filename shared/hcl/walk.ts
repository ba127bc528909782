import { SPLAT_ELEMENT, type Expression } from './ast.ts';
import type { SourceRange } from './diagnostic.ts';
import { Sensitive, type Value } from './values.ts';

/** `binds` lists the names that the parent defines for this child. */
type Transform = (child: Expression, binds: string[]) => Expression;

/** A copy of `node` with each direct child transformed. */
export function mapChildren(node: Expression, transform: Transform): Expression {
  const each = (child: Expression): Expression => transform(child, []);
  switch (node.kind) {
    case 'literal':
    case 'computed':
    case 'name':
    case 'group':
      return node;
    case 'template':
      return { ...node, parts: node.parts.map(each) };
    case 'list':
      return { ...node, items: node.items.map(each) };
    case 'map':
      return {
        ...node,
        entries: node.entries.map((entry) => ({
          ...entry,
          key: each(entry.key),
          value: each(entry.value),
        })),
      };
    case 'attribute':
      return { ...node, target: each(node.target) };
    case 'index':
      return { ...node, target: each(node.target), index: each(node.index) };
    case 'slice':
      return {
        ...node,
        target: each(node.target),
        from: node.from && each(node.from),
        to: node.to && each(node.to),
        step: node.step && each(node.step),
      };
    case 'splat':
      return { ...node, target: each(node.target), each: transform(node.each, [SPLAT_ELEMENT]) };
    case 'call':
      return { ...node, args: node.args.map((arg) => ({ ...arg, value: each(arg.value) })) };
    case 'unary':
      return { ...node, operand: each(node.operand) };
    case 'binary':
      return { ...node, left: each(node.left), right: each(node.right) };
    case 'conditional':
      return {
        ...node,
        condition: each(node.condition),
        whenTrue: each(node.whenTrue),
        whenFalse: each(node.whenFalse),
      };
    case 'for': {
      const binds = node.keyName ? [node.keyName, node.valueName] : [node.valueName];
      return {
        ...node,
        collection: each(node.collection),
        key: node.key && transform(node.key, binds),
        value: transform(node.value, binds),
        condition: node.condition && transform(node.condition, binds),
      };
    }
  }
}

/** Every node under `root` with its depth, without recursion, so that any depth is safe. */
export function descendants(root: Expression): [node: Expression, depth: number][] {
  const found: [Expression, number][] = [[root, 0]];
  for (const [node, depth] of found) {
    mapChildren(node, (child) => {
      found.push([child, depth + 1]);
      return child;
    });
  }
  return found;
}

/** `node` with each free name that `values` has replaced. */
export function substitute(node: Expression, values: ReadonlyMap<string, Expression>): Expression {
  if (node.kind === 'name') return values.get(node.name) ?? node;
  return mapChildren(node, (child, binds) =>
    substitute(child, new Map([...values].filter(([name]) => !binds.includes(name)))),
  );
}

/** The expression that evaluates to `value`, with what may be shown of its sensitive parts. */
export function toExpression(value: Value, range?: SourceRange): Expression {
  if (Array.isArray(value)) {
    return { kind: 'list', items: value.map((item) => toExpression(item, range)), range };
  }
  if (value instanceof Map) {
    const entries = [...value].map(([key, item]) => ({
      key: toExpression(key, range),
      value: toExpression(item, range),
    }));
    return { kind: 'map', entries, range };
  }
  return { kind: 'literal', value: value instanceof Sensitive ? value.shown : value, range };
}

export function withoutRanges(node: Expression): Expression {
  const { range, ...rest } = mapChildren(node, withoutRanges);
  return rest;
}
