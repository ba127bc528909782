import { fail } from '../diagnostic.ts';
import { formatNumber } from '../formats/numbers.ts';
import { checkNumber, tidy } from '../operators.ts';
import { mismatch, toList, toNumber, type Value } from '../values.ts';
import { anyValue, define, integer, list, number, optional, rest, text } from './definition.ts';

const value = number('number');

const DIGITS = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';

function parseInteger(written: string, base: number): number {
  if (base < 2 || base > DIGITS.length) fail(`There is no base ${base}`, 'Give one from 2 to 62.');
  const refuse = (): never =>
    mismatch(`a whole number in base ${base}`, written, 'Check its digits.');
  let result = 0;
  for (const character of written.replace(/^[+-]/, '') || refuse()) {
    const digit = DIGITS.indexOf(base > 36 ? character : character.toLowerCase());
    result = result * base + (digit >= 0 && digit < base ? digit : refuse());
  }
  if (!Number.isSafeInteger(result))
    fail('This number is too large to hold exactly', 'Keep it as text.');
  return written.startsWith('-') ? 0 - result : result;
}

/** The greatest or least of some numbers, which may also come as one list, as in Python. */
function extreme(values: Value[], pick: (a: number, b: number) => number): number {
  const [first = null] = values;
  const numbers = (values.length === 1 && Array.isArray(first) ? toList(first) : values).map(
    toNumber,
  );
  if (numbers.length === 0) fail('There is no number to choose from', 'Give at least one.');
  return numbers.reduce((a, b) => pick(a, b));
}

export const NUMBER_FUNCTIONS = [
  define('abs', 'The number without its sign.', [value], Math.abs),
  define('ceil', 'Rounds up.', [value], (given) => Math.ceil(given) + 0),
  define('floor', 'Rounds down.', [value], Math.floor),
  define('log', 'The logarithm in a base.', [value, number('base')], (given, base) =>
    tidy(checkNumber(Math.log(given) / Math.log(base))),
  ),
  define('max', 'The greatest.', [rest(anyValue('numbers'))], (values) =>
    extreme(values, Math.max),
  ),
  define('min', 'The least.', [rest(anyValue('numbers'))], (values) => extreme(values, Math.min)),
  define(
    'parseint',
    'Reads a whole number in a base from 2 to 62.',
    [text('string'), integer('base')],
    parseInteger,
  ),
  define('pow', 'Raises to a power.', [value, number('power')], (given, power) =>
    tidy(checkNumber(given ** power)),
  ),
  define(
    'round',
    'Rounds to some decimals, and a tie to even.',
    [value, optional(integer('decimals'), 0)],
    (given, decimals) => {
      const scale = 10 ** Math.max(0, -decimals);
      const { digits } = formatNumber(given / scale, 'f', Math.max(0, decimals));
      return checkNumber(Math.sign(given) * Number(digits) * scale + 0);
    },
  ),
  define('signum', '-1, 0 or 1, by its sign.', [value], Math.sign),
  define('sum', 'The total of a list.', [list('list')], (values) => {
    if (values.length === 0)
      fail('An empty list has no sum', 'Start it with a 0: concat([0], list).');
    return checkNumber(values.map(toNumber).reduce((a, b) => tidy(a + b)));
  }),
];
