import type { Expression } from '../ast.ts';
import { DiagnosticError, failWithSafeWords, suggest, type Diagnostic } from '../diagnostic.ts';
import { toInteger, toList, toMap, toNumber, toText, type Value } from '../values.ts';

export interface Parameter<T = unknown> {
  name: string;
  convert(value: Value): T;
  /** Present if the argument may be left out. */
  absent?: () => T;
  /** Whether the parameter takes all the remaining arguments, as a list. */
  isRest?: boolean;
}

export interface FunctionDefinition {
  /** The function's name, then its aliases. */
  names: [string, ...string[]];
  description: string;
  parameters: readonly Parameter[];
  call(positional: Value[], keywords: ReadonlyMap<string, Value>): Value;
  /** Present if it decides which of its arguments are evaluated. */
  callLazily?(args: (() => Value)[], onExcused: (error: Diagnostic) => void): Value;
  /** Whether the function may run only while a config is loaded, and so never on log text. */
  loadTimeOnly?: boolean;
  /**
   * How the function treats secrets. By default it gets real values, and one secret among them
   * makes its whole result sensitive. With `elements`, a list's or a map's elements keep their own
   * marks. With `own`, it gets the values as they are.
   */
  sensitivity?: 'elements' | 'own';
  /** The share of its arguments' size that a call costs. */
  cost?: number;
  /** For a config's own function: its result, in terms of the given arguments. */
  inline?(args: Expression[]): Expression;
}

type Arguments<Parameters> = {
  [Index in keyof Parameters]: Parameters[Index] extends Parameter<infer T> ? T : never;
};

const parameter =
  <T>(convert: (value: Value) => T) =>
  (name: string): Parameter<T> => ({ name, convert });

export const anyValue = parameter((value) => value);
export const text = parameter(toText);
export const number = parameter(toNumber);
export const integer = parameter(toInteger);
export const list = parameter(toList);
export const texts = parameter((value) => toList(value).map(toText));
export const map = parameter(toMap);

export function optional<T, Fallback>(
  given: Parameter<T>,
  fallback: Fallback,
): Parameter<T | Fallback> {
  return { ...given, absent: () => fallback };
}

/** Any number of arguments, but at least `least`. */
export function rest<T>({ name, convert }: Parameter<T>, least: 0 | 1 = 1): Parameter<T[]> {
  const absent = least === 0 ? (): T[] => [] : undefined;
  return { name, isRest: true, convert: (items) => toList(items).map(convert), absent };
}

export function signatureOf(name: string, parameters: readonly Parameter[]): string {
  const shown = parameters.map((each) => {
    if (each.isRest) return `${each.name}...`;
    return each.absent ? `[${each.name}]` : each.name;
  });
  return `${name}(${shown.join(', ')})`;
}

/** Declares a function once. Checking its arguments, their types in `run`, and its docs follow. */
export function define<const Parameters extends readonly Parameter[]>(
  named: string | FunctionDefinition['names'],
  description: string,
  parameters: Parameters,
  run: (...args: Arguments<Parameters>) => Value,
): FunctionDefinition {
  const names: FunctionDefinition['names'] = typeof named === 'string' ? [named] : named;
  return {
    names,
    description,
    parameters,
    call(positional, keywords) {
      // The cast is safe: `bind` converts each argument by its own parameter, but its type cannot
      // say so.
      return run(...(bind(names[0], parameters, positional, keywords) as Arguments<Parameters>));
    },
  };
}

function bind(
  callee: string,
  parameters: readonly Parameter[],
  positional: Value[],
  keywords: ReadonlyMap<string, Value>,
): unknown[] {
  const usage = (): string => `It is called as ${signatureOf(callee, parameters)}.`;
  if (positional.length > parameters.length && !parameters.at(-1)?.isRest) {
    failWithSafeWords(`Too many arguments for ${callee}()`, usage());
  }
  for (const keyword of keywords.keys()) {
    const open = parameters
      .slice(positional.length)
      .flatMap(({ name, isRest }) => (isRest ? [] : name));
    if (open.includes(keyword)) continue;
    failWithSafeWords(`${callee}() takes no "${keyword}" here`, suggest(keyword, open, usage()));
  }
  return parameters.map(({ name, convert, absent, isRest }, index) => {
    let given = keywords.get(name);
    if (index < positional.length) given = isRest ? positional.slice(index) : positional[index];
    if (given === undefined) {
      return absent ? absent() : failWithSafeWords(`${callee}() is missing its "${name}"`, usage());
    }
    try {
      return convert(given);
    } catch (error) {
      if (error instanceof DiagnosticError) {
        error.diagnostic.remedy += ` It is the "${name}" of ${signatureOf(callee, parameters)}.`;
      }
      throw error;
    }
  });
}

/**
 * Marks functions that only move elements about, so that each element keeps its own sensitive mark.
 */
export function moving(definitions: FunctionDefinition[], cost = 1): FunctionDefinition[] {
  return definitions.map((each) => ({ ...each, sensitivity: 'elements', cost }));
}

export function byName(definitions: FunctionDefinition[]): Map<string, FunctionDefinition> {
  return new Map(definitions.flatMap((each) => each.names.map((name) => [name, each] as const)));
}
