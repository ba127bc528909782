import type { Expression } from '../../shared/hcl/ast.ts';
import { fail, located } from '../../shared/hcl/diagnostic.ts';
import { jqCallsIn } from '../../shared/hcl/functions/jq.ts';
import { printTemplate } from '../../shared/hcl/printer.ts';
import { withoutRanges } from '../../shared/hcl/walk.ts';
import { Pattern } from '../../shared/regex/pattern.ts';
import type { Rules } from '../../shared/rules/rule-set.ts';
import { asWritten, compileTemplate } from '../../shared/rules/template.ts';
import { block, type Block } from './shapes/block.ts';
import { listOf } from './shapes/collections.ts';
import { boolean, level, regex, text } from './shapes/scalars.ts';
import { deferred, withRange, type Context, type Shape } from './shapes/shape.ts';

const fromAndTo = block(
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
    );
    checkJqCalls(template, context);
    return { from, to: new Template(withoutRanges(template)) };
  },
};

function checkJqCalls(template: Expression, { jq }: Context): void {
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

const RULE_FIELDS = { level, suppress_regex: listOf(regex), replace_regex: listOf(replacement) };

export const logger = block('a logger', { name: text, ...RULE_FIELDS });

export const filter = block('a filter', {
  sources: listOf(withRange(text)),
  enabled: boolean,
  ...RULE_FIELDS,
});

export function toRules(written: Block<typeof RULE_FIELDS> = {}): Rules {
  return {
    level: written.level,
    suppress: written.suppress_regex ?? [],
    replace: (written.replace_regex ?? []).map(({ from, to }) => ({ from, to: to.expression })),
  };
}
