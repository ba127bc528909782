import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { DiagnosticError, fail } from '../../../shared/hcl/diagnostic.ts';
import { evaluate } from '../../../shared/hcl/evaluate.ts';
import { formatDiagnostic } from '../../../shared/hcl/format-diagnostic.ts';
import { createLibrary, pureFunctions } from '../../../shared/hcl/functions/library.ts';
import { parseExpression, parseFile } from '../../../shared/hcl/parse.ts';
import { printExpression, printString } from '../../../shared/hcl/printer.ts';
import { toJson } from '../../../shared/hcl/json.ts';
import { seeded } from '../../support/fixtures.ts';

const scope = {
  functions: createLibrary(pureFunctions(await engines.regex(), () => [])),
  resolve: (name) => fail(`no ${name}`, ''),
};
const expression = (text: string) => parseExpression({ name: 'x', text });
const valueOf = (text: string) => toJson(evaluate(expression(text), scope));

function body(text: string) {
  const result = parseFile({ name: 'x.hcl', text });
  return 'body' in result
    ? toJson(evaluate(result.body, scope))
    : result.diagnostics.map(formatDiagnostic);
}

const EXPRESSIONS: [string, unknown][] = [
  ['1 + 2 * 3 - -4 % 3', 8],
  ['10 - 2 - 3', 5],
  ['[0x1F, 0755, 0o17, 1e3, 1.5]', [31, 493, 15, 1000, 1.5]],
  ['1 < 2 == true && !false || nowhere', true],
  ['true ? false ? 1 : 2 : 3', 2],
  ['"1" + "2"', 3],
  ["'a' + 'b'", 'ab'],
  ["'' or None or 'x'", 'x'],
  ['not 1 == 2 and True', true],
  ["'a' if '' else 'b' if 1 else 'c'", 'b'],
  ["['b' in 'abc', 2 not in [1], 'k' in {k = 1}]", [true, true, true]],
  ['{ a-b = { c = [1, [2, 3]] } }.a-b.c.1.0', 2],
  ['{ ("a") = 1, "b c": 2, 3 = 4 }', { a: 1, 'b c': 2, 3: 4 }],
  ['{ __proto__ = 1, constructor = 2 }.__proto__', 1],
  ['[{a = [1]}, {a = [2]}][*].a[0]', [1, 2]],
  ['[{a = [1]}, {a = [2]}].*.a[0]', [1]],
  ['[null[*], 1[*]]', [[], [1]]],
  ["['🚀abc'[1:3], 'abc'[::-1], [1, 2, 3][-2:], 'abc'[-1]]", ['ab', 'cba', [2, 3], 'c']],
  ['[for i, x in [5, 6, 7] : x * i if x != 6]', [0, 14]],
  ["[for x in [0, 1, 2] : 'y' if x else 'n' if x < 2]", ['n', 'y']],
  ['{for k, v in {b = 1, a = 1} : v => k...}', { 1: ['a', 'b'] }],
  ['"${[1]}"', [1]],
  ['"a${1}${"b${true}"}"', 'a1btrue'],
  ['"${\\"a\\".upper()}"', 'A'],
  ['"$${x} %%{ if } $x %{http_code} 100%"', '${x} %{ if } $x %{http_code} 100%'],
  ['"%{ for x in [1, 2] }%{ if x == 1 }one%{ else }, ${x}%{ endif }%{ endfor }"', 'one, 2'],
  ['"a  ${~ 1 ~}  b"', 'a1b'],
  ['"\\033 \\x1b \\u00e9 \\n \\\\ \\d \\b \\1"', '\x1b \x1b é \n \\ \\d \\b \\1'],
  ["'${x} \\''", "${x} '"],
  ['"${\'  a b&c \' | trim,u}"', 'a+b%26c'],
  ['"${\'<b>\' | h}"', '&lt;b&gt;'],
  ["'a,b,c'.split(',', maxsplit=1)", ['a', 'b,c']],
  ["'-'.join(' a  b '.split())", 'a-b'],
  [
    "['xxaxx'.lstrip('x'), 'aaa'.replace('a', 'b', 2), 'ab'.startswith(('x', 'a'))]",
    ['axx', 'bba', true],
  ],
  ["fg(['bright_red']...)", '\x1b[91m'],
];

describe('expressions', () => {
  test.each(EXPRESSIONS)('%s', (text, value) => {
    expect(valueOf(text)).toEqual(value);
    expect(valueOf(printExpression(expression(text)))).toEqual(value);
  });

  test.each([
    ['1 / 0', 'no numeric result'],
    ['[1][3]', 'no index 3'],
    ['{a = 1}.b', 'no key "b"'],
    ['"a${[1]}"', 'Expected a string, found a list'],
    ['fg()', 'missing its "color"'],
    ["'a'.constructor", 'Cannot look up'],
    ['{for x in [1, 1] : x => x}', 'Two items have the key "1"'],
    ['12345678901234567890', 'too large to hold exactly'],
  ])('%s fails', (text, message) => {
    expect(() => valueOf(text)).toThrow(message);
  });

  test('any text survives printing and parsing', () => {
    const text = fc.string({ unit: fc.constantFrom(...'$%{}"\\\'\n\t\x1b\0 anx0🚀', 'if') });
    fc.assert(
      fc.property(text, (value) => void expect(valueOf(printString(value))).toBe(value)),
      seeded(2000),
    );
  });
});

describe('bodies', () => {
  test('blocks, comments and commas', () => {
    const text =
      '# one\na = 1, // two\nb "c" d { /* three */ e = 2 f = 3 }\n"g h" { i = [\n1,\n] }';
    expect(body(text)).toEqual({ a: 1, b: { c: { d: { e: 2, f: 3 } } }, 'g h': { i: [1] } });
  });

  test('attributes may be named like operators', () => {
    expect(body('a = 1\nif = 2\nor = 3\nin = 4')).toEqual({ a: 1, if: 2, or: 3, in: 4 });
  });

  test('heredocs', () => {
    const text = 'a = <<EOT\n x\\n ${1}\nEOT\nb = <<-END\n    one\n\n      two\n    END\n';
    expect(body(text)).toEqual({ a: ' x\\n 1\n', b: 'one\n\n  two\n' });
  });

  test('JSON, with templates in its strings', () => {
    expect(body('{"//": "note", "a": [-1, null, "\\b\\/${\\"x\\"}\\\\1"]}')).toEqual({
      a: [-1, null, '\b/x\\1'],
    });
  });
});

describe('syntax errors', () => {
  test('show the place, the line and a remedy', () => {
    expect(body('a {\n  b = "open\n}')).toEqual([
      'x.hcl:2:7: error: This string is never closed\n  2 |   b = "open\n    |       ^\n' +
        '  End it with " on the same line. For several lines, use a heredoc: <<EOT … EOT.',
    ]);
  });

  test('independent ones come together, without echoes', () => {
    const errors = body('a {\n  b = [1 2]\n  c = \n  d = 1\n}\ne { f = @ }\ng = 1') as string[];
    expect(errors.map((error) => error.split(': ')[0])).toEqual([
      'x.hcl:2:10',
      'x.hcl:3:6',
      'x.hcl:6:9',
    ]);
  });

  test.each(
    [
      ['a = “b"', 'Typographic quote “'],
      ['a = "${f(\'x’)}"', 'Typographic quote ’'],
      ['a = "${PORT:-3000}"', 'write $${PORT:-3000}'],
      ['a = npm run dev', 'Text needs double quotes'],
      ['a {\n b = 1\n', 'This { is never closed'],
      ['a = 1\n}', 'closes nothing'],
      ['a = <<EOT\nb', 'heredoc is never closed'],
      ['a = "%{ if true }"', 'End it with %{ endif }'],
      ['/* a', 'comment is never closed'],
      [`a = ${'['.repeat(100_000)}`, 'more than 200 levels'],
      [`a = ${'"${'.repeat(100_000)}`, 'more than 200 levels'],
      [`a = ${'-'.repeat(100_000)}1`, 'more than 200 levels'],
      [`a = 1${'+1'.repeat(100_000)}`, 'more than 1000 operations'],
      [`{"a": ${'['.repeat(100_000)}`, 'more than 200 levels'],
    ].map(([text, message]) => ({ text, message })),
  )('$message', ({ text, message }) => {
    expect(String(body(text))).toContain(message);
  });

  const PIECES = [
    ...'{}[]()"\'\\=,.:?*|\n\n  #$%-!~“',
    '${',
    '%{',
    '<<E\n',
    '<<-E\n',
    '\nE\n',
    '/*',
    '*/',
    '=>',
    '...',
    ' for ',
    ' in ',
    ' if ',
    ' else ',
    ' not ',
    'endif',
    'a',
    'a = ',
    'b {',
    '1',
    '0x',
    '🚀',
  ];
  const soup = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 40, size: 'max' });
  const mutated = fc
    .tuple(fc.constantFrom(...EXPRESSIONS), fc.nat(60), fc.nat(3), fc.constantFrom('', ...PIECES))
    .map(
      ([[text], at, cut, piece]) =>
        `a {\n  b = ${text.slice(0, at)}${piece}${text.slice(at + cut)}\n}`,
    );

  test('any input gets a result or a diagnostic', () => {
    const property = fc.property(fc.oneof(soup, mutated, fc.string({ unit: 'binary' })), (text) => {
      const result = parseFile({ name: 'x', text });
      if ('diagnostics' in result) {
        expect(result.diagnostics).not.toHaveLength(0);
        for (const each of result.diagnostics)
          expect(formatDiagnostic(each)).toMatch(/^x:\d+:\d+: error: /);
        return;
      }
      try {
        evaluate(result.body, scope);
      } catch (error) {
        expect(error).toBeInstanceOf(DiagnosticError);
      }
    });
    fc.assert(property, seeded(15_000));
  });
});
