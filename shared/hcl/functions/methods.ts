import { fail } from '../diagnostic.ts';
import { joinText, toInteger, toList, toText, type Value } from '../values.ts';
import { defineFunction, optional, text, type Parameter } from './definition.ts';

const self = text('string');
const characters = optional(text('chars'), undefined);
const limit = (name: string): Parameter<number> => optional({ name, convert: toInteger }, -1);
const affixes: Parameter<string[]> = {
  name: 'affix',
  convert: (value) => (Array.isArray(value) ? value : [value]).map(toText),
};

function strip(value: string, chars: string | undefined, left: boolean, right: boolean): string {
  const letters = [...value];
  const stays = (letter: string): boolean =>
    chars === undefined ? letter.trim() !== '' : !chars.includes(letter);
  const start = letters.findIndex(stays);
  if (start < 0) return '';
  return letters
    .slice(left ? start : 0, right ? letters.findLastIndex(stays) + 1 : undefined)
    .join('');
}

/** Splits at the first `most` separators, or at all of them if `most` is negative. */
function splitAt(value: string, separator: string, most: number): string[] {
  const parts = separator === '' ? ['', ...value, ''] : value.split(separator);
  if (most < 0 || parts.length <= most) return parts;
  return [...parts.slice(0, most), parts.slice(most).join(separator)];
}

function splitWords(value: string, most: number): Value {
  const words = [...value.matchAll(/\S+/g)];
  const rest = most < 0 ? undefined : words[most];
  const whole = words.slice(0, rest && most).map(([word]) => word);
  return rest ? [...whole, value.slice(rest.index)] : whole;
}

/** The methods of Python's strings that Jaffle's templates use. */
export const METHODS = [
  defineFunction({
    names: ['upper'],
    description: 'Converts to upper case.',
    parameters: [self],
    run: (value) => value.toUpperCase(),
  }),
  defineFunction({
    names: ['lower'],
    description: 'Converts to lower case.',
    parameters: [self],
    run: (value) => value.toLowerCase(),
  }),
  defineFunction({
    names: ['strip'],
    description: 'Removes white space, or the given characters, from both ends.',
    parameters: [self, characters],
    run: (value, chars) => strip(value, chars, true, true),
  }),
  defineFunction({
    names: ['lstrip'],
    description: 'Removes white space, or the given characters, from the start.',
    parameters: [self, characters],
    run: (value, chars) => strip(value, chars, true, false),
  }),
  defineFunction({
    names: ['rstrip'],
    description: 'Removes white space, or the given characters, from the end.',
    parameters: [self, characters],
    run: (value, chars) => strip(value, chars, false, true),
  }),
  defineFunction({
    names: ['split'],
    description: 'Splits at a separator, or else at white space.',
    parameters: [self, optional(text('sep'), undefined), limit('maxsplit')],
    run(value, separator, most) {
      if (separator === '') fail('The separator is empty', 'Leave it out to split at white space.');
      return separator === undefined ? splitWords(value, most) : splitAt(value, separator, most);
    },
  }),
  defineFunction({
    names: ['join'],
    description: 'Joins a list, with the string between its items.',
    parameters: [self, { name: 'items', convert: toList }],
    run: (separator, items) => joinText(items.map(toText), separator),
  }),
  defineFunction({
    names: ['replace'],
    description: 'Replaces each occurrence of some text, or the first few.',
    parameters: [self, text('old'), text('new'), limit('count')],
    run: (value, old, replacement, most) => joinText(splitAt(value, old, most), replacement),
  }),
  defineFunction({
    names: ['startswith'],
    description: 'Whether it starts with the text, or with any of a list.',
    parameters: [self, affixes],
    run: (value, prefixes) => prefixes.some((prefix) => value.startsWith(prefix)),
  }),
  defineFunction({
    names: ['endswith'],
    description: 'Whether it ends with the text, or with any of a list.',
    parameters: [self, affixes],
    run: (value, suffixes) => suffixes.some((suffix) => value.endsWith(suffix)),
  }),
];
