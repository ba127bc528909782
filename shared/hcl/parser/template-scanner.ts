import { matchAt } from '../../regex/match-at.ts';
import type { Expression, ExpressionOf } from '../ast.ts';
import { DiagnosticError, fail, type SourceRange } from '../diagnostic.ts';
import { readEscape } from './escapes.ts';
import { parseForHead } from './for.ts';
import { failOnTypographicQuote, TYPOGRAPHIC_QUOTE, type Token } from './lexer.ts';
import type { Reader } from './reader.ts';

/** Where a template's text ends: at its closing quote, or at a position known beforehand. */
export type Bounds = { opener: Token } | { end: number; indent: number };

export type Piece = { range: SourceRange } & (
  | { kind: 'text'; text: string }
  | { kind: 'value'; value: Expression }
  | { kind: 'if'; condition: Expression }
  | { kind: 'for'; head: Pick<ExpressionOf<'for'>, 'keyName' | 'valueName' | 'collection'> }
  | { kind: 'else' | 'endif' | 'endfor' }
);

/** Any other `%{` is text, as in curl's `-w %{http_code}`. */
const DIRECTIVE = /%\{~?\s*(?:if|else|endif|for|endfor)\b/y;
const ORDINARY_TEXT = /[^\\$%"'\n]+/y;
const SHELL_EXPANSION = /\$\{(?:[#!]\w+|[@*#?]|\w+(?::[-=?+\d]|[#%/^,=])[^}\n]*)\}/y;

/** Splits a template into text, interpolations and directives, and consumes its closing quote. */
export function scanTemplate(reader: Reader, bounds: Bounds): Piece[] {
  const pieces: Piece[] = [];
  let trimStart = false;
  for (;;) {
    const start = reader.position;
    const scanned = scanText(reader, bounds);
    const trimEnd = !scanned.closed && reader.file.text[reader.position + 2] === '~';
    let text = trimStart ? scanned.text.trimStart() : scanned.text;
    if (trimEnd) text = text.trimEnd();
    if (text) pieces.push({ kind: 'text', text, range: reader.rangeFrom(start) });
    if (scanned.closed) return pieces;
    pieces.push(scanCode(reader, trimEnd));
    trimStart = reader.file.text.startsWith('~}', reader.position - 2);
  }
}

function scanText(reader: Reader, bounds: Bounds): { text: string; closed: boolean } {
  const source = reader.file.text;
  const quote = 'opener' in bounds ? bounds.opener.text : undefined;
  // Single quotes are Python's: `${` means nothing in them.
  const interpolates = quote !== "'";
  let position = reader.position;
  let text = '';
  for (;;) {
    if ('opener' in bounds) {
      if (source.startsWith(bounds.opener.text, position)) {
        reader.seek(position + bounds.opener.text.length);
        return { text, closed: true };
      }
      if (position >= source.length || source[position] === '\n') {
        failUnclosed(bounds.opener, position);
      }
    } else {
      if (position >= bounds.end) return { text, closed: true };
      if (source[position - 1] === '\n') position = skipIndent(source, position, bounds.indent);
    }

    if (
      interpolates &&
      (source.startsWith('$${', position) || source.startsWith('%%{', position))
    ) {
      text += source.slice(position + 1, position + 3);
      position += 3;
    } else if (
      interpolates &&
      (source.startsWith('${', position) ||
        (source[position] === '%' && matchAt(DIRECTIVE, source, position)))
    ) {
      reader.seek(position);
      return { text, closed: false };
    } else if (quote && source[position] === '\\') {
      const escape = readEscape(source, position, quote);
      text += escape.value;
      position += escape.length;
    } else {
      const run = matchAt(ORDINARY_TEXT, source, position)?.[0] ?? source.charAt(position);
      text += run;
      position += run.length;
    }
  }
}

function skipIndent(source: string, lineStart: number, indent: number): number {
  let position = lineStart;
  while (position < lineStart + indent && /[ \t]/.test(source.charAt(position))) position++;
  return position;
}

function failUnclosed(opener: Token, lineEnd: number): never {
  const { file } = opener;
  const curled = TYPOGRAPHIC_QUOTE.exec(file.text.slice(opener.end, lineEnd));
  if (curled) {
    const start = opener.end + curled.index;
    failOnTypographicQuote(curled[0], { file, start, end: start + 1 });
  }
  fail(
    'This string is never closed',
    `End it with ${opener.text} on the same line. For several lines, use a heredoc: <<EOT … EOT.`,
    opener,
  );
}

/** Reads one `${…}` or `%{…}`. */
function scanCode(reader: Reader, trimmed: boolean): Piece {
  const start = reader.position;
  const { file } = reader;
  reader.seek(start + (trimmed ? 3 : 2));
  try {
    return reader.nested((): Piece => {
      const piece =
        file.text[start] === '$'
          ? ({ kind: 'value', value: parseFiltered(reader) } as const)
          : parseDirective(reader);
      if (!reader.accept('~}')) reader.expect('}', 'Close it with }. A literal ${ is written $${.');
      return { ...piece, range: reader.rangeFrom(start) };
    }, false);
  } catch (error) {
    const shell =
      error instanceof DiagnosticError && matchAt(SHELL_EXPANSION, file.text, start)?.[0];
    if (!shell) throw error;
    const range = { file, start, end: start + shell.length };
    fail(`${shell} is shell syntax`, `To pass it on to the shell, write $${shell}.`, range);
  }
}

type WithoutRange<T> = T extends unknown ? Omit<T, 'range'> : never;

function parseDirective(reader: Reader): WithoutRange<Piece> {
  const { text: word } = reader.next();
  if (word === 'if') return { kind: 'if', condition: reader.expression() };
  if (word === 'else' || word === 'endif' || word === 'endfor') return { kind: word };
  return { kind: 'for', head: parseForHead(reader, 'Write it as: %{ for item in list }') };
}

/** An expression and the filters after it: `value | trim, u`. */
export function parseFiltered(reader: Reader): Expression {
  const { start } = reader.peek();
  let value = reader.expression();
  if (!reader.accept('|')) return value;
  do {
    const { text: name } = reader.expectName('A | is followed by a filter, such as trim.');
    const range = reader.rangeFrom(start);
    value = { kind: 'call', style: 'filter', name, args: [{ value }], range };
  } while (reader.accept(',') || reader.accept('|'));
  return value;
}
