import { DiagnosticError, fail, type Diagnostic } from '../diagnostic.ts';
import { toPythonText } from '../formats/python.ts';
import { hasSensitive, markIf, withoutMarks } from '../sensitive.ts';
import { describeType } from '../type-names.ts';
import { toSet, unify, unifyMap } from '../unify.ts';
import {
  isTruthy,
  toBoolean,
  toList,
  toMap,
  toNumber,
  toText,
  Sensitive,
  type Value,
} from '../values.ts';
import { anyValue, define, moving, rest, type FunctionDefinition } from './definition.ts';

const value = anyValue('value');

/** Defines a conversion function. A null stays null, as in Terraform. */
const converter = (
  name: string,
  description: string,
  convert: (given: Value) => Value,
): FunctionDefinition =>
  define(name, description, [value], (given) => (given === null ? null : convert(given)));

const toPythonNumber = (given: Value): number =>
  typeof given === 'boolean'
    ? Number(given)
    : toNumber(typeof given === 'string' ? given.trim() : given);

function outcomeOf(
  evaluate: () => Value,
  onExcused: (error: Diagnostic) => void,
): { value: Value } | Diagnostic {
  try {
    return { value: evaluate() };
  } catch (error) {
    if (!(error instanceof DiagnosticError) || error.diagnostic.isFatal) throw error;
    onExcused(error.diagnostic);
    return error.diagnostic;
  }
}

const CATCHING: FunctionDefinition[] = [
  {
    ...define(
      'can',
      'Whether the expression has a value, and no error.',
      [anyValue('expression')],
      () => true,
    ),
    callLazily([expression, extra], onExcused) {
      if (!expression || extra)
        fail('can() takes one expression', 'It is called as can(expression).');
      const outcome = outcomeOf(expression, onExcused);
      return 'value' in outcome
        ? markIf(outcome.value instanceof Sensitive, true)
        : markIf(outcome.isSensitive ?? false, false);
    },
  },
  {
    ...define(
      'try',
      'The first expression that has no error.',
      [rest(anyValue('expressions'))],
      ([first = null]) => first,
    ),
    callLazily(expressions, onExcused) {
      const titles: string[] = [];
      let isSensitive = false;
      for (const expression of expressions) {
        const outcome = outcomeOf(expression, onExcused);
        if ('value' in outcome) return markIf(isSensitive, outcome.value);
        isSensitive ||= outcome.isSensitive ?? false;
        titles.push(outcome.title.slice(0, 200));
      }
      throw new DiagnosticError({
        severity: 'error',
        title: ['No expression of try() succeeded', ...titles].join('. '),
        remedy: 'End with a plain value to fall back on.',
        isSensitive,
      });
    },
  },
];

/**
 * The functions that test, set and remove the sensitive mark. `onSecret` is told of each new
 * secret.
 */
function marking(onSecret?: (secret: Value) => void): FunctionDefinition[] {
  return [
    define('issensitive', 'Whether any of it is sensitive.', [value], hasSensitive),
    define(
      'nonsensitive',
      'The value without that mark, so that `jaffle eval` shows it.',
      [value],
      withoutMarks,
    ),
    define(
      'sensitive',
      'The value as a secret: masked, and redacted from the logs.',
      [value],
      (given) => {
        onSecret?.(given);
        return markIf(true, given);
      },
    ),
  ].map((each) => ({ ...each, sensitivity: 'own' }));
}

export function conversionFunctions(onSecret?: (secret: Value) => void): FunctionDefinition[] {
  return [
    ...CATCHING,
    ...marking(onSecret),
    converter('tobool', 'Converts to true or false.', toBoolean),
    ...moving([
      converter('tolist', 'Converts to a list whose elements have one type.', (given) =>
        unify(toList(given)),
      ),
      converter('tomap', 'Converts to a map whose values have one type.', (given) =>
        unifyMap(toMap(given)),
      ),
    ]),
    converter('tonumber', 'Converts to a number.', toNumber),
    converter('toset', 'Converts to a set: sorted, with no repeats.', (given) =>
      toSet(toList(given)),
    ),
    converter('tostring', 'Converts to a string.', toText),
    define('type', "Names the value's type.", [value], describeType),
    define('bool', "Python's truth: null, 0 and whatever is empty are false.", [value], isTruthy),
    define('float', 'Converts to a number, as in Python.', [value], toPythonNumber),
    define(
      'int',
      'Converts to a number and drops the fraction.',
      [value],
      (given) => Math.trunc(toPythonNumber(given)) + 0,
    ),
    define('str', 'The value as Python prints it.', [value], toPythonText),
  ];
}
