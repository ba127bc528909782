import type { Entry, Expression } from '../ast.ts';
import { DiagnosticError, fail, type SourceRange } from '../diagnostic.ts';
import { mapChildren } from '../walk.ts';
import { parsePrimary } from './primary.ts';
import type { Reader } from './reader.ts';

/** Parses the decoded text of a JSON string as a template. */
type ParseTemplate = (text: string) => Expression;

const JSON_SYNTAX = 'JSON has "strings", numbers, true, false, null, [lists] and {"key": value}.';

/** JSON with source ranges. Comments and trailing commas are let through; "//" keys are dropped. */
export function parseJsonValue(reader: Reader, parseTemplate: ParseTemplate): Expression {
  const token = reader.peek();
  const parseValue = (): Expression => parseJsonValue(reader, parseTemplate);

  if (reader.at('"')) return parseString(reader, parseTemplate);
  if (reader.accept('[')) {
    const items = reader.separated(']', parseValue);
    return { kind: 'list', items, range: reader.rangeFrom(token.start) };
  }
  if (reader.accept('{')) {
    const entries = reader
      .separated('}', (): Entry => {
        if (!reader.at('"')) reader.unexpected('a key in double quotes', JSON_SYNTAX);
        const key = parseValue();
        reader.expect(':', JSON_SYNTAX);
        return { key, value: parseValue() };
      })
      .filter(({ key }) => !(key.kind === 'literal' && key.value === '//'));
    return { kind: 'map', entries, range: reader.rangeFrom(token.start) };
  }
  const negative = reader.accept('-');
  if (reader.peek().kind !== 'number' && !['true', 'false', 'null'].includes(token.text)) {
    reader.unexpected('a value', JSON_SYNTAX);
  }
  const operand = parsePrimary(reader);
  const range = reader.rangeFrom(token.start);
  return negative ? { kind: 'unary', operator: '-', operand, range } : operand;
}

function parseString(reader: Reader, parseTemplate: ParseTemplate): Expression {
  const opener = reader.next();
  const source = reader.file.text;
  let end = opener.end;
  while (end < source.length && source[end] !== '"' && source[end] !== '\n') {
    end += source[end] === '\\' ? 2 : 1;
  }
  if (source[end] !== '"') fail('This string is never closed', 'End it with ".', opener);
  reader.seek(end + 1);
  const range = reader.rangeFrom(opener.start);

  // Escapes shift the offsets within the text, so everything in it points at the whole string.
  try {
    return relocate(parseTemplate(decodeString(range)), range);
  } catch (error) {
    if (error instanceof DiagnosticError) error.diagnostic.range = range;
    throw error;
  }
}

function decodeString({ file, start, end }: SourceRange): string {
  try {
    return String(JSON.parse(file.text.slice(start, end)));
  } catch {
    fail('This string is not valid JSON', 'Write a backslash as \\\\, and a tab as \\t.');
  }
}

function relocate(node: Expression, range: SourceRange): Expression {
  return { ...mapChildren(node, (child) => relocate(child, range)), range };
}
