import type { RegexEngine } from '../../regex/engine.ts';
import { Pattern, type Match } from '../../regex/pattern.ts';
import { fail } from '../diagnostic.ts';
import { checkTextLength, describeValue, joinText, type Value } from '../values.ts';
import { define, text, type FunctionDefinition, type Parameter } from './definition.ts';
import { split } from './strings.ts';

/** The match itself; with groups a list of them; with named groups a map. */
function resultOf({ syntax }: Pattern, { groups }: Match): Value {
  const { groupCount, groupNames } = syntax;
  if (groupCount === 0) return groups[0] ?? '';
  if (groupNames.size === 0) return groups.slice(1).map((group) => group ?? null);
  if (groupNames.size < groupCount) {
    fail(
      'This pattern has both named and unnamed groups',
      'Name them all, or write the others as (?:…).',
    );
  }
  return new Map([...groupNames].map(([name, index]) => [name, groups[index] ?? null]));
}

/** As in Go, `$1`, `$name` and `${name}` stand for groups, and `$$` for a dollar sign. */
function replaceMatches(value: string, pattern: Pattern, replacement: string): string {
  let result = '';
  let position = 0;
  for (const { start, end, groups } of pattern.findAll(value)) {
    result += value.slice(position, start);
    let length = result.length;
    result += replacement.replace(
      /\$(?:\$|(\w+)|\{(\w+)\})/g,
      (_, bare?: string, braced?: string) => {
        const name = bare ?? braced;
        if (name === undefined) return '$';
        const group = groups[pattern.syntax.groupNames.get(name) ?? Number(name)] ?? '';
        checkTextLength((length += group.length));
        return group;
      },
    );
    checkTextLength(result.length);
    position = end;
  }
  return result + value.slice(position);
}

export function regexFunctions(engine: RegexEngine): FunctionDefinition[] {
  let last: { source: string; pattern: Pattern } | undefined;
  // A rule or a loop asks for the same one again and again.
  const compile = (source: string): Pattern => {
    if (last?.source !== source) last = { source, pattern: new Pattern(engine, source) };
    return last.pattern;
  };
  const string = text('string');
  const pattern: Parameter<Pattern> = {
    name: 'pattern',
    convert: (value) => compile(string.convert(value)),
  };

  const functions = [
    define('grep', 'The lines that match.', [string, pattern], (value, regex) =>
      split(value, '\n')
        .filter((line) => regex.test(line))
        .join('\n'),
    ),
    define(
      'match',
      'Whether the pattern matches. One that starts with `^` may also come second, after plain text.',
      [text('pattern'), string],
      (first, second) => {
        // Stein's manual gives one order in the signature and the other in its example.
        const isSwapped = second.startsWith('^') && !/[\\^$*+?()[\]{}|]/.test(first);
        return isSwapped ? compile(second).test(first) : compile(first).test(second);
      },
    ),
    define(
      'regex',
      'The first match: a string, a list of its groups, or a map of its named groups.',
      [pattern, string],
      (regex, value) => {
        const [found] = regex.findAll(value, 1);
        if (found) return resultOf(regex, found);
        fail(
          `The pattern does not match ${describeValue(value)}`,
          'To test for a match, use can(regex(…)) or regexall().',
        );
      },
    ),
    define(
      'regexall',
      'Every match, each as `regex` gives it.',
      [pattern, string],
      (regex, value) => regex.findAll(value).map((found) => resultOf(regex, found)),
    ),
    define(
      'replace',
      'Replaces each occurrence. A search in `/slashes/` is a regex, whose groups are `$1` or `$name`.',
      [string, text('search'), text('replacement')],
      (value, search, replacement) => {
        if (/^\/.*\/$/s.test(search))
          return replaceMatches(value, compile(search.slice(1, -1)), replacement);
        const parts = split(value, search);
        return joinText(search === '' ? ['', ...parts, ''] : parts, replacement);
      },
    ),
  ];
  return functions.map((each) => ({ ...each, cost: 8 }));
}
