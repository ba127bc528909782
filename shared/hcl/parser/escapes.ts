import { matchAt } from '../../regex/match-at.ts';

const SIMPLE = new Map([
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['"', '"'],
  ['\\', '\\'],
]);

/** Octal needs its leading 0 and all three digits, so that `\1` and `\10` stay group references. */
const CODED = /0[0-7]{2}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}/y;

/**
 * Reads the escape whose backslash is at `position`, in a string delimited by `quote`. An unknown
 * one keeps its backslash, so that a regex such as "\d+\b" needs no doubling.
 */
export function readEscape(
  text: string,
  position: number,
  quote: string,
): { value: string; length: number } {
  const letter = text.charAt(position + 1);
  const simple = letter === quote ? quote : SIMPLE.get(letter);
  if (simple !== undefined) return { value: simple, length: 2 };

  const coded = matchAt(CODED, text, position + 1)?.[0];
  if (!coded) return { value: '\\', length: 1 };
  const code = letter === '0' ? parseInt(coded, 8) : parseInt(coded.slice(1), 16);
  return { value: String.fromCodePoint(code), length: coded.length + 1 };
}
