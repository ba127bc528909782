import { fail } from '../diagnostic.ts';
import { graphemes } from '../formats/graphemes.ts';
import { sprintf } from '../formats/sprintf.ts';
import { checkCount, checkTextLength, joinText } from '../values.ts';
import { MAX_ELEMENTS } from '../../limits.ts';
import { anyValue, define, integer, rest, text, texts } from './definition.ts';

const string = text('string');

/** An empty separator splits into code points. */
export function split(value: string, separator: string): string[] {
  if (separator === '') checkCount(value.length);
  const parts = separator === '' ? [...value] : value.split(separator, MAX_ELEMENTS + 1);
  checkCount(parts.length);
  return parts;
}

/** Strips the given characters from a text's ends, or by default white space. */
export function strip(
  value: string,
  characters: string | undefined,
  ends: 'start' | 'end' | 'both',
): string {
  if (characters === undefined) {
    return ends === 'both' ? value.trim() : ends === 'start' ? value.trimStart() : value.trimEnd();
  }
  const unwanted = new Set(characters);
  const letters = split(value, '');
  const stays = (letter: string): boolean => !unwanted.has(letter);
  const first = letters.findIndex(stays);
  if (first < 0) return '';
  const end = ends === 'start' ? undefined : letters.findLastIndex(stays) + 1;
  return letters.slice(ends === 'end' ? 0 : first, end).join('');
}

export const withoutPrefix = (value: string, prefix: string): string =>
  value.startsWith(prefix) ? value.slice(prefix.length) : value;

export const withoutSuffix = (value: string, suffix: string): string =>
  value.endsWith(suffix) ? value.slice(0, value.length - suffix.length) : value;

export const STRING_FUNCTIONS = [
  define('chomp', 'Removes the newlines at the end.', [string], (value) => {
    let end = value.length;
    while (value[end - 1] === '\n' || value[end - 1] === '\r') end--;
    return value.slice(0, end);
  }),
  define(
    'endswith',
    'Whether it ends with the suffix.',
    [string, text('suffix')],
    (value, suffix) => value.endsWith(suffix),
  ),
  define(
    'format',
    'Fills a printf format, such as `"%s-%03d"`.',
    [text('format'), rest(anyValue('values'), 0)],
    sprintf,
  ),
  define(
    'formatlist',
    'Formats once for each element of the lists among the values.',
    [text('format'), rest(anyValue('values'), 0)],
    (format, values) => {
      const [length = 1, other] = new Set(
        values.flatMap((each) => (Array.isArray(each) ? each.length : [])),
      );
      if (other !== undefined)
        fail(`These lists have ${length} and ${other} elements`, 'Give lists of one length.');
      let characters = 0;
      return Array.from({ length }, (_, index) => {
        const line = sprintf(
          format,
          values.map((each) => (Array.isArray(each) ? (each[index] ?? null) : each)),
        );
        checkTextLength((characters += line.length));
        return line;
      });
    },
  ),
  define(
    'indent',
    'Indents every line but the first.',
    [integer('spaces'), string],
    (spaces, value) => {
      if (spaces < 0) fail('An indent cannot be negative', 'Give 0 or more spaces.');
      checkTextLength(spaces);
      return joinText(split(value, '\n'), `\n${' '.repeat(spaces)}`);
    },
  ),
  define(
    'join',
    'Joins lists of strings, with a separator.',
    [text('separator'), rest(texts('lists'))],
    (separator, lists) => joinText(lists.flat(), separator),
  ),
  define('lower', 'Converts to lower case.', [string], (value) => value.toLowerCase()),
  define('split', 'Splits at each separator.', [text('separator'), string], (separator, value) =>
    split(value, separator),
  ),
  define(
    'startswith',
    'Whether it starts with the prefix.',
    [string, text('prefix')],
    (value, prefix) => value.startsWith(prefix),
  ),
  define('strcontains', 'Whether it has the part in it.', [string, text('part')], (value, part) =>
    value.includes(part),
  ),
  define('strrev', 'Reverses the characters.', [string], (value) =>
    graphemes(value).reverse().join(''),
  ),
  define(
    'substr',
    'Some characters. A negative offset counts from the end, and a length of -1 takes the rest.',
    [string, integer('offset'), integer('length')],
    (value, offset, length) =>
      graphemes(value)
        .slice(offset)
        .slice(0, length < 0 ? undefined : length)
        .join(''),
  ),
  define('title', 'Capitalises the first letter of each word.', [string], (value) =>
    value.replace(/(?<![\p{L}\p{M}\p{N}_])\p{Ll}/gu, (letter) => letter.toUpperCase()),
  ),
  define(
    'trim',
    'Removes the given characters from both ends.',
    [string, text('characters')],
    (value, characters) => strip(value, characters, 'both'),
  ),
  define(
    'trimprefix',
    'Removes the prefix, if it is there.',
    [string, text('prefix')],
    withoutPrefix,
  ),
  define('trimspace', 'Removes the white space at both ends.', [string], (value) => value.trim()),
  define(
    'trimsuffix',
    'Removes the suffix, if it is there.',
    [string, text('suffix')],
    withoutSuffix,
  ),
  define('upper', 'Converts to upper case.', [string], (value) => value.toUpperCase()),
  define(
    'wc',
    'Counts lines, or with "w" words, or with "c" the characters in those words.',
    [string, rest(text('unit'), 0)],
    (value, [unit = 'l']) => {
      if (unit === 'l') return split(value, '\n').length;
      const words = value.split(/\s+/).filter(Boolean);
      if (unit === 'w') return words.length;
      return unit === 'c'
        ? split(words.join(''), '').length
        : fail(`There is no unit "${unit}"`, 'Choose from: l, w, c.');
    },
  ),
];
