import type { Expression } from '../hcl/ast.ts';

import { printTemplate } from '../hcl/printer.ts';
import { withoutRanges } from '../hcl/walk.ts';
import { Pattern } from '../regex/pattern.ts';
import type { Rules } from './rule-set.ts';
import { asWritten, compileTemplate } from './template.ts';
import { block, type Block } from '../hcl/shapes/block.ts';
import { listOf } from '../hcl/shapes/collections.ts';
import { boolean, level, regex, text } from '../hcl/shapes/scalars.ts';
import { deferred, withRange, type Shape } from '../hcl/shapes/shape.ts';

export const fromAndTo = block(
  'a replace_regex rule',
  { from: regex, to: deferred },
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

const RULE_FIELDS = { level, suppress_regex: listOf(regex), replace_regex: listOf(replacement) };

export const logger = block('a logger', { name: text, ...RULE_FIELDS });

export const FILTER_FIELDS = { sources: listOf(withRange(text)), enabled: boolean, ...RULE_FIELDS };

export const filter = block('a filter', FILTER_FIELDS);

export function toRules(written: Block<typeof RULE_FIELDS> = {}): Rules {
  return {
    level: written.level,
    suppress: written.suppress_regex ?? [],
    replace: (written.replace_regex ?? []).map(({ from, to }) => ({ from, to: to.expression })),
  };
}
