import { constants } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { expand } from '../../../shared/hcl/access.ts';
import type { Expression } from '../../../shared/hcl/ast.ts';
import { fail, located, suggest } from '../../../shared/hcl/diagnostic.ts';
import { resolve } from '../../../shared/hcl/evaluate.ts';
import { Namespace } from '../../../shared/hcl/scope.ts';
import { hasSensitive, convertRealValue, withoutMarks } from '../../../shared/hcl/sensitive.ts';
import { Named } from '../../../shared/hcl/shapes/collections.ts';
import { isMasked, inheritMask, noteSensitive } from '../../../shared/hcl/shapes/masks.ts';
import { systemText, toSystemText } from '../../../shared/hcl/shapes/scalars.ts';
import {
  about,
  attribute,
  Located,
  strongest,
  type Context,
  type Layers,
  type Shape,
  type TypeName,
} from '../../../shared/hcl/shapes/shape.ts';
import { mismatch, toText, type Value } from '../../../shared/hcl/values.ts';
import { REDACTED } from '../../../shared/log/redacted.ts';

/**
 * A path attribute. In a module it is written relative to the module's folder, and is decoded
 * relative to the project's.
 */
export const path = attribute((value, { folder }) => {
  const written = toSystemText(value);
  return folder && !isAbsolute(written) ? join(folder, written) : written;
});

/**
 * Reads `port` or `ports` through `self`, where it is computed, because other blocks may refer to
 * it before its own block is read.
 */
function ofSelf(key: string, layers: Layers, { scope, part }: Context): Value {
  return located(strongest(layers).value.range, () => {
    const self = expand(scope.resolve('self'));
    const value = (self instanceof Map && self.get(key)) || null;
    if (part && hasSensitive(value)) part.mask = REDACTED;
    return withoutMarks(value);
  });
}

export const ownPort: Shape<number> = {
  schema: { type: 'dynamic' },
  decode: (layers, context) => Number(ofSelf('port', layers, context)) || undefined,
};

export const ownPorts: Shape<Named<number>> = {
  schema: { type: ['map', 'dynamic'] },
  repeats: true,
  decode(layers, context) {
    const ports = ofSelf('ports', layers, context);
    const entries = ports instanceof Map ? [...ports].filter(([, port]) => port !== null) : [];
    const odd = entries.find(([name]) => !/^[A-Za-z][\w-]*$/.test(name));
    if (odd)
      fail(
        `${JSON.stringify(odd[0])} cannot be the name of a port`,
        'It becomes part of a variable, so use letters, digits, - and _.',
        strongest(layers).value.range,
      );
    return new Named(entries.map(([name, port]) => [name, Number(port)]));
  },
};

/** A variable's value, or `null` to unset it. */
export const variableValue: Shape<string | null> = {
  schema: systemText.schema,
  decode: (layers, context) => systemText.decode(layers, context) ?? null,
};

function namesIn(value: Value): string[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value.flatMap(namesIn);
  // A reference that has been through a function or a loop is the map of its attributes.
  return value instanceof Map && value.has('name')
    ? namesIn(value.get('name') ?? null)
    : [toText(value)];
}

function sourcesIn(node: Expression, context: Context): Located<string>[] {
  if (node.kind === 'list') {
    const lists = node.items.map((item) => sourcesIn(item, context));
    return inheritMask(lists.flat(), lists.find(isMasked));
  }
  return located(node.range, () => {
    const found = resolve(node, context.scope);
    const value = (found instanceof Namespace && found.traits.source) || expand(found);
    const names = convertRealValue(value, namesIn).map((name) => new Located(name, node.range));
    if (hasSensitive(value)) noteSensitive(node, names, context);
    return names;
  });
}

/** Names, or as in Terraform, references such as `process.db` and `module.api`. */
export const sourceNames: Shape<Located<string>[]> = {
  schema: { type: ['list', 'string'] },
  decode: (layers, context) => sourcesIn(strongest(layers).value, context),
};

export const sourceName: Shape<Located<string>> = {
  schema: { type: 'string' },
  decode(layers, context) {
    const names = sourcesIn(strongest(layers).value, context);
    if (context.part && isMasked(names)) context.part.mask = REDACTED;
    const [first, second] = names;
    return second
      ? fail('Only one source can be named here', 'Remove the others.', second.range)
      : first;
  },
};

/**
 * The shape of `count` and `for_each`. It decodes to nothing, because they are read before their
 * block, to make its copies.
 */
const readEarlier = (type: TypeName): Shape<never> => ({
  schema: { type },
  decode: () => undefined,
});

export const COPY_FIELDS = {
  count: about(
    readEarlier('number'),
    'Makes copies named `name.0` and so on, each with `count.index`.',
  ),
  for_each: about(
    readEarlier('dynamic'),
    'Makes a copy named `name.key` for each key of a map or a set, with `each.key` and `each.value`.',
  ),
};

export const signal = attribute((value) => {
  const name = toText(value)
    .toUpperCase()
    .replace(/^(?!SIG)/, 'SIG');
  const known = Object.keys(constants.signals).filter(
    (each): each is NodeJS.Signals => !/STOP|TSTP/.test(each),
  );
  return (
    known.find((each) => each === name) ??
    fail(`There is no signal "${value}"`, suggest(name, known))
  );
});

export const url = attribute((value) => {
  const written = toText(value);
  if (/^https?:\/\//.test(written) && URL.canParse(written)) return written;
  return mismatch('a URL', value, 'Write it like "http://localhost:3000/health".');
});

export const glob = attribute(
  (value) => toText(value) || mismatch('a pattern', value, 'Write it like "src/**/*.js".'),
);
