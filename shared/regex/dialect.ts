import { fail } from '../hcl/diagnostic.ts';

/** Quoted text, an escape, a character class or a group's opening: whatever has a meaning apart. */
const CONSTRUCT =
  /\\Q[^]*?(?:\\E|$)|\\u[\da-fA-F]{4}|\\[^]|\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*\]?|\(\?(?:<?[=!]|P=|[<>(])/g;

const INSTEAD_OF_LOOKAROUND =
  'RE2 has no lookaround. Match the text in a group instead. A replacement can put that back.';
const INSTEAD_OF_BACKREFERENCE =
  'RE2 has no backreferences. Repeat the group\'s pattern instead; \\1 does work in "to".';

const UNSUPPORTED: [construct: RegExp, name: string, remedy: string][] = [
  [/^\(\?=/, 'Lookahead', INSTEAD_OF_LOOKAROUND],
  [/^\(\?<=/, 'Lookbehind', INSTEAD_OF_LOOKAROUND],
  [/^\(\?!/, 'Negative lookahead', `${INSTEAD_OF_LOOKAROUND} To exclude a character, use [^x].`],
  [/^\(\?<!/, 'Negative lookbehind', `${INSTEAD_OF_LOOKAROUND} To exclude a character, use [^x].`],
  [/^(?:\\[1-9kg]|\(\?P=)/, 'The backreference', INSTEAD_OF_BACKREFERENCE],
  [/^\(\?>/, 'The atomic group', 'RE2 never backtracks, so a plain (?:…) does the same job.'],
  [/^\(\?\(/, 'The conditional group', 'Write the two cases as alternatives: (?:a|b).'],
];

const REMEDIES: [error: RegExp, remedy: string][] = [
  [
    /^missing \)|^unexpected \)/,
    'Balance the parentheses, or write \\( and \\) for the characters.',
  ],
  [/^missing \]/, 'Close the class with ], or write \\[ for the character.'],
  [/^no argument/, 'A * or + repeats what is before it. Write .* for anything, or \\* for a star.'],
  [/^bad repetition/, 'Put one repeat on an item, with a count of at most 1000.'],
];

/** Respells what Python and JavaScript write differently from RE2. */
export function toRe2Syntax(pattern: string): string {
  const respellUnicode = (text: string): string =>
    text.replace(/\\u([\da-fA-F]{4})|\\[^]/g, (all, code?: string) =>
      code ? `\\x{${code}}` : all,
    );

  return pattern.toWellFormed().replace(CONSTRUCT, (construct) => {
    if (construct === '(?<') return '(?P<';
    if (construct === '\\Z') return '\\z';
    if (construct === '\\C') fail('\\C could match half a character', 'Use . for any character.');
    return construct.startsWith('\\Q') ? construct : respellUnicode(construct);
  });
}

/** Explains why RE2 refused a pattern. */
export function failOnSyntax(pattern: string, error: string): never {
  for (const [construct] of pattern.matchAll(CONSTRUCT)) {
    const [, name, remedy] = UNSUPPORTED.find(([shape]) => shape.test(construct)) ?? [];
    if (remedy) fail(`${name} ${construct} is not supported`, remedy);
  }
  const remedy = REMEDIES.find(([shape]) => shape.test(error))?.[1];
  fail(
    `This is not a valid regular expression: ${error}`,
    remedy ?? 'Patterns use RE2 syntax. Put a backslash before punctuation that is meant as text.',
  );
}
