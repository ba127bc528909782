// A shape is a text with holes where it varies, such as "took <n> ms". Every number is a hole from
// the start, or a rule made from a shape would stop working at the next pid or on the next day.
import { escapeRegex } from '../regex/escape.ts';

/** Control characters stand for the holes, so that a shape is a plain string. */
export const NUMBER = '\x01';
export const ID = '\x02';
export const ANY = '\x03';

export const HOLE = /[\x01-\x03]/;

const LABELS: Record<string, string> = { [NUMBER]: '<n>', [ID]: '<id>', [ANY]: '<*>' };
const REGEXES: Record<string, string> = { [NUMBER]: '[\\d.:]+', [ID]: '[\\w.:-]+', [ANY]: '.*' };

const WEEKDAY = '(?:Mon|Tues?|Wed(?:nes)?|Thu(?:rs)?|Fri|Sat(?:ur)?|Sun)(?:day)?';
const MONTH =
  '(?:(?:Jan|Feb)(?:r?uary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|(?:Sep|Oct|Nov|Dec)(?:t?ember|ober)?)';

const VARIABLE = new RegExp(
  [
    // An HTTP status is found only to be left as it is, because it tells success from failure.
    /\b((?:[Ss]tatus(?:[ _]?[Cc]ode)?|HTTP(?:\/[\d.]{1,3}"?)?)[ :=]{1,2}[1-5]\d\d\b)/.source,
    `\\b(${WEEKDAY}\\b(?:,? ${MONTH}\\b)?|${MONTH}(?=[ /-]{1,2}\\d))|([\\x00-\\x08\\x0a-\\x1f])`,
    // An id is a UUID, a number after 0x, pairs such as a MAC address has, or a long hexadecimal word.
    /(?<![A-Za-z\d])([\da-fA-F]{8}(?:-[\da-fA-F]{4,12}){4}|0x[\da-fA-F]+|[\da-fA-F]{2}(?::[\da-fA-F]{2}){5,}|(?=\d{0,64}[a-fA-F])(?=[a-fA-F]{0,64}\d)[\da-fA-F]{7,})\b/
      .source,
    /\d+(?:[.:]\d+)*/.source,
  ].join('|'),
  'g',
);

export function shapeOf(text: string): string {
  return text.replace(
    VARIABLE,
    (_, status?: string, date?: string, control?: string, id?: string) =>
      status ?? (date || control ? ANY : id ? ID : NUMBER),
  );
}

const IN_VALUE = /[\p{L}\p{N}\p{Cs}_\x01-\x03]/u;
const isInValue = (character = ''): boolean => IN_VALUE.test(character);

/** A shape that covers two others: what they start and end with, and a hole for the rest. */
export function widened(a: string, b: string): string {
  if (a === b) return a;
  const shortest = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  // A last blank is left for the end, so that the hole does not run into the next word.
  const room = shortest > 1 && a.endsWith(' ') && b.endsWith(' ') ? shortest - 1 : shortest;
  while (start < room && a[start] === b[start]) start++;
  while (isInValue(a[start - 1])) start--;
  while (start + end < shortest && a.at(-1 - end) === b.at(-1 - end)) end++;
  while (isInValue(a[a.length - end])) end--;
  // By chance, an id may have nothing but digits.
  const isId = [a, b].every((each) => /^[\x01\x02]$/.test(each.slice(start, each.length - end)));
  return a.slice(0, start) + (isId ? ID : ANY) + a.slice(a.length - end);
}

export function labelOf(shape: string): string {
  return shape
    .replace(/\x03(?:[ ,/:.-]*[\x01-\x03])+/g, ANY)
    .replace(/[\x01-\x03]/g, (hole) => LABELS[hole] ?? '');
}

/** Matches every text that has the shape, in RE2 and in JavaScript alike. */
export function regexOf(shape: string): string {
  return escapeRegex(shape.replace(/\x03+/g, ANY)).replace(
    /[\x01-\x03]/g,
    (hole) => REGEXES[hole] ?? '',
  );
}

/** The shape with a hole for whatever JSON may have written as an escape. */
export function withoutEscapable(shape: string): string {
  return shape.replace(/[^\w .,:\x01\x02-]+/g, ANY);
}
