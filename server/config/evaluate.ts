import type { Expression } from '../../shared/hcl/ast.ts';
import { attempt, DiagnosticError } from '../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../shared/hcl/evaluate.ts';
import { parseExpression, parseTemplate } from '../../shared/hcl/parse.ts';
import { Namespace, withName } from '../../shared/hcl/scope.ts';
import type { Value } from '../../shared/hcl/values.ts';
import type { Module } from './language/module.ts';
import { withConfig, type LoadOptions, type Opened } from './open.ts';

/** An expression, or else text with `${…}` in it, as a config has between quotes. */
function parseQuestion(text: string): Expression {
  const file = { name: 'expression', text };
  try {
    return parseExpression(file);
  } catch (error) {
    const isTemplate = /^[^"']*[$%]\{/.test(text) && !text.trimStart().startsWith('<<');
    if (!(error instanceof DiagnosticError) || !isTemplate) throw error;
    return parseTemplate(file);
  }
}

/** A module, and those within it that can be opened. */
function withDescendants(module: Module): Module[] {
  const names = attempt([], () => [...module.named('module').keys()]) ?? [];
  const children = names.flatMap((name) => attempt([], () => module.children(name)) ?? []);
  return [module, ...children.flatMap(withDescendants)];
}

/** Evaluates an expression in a project. Only what it refers to has to be valid, and only that runs. */
export function evaluateInProject(
  text: string,
  options: LoadOptions,
): Promise<{ value: Value } & Opened> {
  return withConfig({ ...options, isOptional: true }, (root) => {
    const { diagnostics, outside } = root.loading;
    const outputs = new Namespace(
      () => root.named('output').keys(),
      (name) => root.output(name),
    );
    const scope = withName(root.context.scope, 'output', outputs);
    const value = attempt(diagnostics, () => evaluate(parseQuestion(text), scope)) ?? null;
    const modules = withDescendants(root);
    for (const { variables } of modules) variables.validate();
    diagnostics.push(
      ...outside.check(new Set(modules.flatMap(({ variables }) => variables.settable))),
    );
    return { value };
  });
}
