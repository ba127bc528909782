import type { Expression } from '../../../shared/hcl/ast.ts';
import type { Budget } from '../../../shared/hcl/budget.ts';
import {
  fail,
  failOnLimit,
  suggest,
  unlocated,
  type SourceFile,
} from '../../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../../shared/hcl/evaluate.ts';
import {
  anyValue,
  define,
  optional,
  type FunctionDefinition,
} from '../../../shared/hcl/functions/definition.ts';
import { parseTemplate } from '../../../shared/hcl/parse.ts';
import type { Scope } from '../../../shared/hcl/scope.ts';
import {
  maskingErrors,
  hasSensitive,
  markIf,
  convertRealValue,
  withoutOwnMark,
} from '../../../shared/hcl/sensitive.ts';
import { Sensitive, toMap, toText, type Value } from '../../../shared/hcl/values.ts';
import type { Disk } from './files.ts';

/** How deep templates may be nested inside one another. */
const MAX_TEMPLATE_DEPTH = 32;

/** Parsing a character of a template takes about as long as this many steps of evaluation. */
const STEPS_PER_CHARACTER = 1 / 4;

/** Parsing this many characters may take long enough to be worth interrupting. */
const LONG_TEMPLATE = 50_000;

/**
 * Defines `templatefile` and `templatestring`. A template has the functions of `scope`, and no
 * names but its own variables.
 */
export function templateFunctions(
  { path, files }: Disk,
  scope: () => Scope,
  budget: Budget,
): FunctionDefinition[] {
  let depth = 0;
  const render = (file: SourceFile, variables: Value): Value => {
    const isSensitive = variables instanceof Sensitive;
    const names = maskingErrors(isSensitive, () => toMap(withoutOwnMark(variables)));
    const resolve = (name: string): Value =>
      names.has(name)
        ? markIf(isSensitive, names.get(name) ?? null)
        : fail(
            `The template has no variable "${name}"`,
            suggest(name, isSensitive ? [] : names.keys(), `Pass it in: { ${name} = … }`),
          );
    budget.spend(file.text.length * STEPS_PER_CHARACTER);
    try {
      if (++depth > MAX_TEMPLATE_DEPTH) {
        failOnLimit(
          `Templates are nested more than ${MAX_TEMPLATE_DEPTH} deep`,
          'Look for one that includes itself.',
        );
      }
      const parse = (): Expression => parseTemplate(file);
      const isLong = file.text.length > LONG_TEMPLATE;
      const template = isLong ? budget.timeLimit.interruptibly(parse) : parse();
      return budget.asLoop(() => evaluate(template, { ...scope(), resolve }));
    } finally {
      depth--;
    }
  };
  const variables = optional(anyValue('variables'), new Map<string, Value>());

  return [
    define(
      'templatefile',
      'Fills the template in a file.',
      [anyValue('path'), variables],
      (name, values) =>
        markIf(
          hasSensitive(name),
          render(
            convertRealValue(name, (real) => files.read(files.nameOf(path.convert(real)))),
            values,
          ),
        ),
    ),
    define(
      'templatestring',
      'Fills the template in a string.',
      [anyValue('template'), variables],
      (template, values) => {
        if (hasSensitive(template))
          fail('A template cannot be sensitive', 'Pass the secret as one of its variables.');
        return unlocated(() => render({ name: 'template', text: toText(template) }, values));
      },
    ),
  ].map((each) => ({ ...each, sensitivity: 'own' }));
}
