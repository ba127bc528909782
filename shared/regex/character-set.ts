import { matchAt } from './match-at.ts';

/** Ranges of code points, in order and apart. */
export type CharacterSet = [first: number, last: number][];

const LAST = 0x10ffff;

export function union(...sets: CharacterSet[]): CharacterSet {
  const result: CharacterSet = [];
  for (const [first, last] of sets.flat().sort(([a], [b]) => a - b)) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

function complement(set: CharacterSet): CharacterSet {
  const starts = [0, ...set.map(([, last]) => last + 1)];
  const gaps: CharacterSet = starts.map((start, index) => [
    start,
    (set[index]?.[0] ?? LAST + 1) - 1,
  ]);
  return gaps.filter(([first, last]) => first <= last);
}

export function overlap(a: CharacterSet, b: CharacterSet): boolean {
  return a.some(([first, last]) => b.some(([from, to]) => from <= last && first <= to));
}

const codeOf = (character: string): number => character.codePointAt(0) ?? 0;

const rangesOf = (...ranges: string[]): CharacterSet =>
  ranges.map((range) => [codeOf(range), codeOf(range.slice(-1))]);

/** The classes `\d`, `\s` and `\w` as RE2 defines them, in ASCII only. */
const PERL_CLASSES: Record<string, CharacterSet> = {
  d: rangesOf('0-9'),
  s: rangesOf('\t-\n', '\f-\r', ' '),
  w: rangesOf('0-9', 'A-Z', '_', 'a-z'),
};

const CONTROLS: Record<string, string> = { a: '\x07', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** The Kelvin sign and the long s are the only other cases that ASCII letters have. */
const CASES = [...'abcdefghijklmnopqrstuvwxyz'].map((letter) =>
  rangesOf(letter, letter.toUpperCase(), ...({ k: '\u212a', s: '\u017f' }[letter] ?? '')),
);

/** A set with the other cases of its letters added, or nothing if it is not all ASCII. */
function caseless(set: CharacterSet): CharacterSet | undefined {
  if (set.some(([, last]) => last > 0x7f)) return undefined;
  return union(set, ...CASES.filter((cases) => overlap(cases, set)));
}

const ESCAPED =
  /\\(?:([!-/:-@[-`{-~ ])|([afnrtv])|x([\da-fA-F]{2})|x\{([\da-fA-F]{1,5})\})|([^\\[])/uy;

function readCharacter(
  source: string,
  position: number,
): { code: number; end: number } | undefined {
  const found = matchAt(ESCAPED, source, position);
  if (!found) return undefined;
  const [{ length }, punctuation, control = '', short, long, plain] = found;
  const digits = short ?? long;
  const code = digits
    ? parseInt(digits, 16)
    : codeOf(punctuation ?? plain ?? CONTROLS[control] ?? '');
  return code >= 0xd800 && code <= 0xdfff ? undefined : { code, end: position + length };
}

/** The members of a class, or of a lone escape or character, up to `end`. */
function readMembers(
  source: string,
  start: number,
  end: number,
  ignoreCase: boolean,
): CharacterSet | undefined {
  const members: CharacterSet[] = [];
  for (let position = start; position < end;) {
    const letter = source[position] === '\\' ? source.charAt(position + 1) : '';
    let set = PERL_CLASSES[letter.toLowerCase()];
    const isNegated = set && letter < 'a';
    if (set) {
      position += 2;
    } else {
      const first = readCharacter(source, position);
      const isRange = first && source[first.end] === '-' && first.end + 1 < end;
      const last = isRange ? readCharacter(source, first.end + 1) : first;
      if (!first || !last || last.code < first.code) return undefined;
      [set, position] = [[[first.code, last.code]], last.end];
    }
    if (ignoreCase) set = caseless(set);
    // RE2 is particular about a dash that is neither first, last nor in a range.
    if (!set || (source[position] === '-' && position + 1 < end)) return undefined;
    members.push(isNegated ? complement(set) : set);
  }
  return union(...members);
}

/** What one of RE2's atoms matches. Nothing for any that is rare, or might be invalid. */
export function characterSetOf(atom: string, flags: string): CharacterSet | undefined {
  const ignoreCase = flags.includes('i');
  if (atom === '.') return complement(flags.includes('s') ? [] : rangesOf('\n'));
  if (!atom.startsWith('[')) return readMembers(atom, 0, atom.length, ignoreCase);
  const isNegated = atom[1] === '^';
  const start = isNegated ? 2 : 1;
  const members =
    start < atom.length - 1 ? readMembers(atom, start, atom.length - 1, ignoreCase) : undefined;
  return members && isNegated ? complement(members) : members;
}
