import { fail } from '../diagnostic.ts';
import { align, formatFields } from '../formats/python.ts';
import { areEqual, describeValue, joinText, toList, toText, type Value } from '../values.ts';
import {
  anyValue,
  define,
  integer,
  map,
  moving,
  optional,
  rest,
  text,
  texts,
  type FunctionDefinition,
  type Parameter,
} from './definition.ts';
import { split, strip, withoutPrefix, withoutSuffix } from './strings.ts';

const self = text('string');
const characters = optional(text('chars'), undefined);
const separator: Parameter<string | undefined> = {
  name: 'sep',
  absent: () => undefined,
  convert: (value) =>
    value === null
      ? undefined
      : toText(value) || fail('The separator is empty', 'Leave it out to split at white space.'),
};
const limit = (name: string): Parameter<number> => optional(integer(name), -1);
const affixes: Parameter<string[]> = {
  name: 'affix',
  convert: (value) => [value].flat().map(toText),
};
const padding = [self, integer('width'), optional(text('fillchar'), ' ')] as const;

/** Splits at the first `most` separators, or at all of them if `most` is negative. */
function splitAt(value: string, at: string, most: number): string[] {
  const parts = at === '' ? ['', ...split(value, ''), ''] : split(value, at);
  if (most < 0 || parts.length <= most) return parts;
  return [...parts.slice(0, most), parts.slice(most).join(at)];
}

function splitFromStart(value: string, at: string | undefined, most: number): string[] {
  if (at !== undefined) return splitAt(value, at, most);
  const words = [...value.matchAll(/\S+/g)];
  const remainder = most < 0 ? undefined : words[most];
  const whole = words.slice(0, remainder && most).map(([word]) => word);
  return remainder ? [...whole, value.slice(remainder.index)] : whole;
}

const backwards = (value: string): string => split(value, '').reverse().join('');

const capitalize = (value: string): string =>
  value.toLowerCase().replace(/^./su, (first) => first.toUpperCase());

/** Converts an index in UTF-16 units to one in code points, which is what Python counts. */
const positionOf = (value: string, index: number): number =>
  index < 0 ? -1 : split(value.slice(0, index), '').length;

const partition = (value: string, at: string, index: number): Value => [
  value.slice(0, index),
  at,
  value.slice(index + at.length),
];

const test = (name: string, description: string, pattern: RegExp): FunctionDefinition =>
  define(name, description, [self], (value) => value !== '' && !pattern.test(value));

const STRING_METHODS = [
  define('upper', 'Converts to upper case.', [self], (value) => value.toUpperCase()),
  define(['lower', 'casefold'], 'Converts to lower case.', [self], (value) => value.toLowerCase()),
  define('capitalize', 'A capital, then lower case.', [self], capitalize),
  define('title', 'Capitalises each word.', [self], (value) =>
    value.replace(/\p{L}+/gu, capitalize),
  ),
  define('swapcase', 'Swaps upper and lower case.', [self], (value) =>
    value.replace(/\p{Ll}+|\p{Lu}+/gu, (letter) =>
      letter === letter.toLowerCase() ? letter.toUpperCase() : letter.toLowerCase(),
    ),
  ),
  define(
    'strip',
    'Removes white space, or the given characters, from both ends.',
    [self, characters],
    (value, chars) => strip(value, chars, 'both'),
  ),
  define('lstrip', 'The same, from the start.', [self, characters], (value, chars) =>
    strip(value, chars, 'start'),
  ),
  define('rstrip', 'The same, from the end.', [self, characters], (value, chars) =>
    strip(value, chars, 'end'),
  ),
  define(
    'removeprefix',
    'Removes the prefix, if it is there.',
    [self, text('prefix')],
    withoutPrefix,
  ),
  define(
    'removesuffix',
    'Removes the suffix, if it is there.',
    [self, text('suffix')],
    withoutSuffix,
  ),
  define(
    'split',
    'Splits at a separator, or else at white space.',
    [self, separator, limit('maxsplit')],
    splitFromStart,
  ),
  define(
    'rsplit',
    'The same, counting from the end.',
    [self, separator, limit('maxsplit')],
    (value, at, most) =>
      splitFromStart(backwards(value), at && backwards(at), most)
        .map(backwards)
        .reverse(),
  ),
  define('splitlines', 'The lines, without their ends.', [self], (value) => {
    const lines = split(value.replace(/\r\n?/g, '\n'), '\n');
    return lines.at(-1) === '' ? lines.slice(0, -1) : lines;
  }),
  define(
    'partition',
    'What is before the first separator, that, and what is after it.',
    [self, text('sep')],
    (value, at) => (value.includes(at) ? partition(value, at, value.indexOf(at)) : [value, '', '']),
  ),
  define('rpartition', 'The same, at the last separator.', [self, text('sep')], (value, at) =>
    value.includes(at) ? partition(value, at, value.lastIndexOf(at)) : ['', '', value],
  ),
  define(
    'join',
    'Joins a list, with the string between its items.',
    [self, texts('items')],
    (between, items) => joinText(items, between),
  ),
  define(
    'replace',
    'Replaces each occurrence of some text, or the first few.',
    [self, text('old'), text('new'), limit('count')],
    (value, old, replacement, most) => joinText(splitAt(value, old, most), replacement),
  ),
  define(
    'startswith',
    'Whether it starts with the text, or with any of a list.',
    [self, affixes],
    (value, prefixes) => prefixes.some((prefix) => value.startsWith(prefix)),
  ),
  define(
    'endswith',
    'Whether it ends with the text, or with any of a list.',
    [self, affixes],
    (value, suffixes) => suffixes.some((suffix) => value.endsWith(suffix)),
  ),
  define('find', 'Where the text first is, or -1.', [self, text('sub')], (value, part) =>
    positionOf(value, value.indexOf(part)),
  ),
  define('rfind', 'Where the text last is, or -1.', [self, text('sub')], (value, part) =>
    positionOf(value, value.lastIndexOf(part)),
  ),
  define('ljust', 'Pads on the right.', padding, (value, width, fill) =>
    align(value, '<', width, fill),
  ),
  define('rjust', 'Pads on the left.', padding, (value, width, fill) =>
    align(value, '>', width, fill),
  ),
  // With an odd width, Python puts the spare character on the left.
  define('center', 'Pads on both sides.', padding, (value, width, fill) =>
    align(align(value, '^', width - (width % 2), fill), '>', width, fill),
  ),
  define('zfill', 'Pads with zeros, after any sign.', [self, integer('width')], (value, width) => {
    const sign = /^[+-]/.exec(value)?.[0] ?? '';
    return sign + align(value.slice(sign.length), '>', width - sign.length, '0');
  }),
  test('isdigit', 'Whether it is all digits.', /\P{Nd}/u),
  test('isalpha', 'Whether it is all letters.', /\P{L}/u),
  test('isalnum', 'Whether it is all letters and digits.', /[^\p{L}\p{N}]/u),
  test('isspace', 'Whether it is all white space.', /\S/),
  define(
    'islower',
    'Whether its letters are all lower case.',
    [self],
    (value) => /\p{Ll}/u.test(value) && !/\p{Lu}/u.test(value),
  ),
  define(
    'isupper',
    'Whether its letters are all upper case.',
    [self],
    (value) => /\p{Lu}/u.test(value) && !/\p{Ll}/u.test(value),
  ),
];

/** The `format` method. It does not use `define`, because its caller may pass any keywords. */
const FORMAT: FunctionDefinition = {
  names: ['format'],
  description: 'Fills fields such as `{}`, `{0}` and `{name:>8.2f}`.',
  parameters: [self, rest(anyValue('values'), 0)],
  call: ([format = null, ...values], keywords) => formatFields(toText(format), values, keywords),
};

const SEQUENCE_METHODS = [
  define(
    'count',
    'How often a string or a list has the value.',
    [anyValue('sequence'), anyValue('value')],
    (sequence, wanted) =>
      typeof sequence === 'string'
        ? splitAt(sequence, toText(wanted), -1).length - 1
        : toList(sequence).filter((item) => areEqual(item, wanted)).length,
  ),
  define(
    'index',
    'Where a string or a list first has the value.',
    [anyValue('sequence'), anyValue('value')],
    (sequence, wanted) => {
      const index =
        typeof sequence === 'string'
          ? positionOf(sequence, sequence.indexOf(toText(wanted)))
          : toList(sequence).findIndex((item) => areEqual(item, wanted));
      return index >= 0
        ? index
        : fail(`${describeValue(wanted)} is not in it`, 'Test with "in" first.');
    },
  ),
];

const MAP_METHODS = [
  define('keys', "A map's keys.", [map('map')], (entries) => [...entries.keys()]),
  define('values', "A map's values.", [map('map')], (entries) => [...entries.values()]),
  define('items', "A map's pairs of key and value.", [map('map')], (entries) => [...entries]),
];

const GET = define(
  'get',
  "A key's value, or the default.",
  [map('map'), text('key'), optional(anyValue('default'), null)],
  (entries, key, fallback) => (entries.has(key) ? (entries.get(key) ?? null) : fallback),
);

/** The methods of Python's strings, lists and dicts that Jaffle's templates use. */
export const METHODS = [
  ...STRING_METHODS,
  FORMAT,
  ...SEQUENCE_METHODS,
  ...moving([GET], 0),
  ...moving(MAP_METHODS),
];
