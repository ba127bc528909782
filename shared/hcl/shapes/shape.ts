// A shape describes one part of a config, and decodes it into a typed value. Start at `Shape` and
// `attribute` below. scalars.ts, collections.ts and block.ts build shapes for single values, lists
// and maps, and blocks. masks.ts remembers which decoded parts hold secrets, so that they are not
// printed.

import type { Entry, Expression, ExpressionOf } from '../ast.ts';
import { fail, located, type Diagnostic, type SourceRange } from '../diagnostic.ts';
import { evaluate } from '../evaluate.ts';
import { formatLocation } from '../format-diagnostic.ts';
import type { Scope } from '../scope.ts';
import { toJson } from '../json.ts';
import { maskSecrets, hasSensitive, convertRealValue, withoutOwnMark } from '../sensitive.ts';
import type { Value } from '../values.ts';
import type { RegexEngine } from '../../regex/engine.ts';
import type { JqCalls } from '../../rules/jq/jq.ts';

export interface Context {
  scope: Scope;
  diagnostics: Diagnostic[];
  regex: RegexEngine;
  /** Present if any file calls a jq function. */
  jq?: JqCalls;
  /** Where relative paths start, if that is not the project's folder. */
  folder?: string;
  /** If set, this text replaces each secret in the values that are read. */
  mask?: string;
  /** What is being decoded. A shape that finds it sensitive sets what may be shown of it. */
  part?: { mask?: unknown };
  /** Collects the expressions that gave sensitive values, for the errors that are found later. */
  sensitiveRanges?: Set<SourceRange | undefined>;
}

/** A type as Terraform writes it in JSON. */
export type TypeName = 'string' | 'number' | 'bool' | 'dynamic' | ['list' | 'map', TypeName];

export type Fields = Record<string, Shape<unknown> & { description: string }>;

/** What a shape accepts: an attribute's value, or blocks. */
export type Schema =
  { type: TypeName } | { nesting: 'single' | 'list' | 'map'; fields: Fields; required: string[] };

/** Each place that sets one thing, weakest first: the same attribute or block in several files. */
export type Layers = [Entry, ...Entry[]];

/**
 * Describes one part of a config, and reads it. Merging happens here, before evaluating, so what a
 * later file overrides is never evaluated. `undefined` means unset, which `null` asks for.
 */
export interface Shape<T> {
  decode(layers: Layers, context: Context): T | undefined;
  schema: Schema;
  /** Whether the attribute or block may be written several times in one file. */
  repeats?: boolean;
}

export type Decoded<S> = S extends Shape<infer T> ? T : never;

/** Makes a shape a field of a block. */
export function about<T>(shape: Shape<T>, description: string): Shape<T> & { description: string } {
  return { ...shape, description };
}

export function strongest(layers: Layers): Entry {
  return layers.at(-1) ?? layers[0];
}

/** A single value, which a later file replaces. */
export function attribute<T>(
  convert: (value: Value, context: Context) => T,
  type: TypeName = 'string',
): Shape<T> {
  return {
    schema: { type },
    decode(layers, context) {
      const expression = strongest(layers).value;
      const found =
        expression.kind === 'literal' ? expression.value : evaluate(expression, context.scope);
      const value = context.mask === undefined ? found : maskSecrets(found, context.mask);
      if (context.part && hasSensitive(found)) context.part.mask = toJson(found);
      if (hasSensitive(value)) context.sensitiveRanges?.add(expression.range);
      if (withoutOwnMark(value) === null) return undefined;
      return located(expression.range, () =>
        convertRealValue(value, (real) => convert(real, context)),
      );
    },
  };
}

/** An expression that is evaluated later, if at all. */
export function deferred(type: TypeName): Shape<Expression> {
  return { schema: { type }, decode: (layers) => strongest(layers).value };
}

/** A value and where it was written, for checks that need the whole config. */
export class Located<T> {
  constructor(
    readonly value: T,
    readonly range: SourceRange | undefined,
  ) {}
}

export function withRange<T>(shape: Shape<T>): Shape<Located<T>> {
  return {
    schema: shape.schema,
    decode(layers, context) {
      const value = shape.decode(layers, context);
      return value === undefined ? undefined : new Located(value, strongest(layers).value.range);
    },
  };
}

/** Each layer that follows another in the same file, with that other. */
function repetitionsIn(layers: Layers): [earlier: Entry, later: Entry][] {
  return layers.slice(1).flatMap((later, index): [Entry, Entry][] => {
    const earlier = layers[index];
    const file = earlier?.key.range?.file;
    return file && file === later.key.range?.file ? [[earlier, later]] : [];
  });
}

function failOnRepetition(title: string, earlier: Entry, later: Entry): never {
  const place = earlier.key.range && formatLocation(earlier.key.range);
  fail(title, `The first is at ${place}. Rename or remove one.`, later.key.range);
}

/** Refuses what one file sets twice. */
export function checkOnce(name: string, layers: Layers): void {
  for (const pair of repetitionsIn(layers)) failOnRepetition(`"${name}" is defined twice`, ...pair);
}

/** The names of the attributes that are written in a block, without those of the blocks in it. */
function attributesIn({ entries }: ExpressionOf<'map'>): Value[] {
  return entries.flatMap(({ key, value }) =>
    key.kind === 'literal' && value.kind !== 'map' ? [key.value] : [],
  );
}

/** Like `checkOnce`, but a block may be written in several parts that set different attributes. */
export function checkMergeable(name: string, layers: Layers): void {
  if (layers.length === 1) return;
  const title = `"${name}" is defined twice`;
  for (const [earlier, later] of repetitionsIn(layers)) {
    if (earlier.value.kind !== 'map' || later.value.kind !== 'map')
      failOnRepetition(title, earlier, later);
    const taken = new Set(attributesIn(earlier.value));
    const clash = attributesIn(later.value).find((each) => taken.has(each));
    if (clash !== undefined) failOnRepetition(`${title}, and both set "${clash}"`, earlier, later);
  }
}

export function decodeOnce<T>(
  shape: Shape<T>,
  name: string,
  layers: Layers,
  context: Context,
): T | undefined {
  if (!shape.repeats) checkMergeable(name, layers);
  return shape.decode(layers, context);
}
