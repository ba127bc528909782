import type { Entry, Expression } from '../ast.ts';
import { fail, located, type Diagnostic, type SourceRange } from '../diagnostic.ts';
import { evaluate } from '../evaluate.ts';
import { formatLocation } from '../format-diagnostic.ts';
import type { Scope } from '../scope.ts';
import type { Value } from '../values.ts';
import type { RegexEngine } from '../../regex/engine.ts';
import type { Jq } from '../../rules/jq/jq.ts';

export interface Context {
  scope: Scope;
  diagnostics: Diagnostic[];
  regex: RegexEngine;
  /** Present if any file calls a jq function. */
  jq?: Jq;
  /** The same scope, but with `mask` for the value of each sensitive variable. */
  maskedScope?(mask: string): Scope | undefined;
}

/** Each place that sets one thing, weakest first: the same attribute or block in several files. */
export type Layers = [Entry, ...Entry[]];

/**
 * Describes one part of a config, and reads it. Merging happens here, before evaluating, so what a
 * later file overrides is never evaluated. `undefined` means unset, which `null` asks for.
 */
export interface Shape<T> {
  decode(layers: Layers, context: Context): T | undefined;
  /** It may be written several times in one file. */
  repeats?: boolean;
}

export type Decoded<S> = S extends Shape<infer T> ? T : never;

export function strongest(layers: Layers): Entry {
  return layers.at(-1) ?? layers[0];
}

/** A single value, which a later file replaces. */
export function attribute<T>(convert: (value: Value, context: Context) => T): Shape<T> {
  return {
    decode(layers, context) {
      const expression = strongest(layers).value;
      const value = evaluate(expression, context.scope);
      return value === null ? undefined : located(expression.range, () => convert(value, context));
    },
  };
}

/** An expression that is evaluated later, if at all. */
export const deferred: Shape<Expression> = { decode: (layers) => strongest(layers).value };

/** A value and where it was written, for checks that need the whole config. */
export class Located<T> {
  constructor(
    readonly value: T,
    readonly range: SourceRange | undefined,
  ) {}

  toJSON(): T {
    return this.value;
  }
}

export function withRange<T>(shape: Shape<T>): Shape<Located<T>> {
  return {
    decode(layers, context) {
      const value = shape.decode(layers, context);
      return value === undefined ? undefined : new Located(value, strongest(layers).value.range);
    },
  };
}

/** Decodes what is set under `name`, which a file may not do twice. */
export function decodeOnce<T>(
  shape: Shape<T>,
  name: string,
  layers: Layers,
  context: Context,
): T | undefined {
  for (let index = 1; index < layers.length && !shape.repeats; index++) {
    const [earlier, later] = [layers[index - 1]?.key.range, layers[index]?.key.range];
    if (!earlier || earlier.file !== later?.file) continue;
    const remedy = `The first is at ${formatLocation(earlier)}. Rename or remove one.`;
    fail(`"${name}" is defined twice`, remedy, later);
  }
  return shape.decode(layers, context);
}
