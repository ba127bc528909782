import type { Expression } from './ast.ts';
import { attempt, fail, type Diagnostic, type SourceFile } from './diagnostic.ts';
import { checkChains } from './parser/chains.ts';
import { parseEntries } from './parser/entries.ts';
import { parseExpression as expression, parseTernary as ternary } from './parser/expression.ts';
import { parseJsonValue } from './parser/json.ts';
import { Reader } from './parser/reader.ts';
import { parseFiltered } from './parser/template-scanner.ts';
import { parseBareTemplate } from './parser/template.ts';

/** Either the file's body, as a map, or every syntax error in it. */
export type ParseResult = { body: Expression } | { diagnostics: Diagnostic[] };

function readerFor(file: SourceFile): Reader {
  return new Reader(file, { expression, ternary });
}

/**
 * Parses a config file: JSON if it starts with a brace, and HCL otherwise. JSON's strings are
 * templates, but for a file that `isData`.
 */
export function parseFile(file: SourceFile, { isData = false } = {}): ParseResult {
  const reader = readerFor(file);
  const { diagnostics } = reader;
  const body = attempt(diagnostics, () => {
    if (!file.text.trimStart().startsWith('{') && !file.name.endsWith('.json')) {
      return parseEntries(reader);
    }
    const value = parseJsonValue(reader, (text) =>
      isData || !/[$%]\{/.test(text)
        ? { kind: 'literal', value: text }
        : parseTemplate({ name: file.name, text }),
    );
    expectEnd(reader);
    return value;
  });
  return body && diagnostics.length === 0 ? { body } : { diagnostics };
}

/** Parses one bare expression, and throws its first error. */
export function parseExpression(file: SourceFile): Expression {
  const reader = readerFor(file);
  const parsed = parseFiltered(reader);
  expectEnd(reader);
  return finish(reader, parsed);
}

/** Parses text with interpolations in it, and throws its first error. */
export function parseTemplate(file: SourceFile): Expression {
  const reader = readerFor(file);
  return finish(reader, parseBareTemplate(reader));
}

function expectEnd(reader: Reader): void {
  if (reader.peek().kind !== 'end') reader.unexpected('nothing more', 'Remove what follows.');
}

function finish(reader: Reader, parsed: Expression): Expression {
  const [first] = reader.diagnostics;
  return first
    ? fail(first.title, first.remedy, first.range)
    : checkChains(parsed, reader.file.text.length);
}
