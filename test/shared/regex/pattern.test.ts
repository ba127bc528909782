import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readRe2Files } from '../../../server/engines.ts';
import { attempt, DiagnosticError } from '../../../shared/hcl/diagnostic.ts';
import { safeLength } from '../../../shared/regex/backtracking.ts';
import { plainFormOf } from '../../../shared/regex/plain.ts';
import { parseRegex } from '../../../shared/regex/syntax.ts';
import { RegexEngine } from '../../../shared/regex/engine.ts';
import { Pattern } from '../../../shared/regex/pattern.ts';
import { seeded } from '../../support/fixtures.ts';

const ONLY_RE2 = { onlyRe2: true };
const engine = new RegexEngine(readRe2Files);
const ranges = (pattern: string, text: string) =>
  new Pattern(engine, pattern, ONLY_RE2).findAll(text).map(({ start, end }) => [start, end]);

test('10,000 compiles in a row work, and never fill the heap', () => {
  const own = new RegexEngine(readRe2Files);
  const first = new Pattern(own, 'first (\\d+)', ONLY_RE2);
  for (let number = 0; number < 10_000; number++) {
    expect(
      new Pattern(own, `^request ${number} (\\w+)$`, ONLY_RE2).test(`request ${number} ok`),
    ).toBe(true);
  }
  expect(own.restarts).toBe(0);
  expect(first.findAll('first 12')[0]?.groups).toEqual(['first 12', '12']);
});

test('matching goes on after the engine has run out of memory', () => {
  const own = new RegexEngine(readRe2Files);
  const widths = [18, 19, 20, 21, 22];
  const patterns = widths.map((width) => new Pattern(own, `[ab]*a[ab]{${width}}c`, ONLY_RE2));
  const lines = fc.sample(
    fc.string({ unit: fc.constantFrom('a', 'b'), minLength: 400, maxLength: 400 }),
    seeded(60),
  );
  for (const line of lines) {
    const expected = widths.map((width) => line.at(-width - 1) === 'a');
    expect(patterns.map((pattern) => pattern.test(`${line}c`))).toEqual(expected);
  }
  expect(own.restarts).toBeGreaterThan(0);
});

test('offsets are in UTF-16 units', () => {
  expect(ranges('ready', '🚀 ready 🚀ready')).toEqual([
    [3, 8],
    [11, 16],
  ]);
  expect(ranges('.+', `\ufeff${'x'.repeat(20)}`)).toEqual([[0, 21]]);
});

test("Python's and JavaScript's spellings are understood", () => {
  expect(new Pattern(engine, '(?<a>x)(?P<b>y)').syntax.groupNames).toEqual(
    new Map([
      ['a', 1],
      ['b', 2],
    ]),
  );
  expect(ranges('[\\u00e9]\\Z', 'éé')).toEqual([[1, 2]]);
  expect(ranges('[(?<]', 'P<')).toEqual([[1, 2]]);
});

test.each([
  ['a(?=b)', 'Lookahead (?= is not supported'],
  ['(?<!a)b', 'Negative lookbehind (?<! is not supported'],
  ['(a)\\1', 'backreference \\1'],
  ['(?P<a>x)(?P=a)', 'backreference (?P='],
  ['(a', 'missing )'],
  ['*.js', 'no argument for repetition'],
])('%s is refused', (pattern, message) => {
  expect(() => new Pattern(engine, pattern)).toThrow(message);
});

test('a pattern that makes backtracking engines hang is answered', () => {
  expect(new Pattern(engine, '^(a+)+$').test(`${'a'.repeat(100_000)}!`)).toBe(false);
});

test('a huge line that matches everywhere is refused, if only RE2 can match it', () => {
  expect(new Pattern(engine, 'a').findAll('a'.repeat(1_000_000))).toHaveLength(1_000_000);
  expect(() => ranges('a', 'a'.repeat(1_000_000))).toThrow('too long for this many matches');
});

const text = fc.string({ unit: fc.constantFrom(...'aaabbAK\u212aſs 1.{🚀'), maxLength: 12 });

function patterns(atoms: string[], opens: string[], repeats: string[]) {
  return fc.letrec((tie) => ({
    item: fc.oneof(
      { depthSize: 'small' },
      { weight: 3, arbitrary: fc.constantFrom(...atoms) },
      {
        weight: 2,
        arbitrary: fc
          .tuple(fc.constantFrom(...opens), tie('choice'))
          .map(([open, inner]) => `${open}${inner})`),
      },
    ),
    sequence: fc
      .array(fc.tuple(tie('item'), fc.constantFrom('', '', '', ...repeats)), {
        minLength: 1,
        maxLength: 3,
      })
      .map((items) => items.flat().join('')),
    choice: fc
      .array(tie('sequence'), { minLength: 1, maxLength: 2 })
      .map((options) => options.join('|')),
  })).choice as fc.Arbitrary<string>;
}

test('the test for required text never turns away a line that RE2 matches', () => {
  const atoms = [
    ...'abks1.{^$🚀',
    'ab',
    '\\.',
    '\\d',
    '\\b',
    '[ab]',
    '[]a]',
    '[[:alpha:]]',
    '\\x61',
    '\\141',
    '\\p{Ogham}',
    '\\pZ',
    '\\Qa.\\E',
    '(?i)a',
    '(?-i)b',
    'a{,2}',
  ];
  const pattern = patterns(
    atoms,
    ['(', '(?:', '(?i:', '(?U:'],
    ['*', '+', '?', '{0}', '{2}', '{0,1}', '+?'],
  );
  const property = fc.property(pattern, fc.array(text, { minLength: 5 }), (source, lines) => {
    const compiled = new Pattern(engine, source);
    for (const line of lines) {
      expect(compiled.test(line)).toBe(
        engine.use(source, (raw) => raw.match(line, 0, false).index >= 0),
      );
    }
  });
  fc.assert(property, seeded(1000));
});

/** Each match with its groups, or that the pattern was refused. */
function outcome(source: string, lines: string[], options = {}) {
  try {
    const pattern = new Pattern(engine, source, options);
    return lines.map((line) => [
      pattern.test(line),
      pattern.findAll(line).map(({ start, end, groups }) => [start, end, ...groups]),
    ]);
  } catch (error) {
    if (error instanceof DiagnosticError) return 'refused';
    throw error;
  }
}

test('the native engine finds the matches and groups that RE2 finds', () => {
  const atoms = [
    ...'aabks1 .^$🚀',
    'ab',
    '\\.',
    '\\d',
    '\\D',
    '\\w',
    '\\W',
    '\\s',
    '\\S',
    '\\b',
    '\\B',
    '\\A',
    '\\z',
    '\\n',
    '[ab]',
    '[^a]',
    '[^\\W1]',
    '[a-k-]',
    '[]a]',
    '[-.]',
    '[^\\s🚀]',
    '\\x4b',
    '(?i)k',
    '(?m)^',
    '(?s).',
    '(?:)',
  ];
  const pattern = patterns(
    atoms,
    ['(', '(', '(?:', '(?i:', '(?U:', '(?m:'],
    ['*', '+', '?', '{0}', '{2}', '{1,2}', '{2,}', '+?', '*?', '??'],
  );
  const line = fc.string({
    unit: fc.constantFrom(...'aaabbAK\u212aſs 1.-]🚀\n\v\u2028é'),
    maxLength: 10,
  });

  const property = fc.property(pattern, fc.array(line, { minLength: 6 }), (source, lines) => {
    fc.pre(plainFormOf(parseRegex(source)) !== undefined);

    expect(outcome(source, lines)).toEqual(outcome(source, lines, ONLY_RE2));
  });
  fc.assert(property, seeded(1500));
});

test('a pattern is valid just where RE2 says so', () => {
  const piece = fc.constantFrom(
    ...'ab()[]{}|*+?^$.\\-,:i0129dxPé<>',
    '(?',
    '(?P<a>',
    '[^',
    '{1001}',
    '{2,1}',
    '{40}',
    '\\x{',
    '[:',
    ':]',
    '\\Q',
  );
  const property = fc.property(fc.string({ unit: piece, maxLength: 7 }), (source) => {
    const lines = ['ab-]{1,2}', 'é^\\d:', ''];
    const faults = [];
    attempt(faults, () => Pattern.check(engine, source));
    expect(faults.length > 0).toBe(outcome(source, [], ONLY_RE2) === 'refused');
    expect(outcome(source, lines)).toEqual(outcome(source, lines, ONLY_RE2));
  });
  fc.assert(property, seeded(6000));
});

test.each([
  ['GET /health', 2 ** 21],
  ['Bearer \\S+', 2 ** 21],
  ['^service: (.*)$', 2 ** 21],
  ['(\\d{1,3}\\.){3}\\d{1,3}', 2 ** 21],
  ['\\d+\\.\\d+\\.\\d+\\.\\d+', 512],
  ['(.*)::(.*)', 512],
  ['.*a.*b.*c', -1],
  ['(a+)+$', -1],
  ['(?:a|a){30}b', -1],
  ['a?'.repeat(30) + 'a'.repeat(30), -1],
])('the native engine gets %s up to a length of %i', (source, length) => {
  expect(safeLength(plainFormOf(parseRegex(source))!)).toBe(length);
});

test('groups are found where JavaScript finds them', () => {
  // With no item that can be empty and no group that repeats, the two engines agree by definition.
  const pattern = patterns(
    ['a', 'b', '.', '[ab]', 'a+', '.+?', '\\w{1,2}', '🚀'],
    ['(', '(?:'],
    [],
  );
  const property = fc.property(pattern, text, (source, line) => {
    const compiled = new Pattern(engine, source);
    const found = compiled
      .findAll(line)
      .map((match) =>
        match.groups.map((group, index) =>
          group ? compiled.groupStart(line, match, index) : undefined,
        ),
      );
    const expected = [...line.matchAll(new RegExp(source, 'dgu'))].map(({ indices }) =>
      indices!.map((range) => range?.[0]),
    );
    expect(found).toEqual(expected);
  });
  fc.assert(property, seeded(2000));
});

test('a repeated group is found in its last round', () => {
  const pattern = new Pattern(engine, '(?:(a)-)+a');
  expect(pattern.groupStart('a-a-a', pattern.findAll('a-a-a')[0]!, 1)).toBe(2);
});

test('the groups of a simple pattern are counted as parsing counts them', () => {
  const piece = fc.constantFrom(
    'a',
    '.*',
    '\\d+',
    '(a)',
    '(\\w*)',
    '\\(',
    '[(]',
    '(?:a)',
    '(?P<n>a)',
  );
  const property = fc.property(fc.string({ unit: piece, maxLength: 5 }), (source) => {
    const { groupCount, groupNames } = parseRegex(source);
    expect(Pattern.groupsOf(source)).toMatchObject({ groupCount, groupNames });
  });
  fc.assert(property, seeded(500));
});
