import { MAX_ELEMENTS } from '../limits.ts';
import { lookUp, pairsOf, slice } from './access.ts';
import { SPLAT_ELEMENT, type Expression, type ExpressionOf } from './ast.ts';
import { fail, located, suggest } from './diagnostic.ts';
import type { FunctionDefinition } from './functions/definition.ts';
import { BINARY, UNARY } from './operators.ts';
import { Namespace, withNames, type Library, type Scope } from './scope.ts';
import { isTruthy, joinText, toBoolean, toInteger, toList, toText, type Value } from './values.ts';

/** Works out an expression's value, or throws a diagnostic that points into it. */
export function evaluate(expression: Expression, scope: Scope): Value {
  return new Evaluation().value(expression, scope);
}

export function findFunction(call: ExpressionOf<'call'>, library: Library): FunctionDefinition {
  const { style, name, range } = call;
  const known = library[style];
  return (
    known.get(name) ?? fail(`There is no ${style} "${name}"`, suggest(name, known.keys()), range)
  );
}

/** The branch of a conditional that its condition picks. */
export function chooseBranch(node: ExpressionOf<'conditional'>, condition: Value): Expression {
  const holds = located(node.condition.range, () =>
    (node.truthy ? isTruthy : toBoolean)(condition),
  );
  return holds ? node.whenTrue : node.whenFalse;
}

function expand(found: Value | Namespace): Value {
  if (!(found instanceof Namespace)) return found;
  return new Map([...found.keys()].map((key) => [key, expand(found.get(key))]));
}

class Evaluation {
  private iterations = 0;

  value(node: Expression, scope: Scope): Value {
    return located(node.range, () => expand(this.compute(node, scope)));
  }

  private as<T>(convert: (value: Value) => T, node: Expression, scope: Scope): T {
    return located(node.range, () => convert(expand(this.compute(node, scope))));
  }

  private compute(node: Expression, scope: Scope): Value | Namespace {
    switch (node.kind) {
      case 'literal':
        return node.value;
      case 'group':
        return scope.groups?.[node.index] ?? '';
      case 'name':
        return scope.resolve(node.name);
      case 'template':
        return joinText(node.parts.map((part) => this.as(toText, part, scope)));
      case 'list':
        return node.items.map((item) => this.value(item, scope));
      case 'map':
        return this.map(node, scope);
      case 'attribute':
      case 'index': {
        const target = located(node.target.range, () => this.compute(node.target, scope));
        return lookUp(target, node.kind === 'index' ? this.value(node.index, scope) : node.name);
      }
      case 'slice': {
        const bounds = [node.from, node.to, node.step];
        const [from, to, step] = bounds.map((bound) => bound && this.as(toInteger, bound, scope));
        return slice(this.value(node.target, scope), from, to, step);
      }
      case 'splat': {
        const target = this.value(node.target, scope) ?? [];
        return (Array.isArray(target) ? target : [target]).map((item) =>
          this.value(node.each, this.iterate(scope, [[SPLAT_ELEMENT, item]])),
        );
      }
      case 'call':
        return this.call(node, scope);
      case 'unary':
        return UNARY[node.operator](this.value(node.operand, scope));
      case 'binary':
        return BINARY[node.operator](this.value(node.left, scope), () =>
          this.value(node.right, scope),
        );
      case 'conditional':
        return this.value(chooseBranch(node, this.value(node.condition, scope)), scope);
      case 'for':
        return this.loop(node, scope);
    }
  }

  private map(node: ExpressionOf<'map'>, scope: Scope): Value {
    const result = new Map<string, Value>();
    for (const entry of node.entries) {
      result.set(this.as(toText, entry.key, scope), this.value(entry.value, scope));
    }
    return result;
  }

  private call(node: ExpressionOf<'call'>, scope: Scope): Value {
    const definition = findFunction(node, scope.functions);
    let positional: Value[] = [];
    const keywords = new Map<string, Value>();
    for (const { value, keyword, expand } of node.args) {
      if (keyword) keywords.set(keyword, this.value(value, scope));
      else if (expand) positional = positional.concat(this.as(toList, value, scope));
      else positional.push(this.value(value, scope));
    }
    return definition.call(positional, keywords);
  }

  private loop(node: ExpressionOf<'for'>, outer: Scope): Value {
    const items: Value[] = [];
    const byKey = new Map<string, Value>();
    for (const [key, item] of this.as(pairsOf, node.collection, outer)) {
      const names: [string, Value][] = [[node.valueName, item]];
      if (node.keyName) names.push([node.keyName, key]);
      const scope = this.iterate(outer, names);
      if (node.condition && !this.as(toBoolean, node.condition, scope)) continue;

      const value = this.value(node.value, scope);
      if (!node.key) items.push(value);
      else addToMap(byKey, this.as(toText, node.key, scope), value, node.yields === 'grouped map');
    }
    if (node.yields === 'text') return joinText(items.map(toText));
    return node.key ? byKey : items;
  }

  private iterate(scope: Scope, names: [string, Value][]): Scope {
    if (++this.iterations > MAX_ELEMENTS) {
      fail('This loops over more than a million elements', 'Loop over less.');
    }
    return withNames(scope, new Map(names));
  }
}

function addToMap(map: Map<string, Value>, key: string, value: Value, grouped: boolean): void {
  const earlier = map.get(key);
  if (earlier === undefined) map.set(key, grouped ? [value] : value);
  else if (grouped) toList(earlier).push(value);
  else fail(`Two items have the key "${key}"`, 'Put ... after the value to group them in a list.');
}
