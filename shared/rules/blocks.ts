import type { Expression } from '../hcl/ast.ts';

import { printTemplate } from '../hcl/printer.ts';
import type { Scope } from '../hcl/scope.ts';
import { withoutRanges } from '../hcl/walk.ts';
import { escapeRegex } from '../regex/escape.ts';
import { Pattern } from '../regex/pattern.ts';
import { REDACTED, type Rules } from './rule-set.ts';
import { asWritten, compileTemplate } from './template.ts';
import { block, type Block } from '../hcl/shapes/block.ts';
import { listOf } from '../hcl/shapes/collections.ts';
import { boolean, level, regex, text } from '../hcl/shapes/scalars.ts';
import { deferred, withRange, type Shape } from '../hcl/shapes/shape.ts';

/** Rules go to every reader, so in them a sensitive variable is what the feed has in its place. */
function masking<T>(mask: string, shape: Shape<T>): Shape<T> {
  return {
    ...shape,
    decode(layers, context) {
      const masked = context.maskedScope?.(mask);
      // Only variables change: names such as `self` belong to the enclosing block.
      const resolve: Scope['resolve'] = (name) =>
        ((name === 'var' && masked) || context.scope).resolve(name);
      return shape.decode(layers, masked ? { ...context, scope: { ...masked, resolve } } : context);
    },
  };
}

const asPattern = <T>(shape: Shape<T>): Shape<T> => masking(escapeRegex(REDACTED), shape);

export const fromAndTo = block(
  'a replace_regex rule',
  { from: asPattern(regex), to: deferred },
  { from: '"^pattern (.*)"', to: '"replacement \\\\1"' },
);

/** The `to` of a rule, compiled. */
export class Template {
  constructor(readonly expression: Expression) {}

  toJSON(): string {
    return printTemplate(asWritten(this.expression));
  }
}

const replacement: Shape<{ from: string; to: Template }> = {
  decode(layers, context) {
    const written = fromAndTo.decode(layers, context);
    if (!written) return undefined;
    const { from } = written;
    const template = compileTemplate(
      written.to,
      new Pattern(context.regex, from).syntax,
      context.scope,
      context.jq,
    );

    return { from, to: new Template(withoutRanges(template)) };
  },
};

const RULE_FIELDS = {
  level,
  suppress_regex: asPattern(listOf(regex)),
  replace_regex: masking(REDACTED, listOf(replacement)),
};

export const logger = block('a logger', {
  name: masking(REDACTED, text),
  redact_regex: listOf(regex),
  ...RULE_FIELDS,
});

export const FILTER_FIELDS = { sources: listOf(withRange(text)), enabled: boolean, ...RULE_FIELDS };

export const filter = block('a filter', FILTER_FIELDS);

export function toRules(written: Block<typeof RULE_FIELDS> = {}): Rules {
  return {
    level: written.level,
    suppress: written.suppress_regex ?? [],
    replace: (written.replace_regex ?? []).map(({ from, to }) => ({ from, to: to.expression })),
  };
}
