import type { Expression, ExpressionOf } from '../hcl/ast.ts';
import { fail, located, suggest, type SourceRange } from '../hcl/diagnostic.ts';
import { findFunction } from '../hcl/call.ts';
import { chooseBranch, evaluate } from '../hcl/evaluate.ts';
import { jqCallsIn } from '../hcl/functions/jq.ts';
import type { Scope } from '../hcl/scope.ts';
import { maskSecrets, hasSensitive, leaksWhenMasked } from '../hcl/sensitive.ts';
import { toText } from '../hcl/values.ts';
import { mapChildren, toExpression } from '../hcl/walk.ts';
import type { Groups } from '../regex/pattern.ts';
import type { JqCalls } from './jq/jq.ts';

interface Setting {
  scope: Scope;
  jq?: JqCalls;
  /** Called if the template reveals something about a secret, such as which branch it selected. */
  onLeak?(): void;
}

/** In plain text, a replacement has escapes of its own, as in Python's `re.sub`. */
const IN_TEXT = /\\(033|x1[bB]|[nt\\])|\\(\d\d?)|\\g<(\w+)>/g;
/** In a string within `${…}`, other backslashes belong to whoever gets the string, such as jq. */
const IN_CODE = /\\(\\(?=\d|g<))|\\(\d\d?)|\\g<(\w+)>/g;

/**
 * The budget that each node left in a compiled template costs. It is high because the node runs for
 * every match, and is sent to every reader.
 */
const STEPS_PER_KEPT_NODE = 200;

const ESCAPED: Record<string, string> = { '\\': '\\', n: '\n', t: '\t' };

/**
 * Turns the `to` of a rule into a pure template. Group references become nodes, and everything
 * that does not depend on them is evaluated now. Captured text is thus only ever a value.
 */
export function compileTemplate(to: Expression, groups: Groups, setting: Setting): Expression {
  // A `to` that is wholly a variable holds the template's text, and not a value to put in it.
  const isReference =
    ['attribute', 'computed'].includes(to.kind) &&
    !dependsOnMatch(markGroups(to, groups), new Set());
  const written = isReference ? constant(to, setting) : to;
  const whole: Expression = {
    kind: 'template',
    parts: [markText(written, groups)],
    range: to.range,
  };
  const template = fold(whole, new Set(), setting);
  checkJqCalls(template, setting.jq);
  return template;
}

/** Evaluates a node to a constant. Secrets are masked, because rules are sent to every reader. */
function constant(node: Expression, { scope, onLeak }: Setting): Expression {
  const value = evaluate(node, scope);
  if (leaksWhenMasked(value)) onLeak?.();
  return toExpression(maskSecrets(value), node.range);
}

function checkJqCalls(template: Expression, jq: JqCalls | undefined): void {
  for (const { name, args, range } of jqCallsIn(template)) {
    const query = (args.find(({ keyword }) => keyword === 'query') ?? args[0])?.value;
    if (query?.kind !== 'literal') {
      fail(
        `The query of ${name}() cannot depend on the matched text`,
        `Log text is only ever data. Pass it second: ${name}('.field', '\\\\1')`,
        range,
      );
    }
    located(query.range, () => jq?.check(String(query.value)));
  }
}

/** A compiled template with its backslashes escaped again, so that printing it loses nothing. */
export function asWritten(template: Expression): Expression {
  const escape = (node: Expression, backslashes: RegExp): Expression =>
    node.kind === 'literal' && typeof node.value === 'string'
      ? toExpression(node.value.replace(backslashes, '$&$&'))
      : mapChildren(node, (child) => escape(child, /\\(?=\d|g<)/g));
  const parts = template.kind === 'template' ? template.parts : [template];
  return { kind: 'template', parts: parts.map((part) => escape(part, /\\/g)) };
}

function markText(node: Expression, groups: Groups): Expression {
  const mark = (part: Expression): Expression =>
    part.kind === 'literal' ? splitAtGroups(part, IN_TEXT, groups) : markGroups(part, groups);
  return node.kind === 'template' ? mapChildren(node, mark) : mark(node);
}

function markGroups(node: Expression, groups: Groups): Expression {
  if (node.kind === 'literal') return splitAtGroups(node, IN_CODE, groups);
  return mapChildren(node, (child) => markGroups(child, groups));
}

function splitAtGroups(node: ExpressionOf<'literal'>, syntax: RegExp, groups: Groups): Expression {
  const { value, range } = node;
  if (typeof value !== 'string' || !value.includes('\\')) return node;
  const parts: Expression[] = [];
  let position = 0;
  for (const { 0: written, 1: escape, 2: digits, 3: name, index } of value.matchAll(syntax)) {
    parts.push(toExpression(value.slice(position, index)));
    if (escape) parts.push(toExpression(ESCAPED[escape] ?? '\x1b'));
    else parts.push({ kind: 'group', index: groupIndex(digits ?? name ?? '', groups, range) });
    position = index + written.length;
  }
  parts.push(toExpression(value.slice(position)));
  return { kind: 'template', parts, range };
}

function groupIndex(name: string, groups: Groups, range?: SourceRange): number {
  const { groupCount, groupNames } = groups;
  if (/^\d+$/.test(name)) {
    if (Number(name) <= groupCount) return Number(name);
    fail(
      `There is no group ${name}: "from" has ${groupCount}`,
      'Put parentheses in "from" around the text to carry over. For group 1 and a digit: \\g<1>0.',
      range,
    );
  }
  const remedy = suggest(name, groupNames.keys(), `Name a group in "from": (?P<${name}>…).`);
  return groupNames.get(name) ?? fail(`There is no group named "${name}"`, remedy, range);
}

/** Whether a node has a group in it, or a name that an enclosing loop over the match has bound. */
function dependsOnMatch(node: Expression, bound: ReadonlySet<string>): boolean {
  if (node.kind === 'group') return true;
  if (node.kind === 'name') return bound.has(node.name);
  if (node.kind === 'literal') return false;
  let depends = false;
  mapChildren(node, (child, binds) => {
    const visible =
      binds.length === 0 ? bound : new Set([...bound].filter((name) => !binds.includes(name)));
    depends ||= dependsOnMatch(child, visible);
    return child;
  });
  return depends;
}

/**
 * Evaluates every part of a node that does not depend on the match, and inlines the config's own
 * functions. `callers` names those being inlined, to detect recursion.
 */
function fold(
  node: Expression,
  bound: ReadonlySet<string>,
  setting: Setting,
  callers: string[] = [],
): Expression {
  if (!dependsOnMatch(node, bound)) return constant(node, setting);
  const { scope } = setting;
  located(node.range, () => scope.budget?.spend(STEPS_PER_KEPT_NODE));

  if (node.kind === 'conditional' && !dependsOnMatch(node.condition, bound)) {
    const condition = evaluate(node.condition, scope);
    if (hasSensitive(condition)) setting.onLeak?.();
    return fold(chooseBranch(node, condition), bound, setting, callers);
  }
  const called = node.kind === 'call' ? findFunction(node, scope.functions) : undefined;
  if (called?.loadTimeOnly) {
    fail(
      `${called.names[0]}() cannot depend on the matched text`,
      'It runs once, when the config loads, so that a log line can never run or read anything.',
      node.range,
    );
  }
  const folded = mapChildren(node, (child, binds) =>
    fold(child, binds.length === 0 ? bound : new Set([...bound, ...binds]), setting, callers),
  );
  if (folded.kind === 'call' && called?.inline) {
    const { name, args, range } = folded;
    if (callers.includes(name)) {
      fail(
        `${name}() cannot call itself on the matched text`,
        'Write it with a "for" loop.',
        range,
      );
    }
    const result = located(range, () => called.inline?.(args.map(({ value }) => value)) ?? folded);
    return fold(result, bound, setting, [...callers, name]);
  }
  return folded.kind === 'template' ? flatten(folded) : folded;
}

/** Joins neighbouring text, so that a colour code that was written in parts is whole. */
function flatten(template: ExpressionOf<'template'>): Expression {
  const parts: Expression[] = [];
  const flat = template.parts.flatMap((part) => (part.kind === 'template' ? part.parts : part));
  for (const part of flat) {
    const text = part.kind === 'literal' && located(part.range, () => toText(part.value));
    const last = parts.at(-1);
    if (text === false) parts.push(part);
    else if (last?.kind === 'literal') last.value += text;
    else if (text) parts.push(toExpression(text));
  }
  return { ...template, parts };
}
