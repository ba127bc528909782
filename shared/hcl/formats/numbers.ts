import { failOnLimit } from '../diagnostic.ts';
import { toInteger, toNumber, type Value } from '../values.ts';

/** The most decimals that JavaScript can write. */
const MAX_PRECISION = 100;

const BASES: Record<string, number> = { b: 2, o: 8, d: 10, x: 16 };

/**
 * Writes a number with fixed decimals. An exact tie rounds to even as in C, and not up as in
 * JavaScript.
 */
export function toFixed(magnitude: number, decimals: number): string {
  if (magnitude >= 1e21) return `${BigInt(magnitude)}${(0).toFixed(decimals).slice(1)}`;
  const exact = magnitude.toFixed(MAX_PRECISION);
  const end = exact.indexOf('.') + 1 + decimals;
  const down = exact.slice(0, decimals === 0 ? end - 1 : end);
  const isTie = /^50*$/.test(exact.slice(end));
  return isTie && /[02468]$/.test(down) ? down : magnitude.toFixed(decimals);
}

const toExponential = (magnitude: number, decimals?: number): string =>
  magnitude.toExponential(decimals).replace(/(e[+-])(\d)$/, '$10$2');

function toGeneral(magnitude: number, precision: number | undefined): string {
  const decimals = precision === undefined ? undefined : Math.max(precision, 1) - 1;
  const rounded = Number(magnitude.toExponential(decimals));
  const exponent = Number(rounded.toExponential().split('e')[1]);
  const isLong = exponent < -4 || exponent >= Math.max(precision ?? 21, 1);
  return isLong ? toExponential(rounded) : String(rounded);
}

/** A number by one of printf's verbs `b o d x X e E f F g G`, with its sign kept apart. */
export function formatNumber(
  value: Value,
  verb: string,
  precision: number | undefined,
): { isNegative: boolean; digits: string } {
  if ((precision ?? 0) > MAX_PRECISION) {
    failOnLimit('This precision is too large', `Ask for at most ${MAX_PRECISION} digits.`);
  }
  const lower = verb.toLowerCase();
  const base = BASES[lower];
  const number = base ? toInteger(value) : toNumber(value);
  const magnitude = Math.abs(number);
  let digits: string;
  if (base)
    digits = BigInt(magnitude)
      .toString(base)
      .padStart(precision ?? 0, '0');
  else if (lower === 'f') digits = toFixed(magnitude, precision ?? 6);
  else if (lower === 'e') digits = toExponential(magnitude, precision ?? 6);
  else digits = toGeneral(magnitude, precision);
  return { isNegative: number < 0, digits: verb === lower ? digits : digits.toUpperCase() };
}

/** What `#` puts before a number. */
export function basePrefix(verb: string): string {
  return /[boxX]/.test(verb) ? `0${verb}` : '';
}
