import type { Expression } from '../ast.ts';
import { fail, type SourceRange } from '../diagnostic.ts';
import type { Reader } from './reader.ts';
import { scanTemplate, type Piece } from './template-scanner.ts';

/** The rest of a string with nothing in it to interpret, as most are. */
const PLAIN_STRING = /[^"\\$%\n]*"/y;

export function parseQuoted(reader: Reader): Expression {
  const opener = reader.next();
  const { file, end } = opener;
  PLAIN_STRING.lastIndex = end;
  if (opener.text === '"' && PLAIN_STRING.test(file.text)) {
    reader.seek(PLAIN_STRING.lastIndex);
    const value = file.text.slice(end, reader.position - 1);
    return { kind: 'literal', value, range: reader.rangeFrom(opener.start) };
  }
  const pieces = scanTemplate(reader, { opener });
  return assemble(reader, pieces, reader.rangeFrom(opener.start));
}

/** `<<EOT`, or `<<-EOT`, which drops the indentation that all its lines share. */
export function parseHeredoc(reader: Reader): Expression {
  const opener = reader.next();
  const marker = opener.text.replace(/^<<-?/, '').trim();
  const terminator = new RegExp(`^[ \\t]*${marker}(?=[ \\t]*,?[ \\t]*$)`, 'gm');
  terminator.lastIndex = opener.end;
  const found = terminator.exec(reader.file.text);
  if (!found) fail('This heredoc is never closed', `End it with a line of only ${marker}.`, opener);

  const body = reader.file.text.slice(opener.end, found.index);
  const indent = opener.text.startsWith('<<-') ? sharedIndent(body) : 0;
  const pieces = scanTemplate(reader, { end: found.index, indent });
  reader.seek(Math.max(reader.position, found.index + found[0].length));
  return assemble(reader, pieces, reader.rangeFrom(opener.start));
}

/** All of the reader's text as a template, with no quotes around it and no backslash escapes. */
export function parseBareTemplate(reader: Reader): Expression {
  const { file } = reader;
  const pieces = scanTemplate(reader, { end: file.text.length, indent: 0 });
  return assemble(reader, pieces, { file, start: 0, end: file.text.length });
}

function sharedIndent(text: string): number {
  return text
    .split('\n')
    .map((line) => line.search(/[^ \t]/))
    .reduce((least, indent) => (indent < 0 ? least : Math.min(least, indent)), Infinity);
}

function assemble(reader: Reader, pieces: Piece[], range: SourceRange): Expression {
  const first = pieces[0];
  if (!first) return { kind: 'literal', value: '', range };
  if (pieces.length === 1 && first.kind === 'text') {
    return { kind: 'literal', value: first.text, range };
  }
  // A string that is a single `${…}` keeps its value's type.
  if (pieces.length === 1 && first.kind === 'value') return first.value;

  const { body, closer } = nest(reader, pieces.values(), range);
  if (closer) {
    fail(`This %{ ${closer.kind} } has no start`, 'Remove it, or add its if or for.', closer.range);
  }
  return body;
}

/** Gathers pieces up to the first directive that closes or divides the enclosing one. */
function nest(
  reader: Reader,
  pieces: Iterator<Piece>,
  range: SourceRange,
): { body: Expression; closer?: Piece } {
  const parts: Expression[] = [];
  const body: Expression = { kind: 'template', parts, range };
  for (let next = pieces.next(); !next.done; next = pieces.next()) {
    const piece = next.value;
    const inner = (): ReturnType<typeof nest> =>
      reader.nested(() => nest(reader, pieces, piece.range));

    if (piece.kind === 'text') {
      parts.push({ kind: 'literal', value: piece.text, range: piece.range });
    } else if (piece.kind === 'value') {
      parts.push(piece.value);
    } else if (piece.kind === 'if') {
      const first = inner();
      const second = first.closer?.kind === 'else' ? inner() : undefined;
      expectCloser(piece, (second ?? first).closer, 'endif');
      parts.push({
        kind: 'conditional',
        condition: piece.condition,
        whenTrue: first.body,
        whenFalse: second?.body ?? { kind: 'literal', value: '' },
        range: piece.range,
      });
    } else if (piece.kind === 'for') {
      const loop = inner();
      expectCloser(piece, loop.closer, 'endfor');
      parts.push({
        kind: 'for',
        yields: 'text',
        ...piece.head,
        value: loop.body,
        range: piece.range,
      });
    } else {
      return { body, closer: piece };
    }
  }
  return { body };
}

function expectCloser(opener: Piece, closer: Piece | undefined, wanted: Piece['kind']): void {
  if (closer?.kind === wanted) return;
  fail(`This %{ ${opener.kind} } is never closed`, `End it with %{ ${wanted} }.`, opener.range);
}
