import type { Expression } from '../hcl/ast.ts';
import { printTemplate } from '../hcl/printer.ts';
import { withoutRanges } from '../hcl/walk.ts';
import { escapeRegex } from '../regex/escape.ts';
import { Pattern } from '../regex/pattern.ts';
import { REDACTED } from '../redacted.ts';
import type { Rules } from './rule-set.ts';
import { asWritten, compileTemplate } from './template.ts';
import { block, type Block } from '../hcl/shapes/block.ts';
import { listOf } from '../hcl/shapes/collections.ts';
import { maskWhole } from '../hcl/shapes/masks.ts';
import { boolean, level, regex, text } from '../hcl/shapes/scalars.ts';
import { about, deferred, withRange, type Shape } from '../hcl/shapes/shape.ts';

/** Rules go to every reader, so in them a sensitive variable is what the feed has in its place. */
function masking<T>(mask: string, shape: Shape<T>): Shape<T> {
  return { ...shape, decode: (layers, context) => shape.decode(layers, { ...context, mask }) };
}

const asPattern = <T>(shape: Shape<T>): Shape<T> => masking(escapeRegex(REDACTED), shape);

export const fromAndTo = block(
  'a replace_regex rule',
  {
    from: about(asPattern(regex), 'The pattern to look for.'),
    to: about(deferred('string'), 'What replaces each match. `\\1` is its first group.'),
  },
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
  schema: fromAndTo.schema,
  decode(layers, context) {
    const written = fromAndTo.decode(layers, context);
    if (!written) return undefined;
    let isLeaking = false;
    const template = compileTemplate(written.to, Pattern.groupsOf(written.from), {
      ...context,
      onLeak: () => (isLeaking = true),
    });
    const to = new Template(withoutRanges(template));
    if (isLeaking) maskWhole(to);
    // The block itself, which has the mask of its "from".
    return Object.assign(written, { to });
  },
};

const RULE_FIELDS = {
  level: about(level, 'Hides the lines below this level.'),
  suppress_regex: about(asPattern(listOf(regex)), 'Hides the lines that match any of these.'),
  replace_regex: about(
    masking(REDACTED, listOf(replacement)),
    'Rewrites lines, each rule in turn.',
  ),
};

export const logger = block('a logger', {
  name: about(masking(REDACTED, text), 'What the source is called in the log.'),
  redact_regex: about(listOf(regex), 'Takes matches out before anything stores or sends them.'),
  ...RULE_FIELDS,
});

export const FILTER_FIELDS = {
  sources: about(listOf(withRange(text)), 'The sources that it applies to. By default, all.'),
  enabled: about(boolean, 'Whether it starts switched on. By default, true.'),
  ...RULE_FIELDS,
};

export const filter = block('a filter', FILTER_FIELDS);

export function toRules(written: Block<typeof RULE_FIELDS> = {}): Rules {
  return {
    level: written.level,
    suppress: written.suppress_regex ?? [],
    replace: (written.replace_regex ?? []).map(({ from, to }) => ({ from, to: to.expression })),
  };
}
