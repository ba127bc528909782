import { fail, suggest } from '../diagnostic.ts';
import { toText, type Value } from '../values.ts';

export interface Parameter<T = unknown> {
  name: string;
  convert(value: Value): T;
  /** Present if the argument may be left out. */
  absent?: () => T;
}

export interface FunctionDefinition {
  /** Its name, then its aliases. */
  names: [string, ...string[]];
  description: string;
  parameters: readonly Parameter[];
  /** It reads or touches the machine, so it runs at load and never on log text. */
  loadTimeOnly?: boolean;
  call(positional: Value[], keywords: ReadonlyMap<string, Value>): Value;
}

type Arguments<Parameters> = {
  [Index in keyof Parameters]: Parameters[Index] extends Parameter<infer T> ? T : never;
};

export const text = (name: string): Parameter<string> => ({ name, convert: toText });

export const anyValue = (name: string): Parameter<Value> => ({ name, convert: (value) => value });

export function optional<T, Fallback>(
  parameter: Parameter<T>,
  fallback: Fallback,
): Parameter<T | Fallback> {
  return { ...parameter, absent: () => fallback };
}

/** Declares a function once; checking its arguments, and their types in `run`, follow from it. */
export function defineFunction<const Parameters extends readonly Parameter[]>(
  declaration: Omit<FunctionDefinition, 'call' | 'parameters'> & {
    parameters: Parameters;
    run(...args: Arguments<Parameters>): Value;
  },
): FunctionDefinition {
  const { run, ...rest } = declaration;
  const { names, parameters } = rest;
  const parameterNames = parameters.map(({ name }) => name);
  const shown = parameters.map(({ name, absent }) => (absent ? `[${name}]` : name));
  const usage = `It is called as ${names[0]}(${shown.join(', ')}).`;

  return {
    ...rest,
    call(positional, keywords) {
      if (positional.length > parameters.length)
        fail(`Too many arguments for ${names[0]}()`, usage);
      for (const keyword of keywords.keys()) {
        if (parameterNames.includes(keyword, positional.length)) continue;
        fail(`${names[0]}() takes no "${keyword}" here`, suggest(keyword, parameterNames, usage));
      }
      const args = parameters.map(({ name, convert, absent }, index) => {
        const given = index < positional.length ? positional[index] : keywords.get(name);
        if (given !== undefined) return convert(given);
        return absent ? absent() : fail(`${names[0]}() is missing its "${name}"`, usage);
      });
      // `map` forgets that element N came from parameter N.
      return run(...(args as Arguments<Parameters>));
    },
  };
}

export function byName(definitions: FunctionDefinition[]): Map<string, FunctionDefinition> {
  return new Map(definitions.flatMap((each) => each.names.map((name) => [name, each] as const)));
}
