import type { Expression } from '../hcl/ast.ts';
import { fail } from '../hcl/diagnostic.ts';
import { printTemplate } from '../hcl/printer.ts';
import { toText } from '../hcl/values.ts';
import { withoutRanges } from '../hcl/walk.ts';
import { checkQuery } from '../query/check.ts';
import { escapeRegex } from '../regex/escape.ts';
import { Pattern } from '../regex/pattern.ts';
import { REDACTED } from '../log/redacted.ts';
import type { LoggerRules } from './rule-set.ts';
import { asWritten, compileTemplate } from './template.ts';
import { block, type Block } from '../hcl/shapes/block.ts';
import { listOf } from '../hcl/shapes/collections.ts';
import { maskWhole } from '../hcl/shapes/masks.ts';
import { boolean, level, regex, text } from '../hcl/shapes/scalars.ts';
import {
  about,
  attribute,
  deferred,
  strongest,
  withRange,
  type Shape,
} from '../hcl/shapes/shape.ts';

/**
 * Decodes a shape with `mask` in place of any sensitive value. Rules are sent to every reader, so
 * they must hold no secrets, and the lines that they match are already redacted.
 */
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
    // Reuse the decoded object, because the masking of its "from" is tied to that object.
    return Object.assign(written, { to });
  },
};

export const query = masking(
  REDACTED,
  attribute((value, context) => {
    const written = toText(value).trim();
    checkQuery(written, context.regex);
    return written;
  }),
);

const pick = block(
  'a pick_fields rule',
  {
    query: about(query, 'Which records. By default, all that have any of the fields.'),
    fields: about(masking(REDACTED, listOf(text)), 'The fields to keep, such as "user.id".'),
  },
  { fields: '["status", "user.id"]' },
);

const RULE_FIELDS = {
  level: about(level, 'Hides the records below this level.'),
  suppress_regex: about(asPattern(listOf(regex)), 'Hides the lines that match any of these.'),
  suppress_query: about(listOf(query), 'Hides the records that any of these searches finds.'),
  suppress_request: about(
    listOf(query),
    'Hides what these searches find, and the later records with the same request id.',
  ),
  pick_fields: about(listOf(pick), "Cuts records' data down to some fields."),
  replace_regex: about(
    masking(REDACTED, listOf(replacement)),
    'Rewrites lines, each rule in turn.',
  ),
};

/** The pattern of `format_regex`. It must have a named group, since the groups give the fields. */
const format: Shape<string> = {
  schema: regex.schema,
  decode(layers, context) {
    const source = regex.decode(layers, context);
    if (source === undefined || Pattern.groupsOf(source).groupNames.size > 0) return source;
    const remedy = 'Name its parts, as in "^(?<level>\\\\w+): (?<message>.*)".';
    return fail('This pattern has no named group', remedy, strongest(layers).value.range);
  },
};

const READING_FIELDS = {
  format_regex: about(
    asPattern(format),
    'Reads lines by its groups: `level`, `message` and any field.',
  ),
  first_line_regex: about(
    asPattern(regex),
    'Starts a record. Other lines carry on the one before.',
  ),
  stderr_level: about(level, 'The level of stderr lines that state none. By default, "warning".'),
};

export const logger = block('a logger', {
  name: about(masking(REDACTED, text), 'What the source is called in the log.'),
  redact_regex: about(listOf(regex), 'Takes matches out before anything stores or sends them.'),
  ...READING_FIELDS,
  ...RULE_FIELDS,
});

export const FILTER_FIELDS = {
  sources: about(listOf(withRange(text)), 'The sources that it applies to. By default, all.'),
  enabled: about(boolean, 'Whether it starts switched on. By default, true.'),
  ...RULE_FIELDS,
};

export const filter = block('a filter', FILTER_FIELDS);

export function toRules(
  written: Block<typeof RULE_FIELDS & typeof READING_FIELDS> = {},
): LoggerRules {
  return {
    level: written.level,
    suppress: written.suppress_regex ?? [],
    suppressQuery: written.suppress_query,
    suppressRequest: written.suppress_request,
    pick: written.pick_fields,
    replace: (written.replace_regex ?? []).map(({ from, to }) => ({ from, to: to.expression })),
    format: written.format_regex,
    firstLine: written.first_line_regex,
    stderrLevel: written.stderr_level,
  };
}
