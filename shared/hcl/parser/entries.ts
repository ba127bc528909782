import type { Entry, Expression, ExpressionOf } from '../ast.ts';
import { DiagnosticError, fail } from '../diagnostic.ts';
import { checkChains } from './chains.ts';
import type { Token } from './lexer.ts';
import type { Reader } from './reader.ts';
import { parseQuoted } from './template.ts';

const ENTRY_FORMS = 'Write an attribute as name = value, and a block as type "label" { … }.';

/** More errors than this mean that the file is no config at all. */
const MAX_SYNTAX_ERRORS = 20;

/**
 * The most labels read for a block. No real block has more than one, and each is a level of nesting
 * that the reader does not count.
 */
const MAX_LABELS = 4;

/** The rest of a key such as `log.level`, which old HCL reads as one name. */
const DOTTED_REST = /(?:\.[\w\x80-\uffff-]+)+/y;

/** Keys that start like this were surely meant as references, and not as text. */
const REFERENCE = /^(?:var|local|each)\./;

/** The entries of a block or a map whose `opener` has been read, or else of a whole file. */
export function parseEntries(reader: Reader, opener?: Token): ExpressionOf<'map'> {
  return reader.nested(() => {
    const entries: Entry[] = [];
    for (;;) {
      const from = reader.position;
      try {
        if (atEnd(reader, opener)) break;
        entries.push(parseEntry(reader));
        reader.accept(',');
      } catch (error) {
        recover(reader, error, from, opener === undefined);
      }
    }
    return { kind: 'map', entries, range: reader.rangeFrom(opener?.start ?? 0) };
  }, true);
}

function atEnd(reader: Reader, opener: Token | undefined): boolean {
  // After an error, unbalanced braces are more likely its echo than a fault of their own.
  const muted = reader.diagnostics.length > 0;
  while (!opener && reader.at('}')) {
    if (!muted) fail('This } closes nothing', 'Remove it, or add the missing {.', reader.peek());
    reader.next();
  }
  if (reader.peek().kind !== 'end') return reader.accept('}');
  if (opener && !muted) fail('This { is never closed', 'Add the matching }.', opener);
  return true;
}

function checked(reader: Reader): Expression {
  const start = reader.position;
  return checkChains(reader.expression(), reader.position - start);
}

function parseEntry(reader: Reader): Entry {
  const key = parseKey(reader);
  if (reader.accept('=') || reader.accept(':')) {
    const value = checked(reader);
    expectEntryEnd(reader);
    return { key, value };
  }

  const labels: Expression[] = [];
  while (['name', 'quote'].includes(reader.peek().kind) && !reader.peek().afterNewline) {
    if (labels.push(parseKey(reader)) > MAX_LABELS) break;
  }
  if (!reader.at('{')) fail('Expected "=" or a block after this name', ENTRY_FORMS, key.range);
  const value = labels.reduceRight<Expression>(
    (body, label) => ({ kind: 'map', entries: [{ key: label, value: body }], range: label.range }),
    parseEntries(reader, reader.next()),
  );
  return { key, value, labels: labels.length };
}

/** Checks that an attribute ends here. As in old HCL, the next one may follow on the same line. */
function expectEntryEnd(reader: Reader): void {
  const token = reader.peek();
  if (token.afterNewline || token.kind === 'end' || reader.at(',') || reader.at('}')) return;
  const spaced = token.start > reader.position;
  if (spaced && token.kind === 'quote') return;
  if (spaced && token.kind === 'name') {
    const following = reader.tokenAt(endOfKey(token));
    if (['=', '{', '"'].includes(following.text)) return;
  }
  reader.unexpected(
    'the end of the line',
    'Text needs double quotes around it, and a quote inside them is written \\".',
  );
}

function endOfKey({ file, end }: Token): number {
  DOTTED_REST.lastIndex = end;
  return DOTTED_REST.test(file.text) ? DOTTED_REST.lastIndex : end;
}

function parseDottedKey(reader: Reader, first: Token): Expression {
  const range = { file: first.file, start: first.start, end: endOfKey(first) };
  const name = first.file.text.slice(range.start, range.end);
  if (REFERENCE.test(name)) {
    const remedy = `Write (${name}) to use its value as the key, or "${name}" for that text.`;
    fail('This key could be a reference or text', remedy, range);
  }
  reader.seek(range.end);
  return { kind: 'literal', value: name, range };
}

function parseKey(reader: Reader): Expression {
  const token = reader.peek();
  if (token.kind === 'quote')
    return checkChains(parseQuoted(reader), reader.position - token.start);
  if (token.kind === 'name' && endOfKey(token) > token.end) return parseDottedKey(reader, token);
  if (token.kind === 'name' || token.kind === 'number') {
    return { kind: 'literal', value: reader.next().text, range: token };
  }
  if (!reader.accept('(')) fail(`Expected a name, found "${token.text}"`, ENTRY_FORMS, token);
  const key = reader.nested(() => checked(reader), false);
  reader.expect(')', 'Close the parenthesis.');
  return key;
}

/**
 * Notes an error and skips the entry that has it. Brackets and quotes cannot be trusted here, so
 * indentation decides: reading resumes at the next entry that is indented no more than this one.
 */
function recover(reader: Reader, error: unknown, from: number, isFile: boolean): void {
  if (!(error instanceof DiagnosticError)) throw error;
  const { text } = reader.file;
  const start = skipBlankLines(text, from);
  const indent = text.slice(text.lastIndexOf('\n', start - 1) + 1, start);
  const beginsLine = indent.trim() === '';
  if (!isFile && !beginsLine) throw error;

  const errorAt = Math.max(start, error.diagnostic.range?.start ?? 0);
  const width = beginsLine ? indent.length : 0;
  const closer = width > 0 ? `|^[ \\t]{0,${width - 1}}\\}` : '';
  const resume = new RegExp(`^[ \\t]{0,${width}}[\\w"]${closer}`, 'gm');
  resume.lastIndex = errorAt + 1;
  const next = resume.exec(text)?.index ?? text.length;
  reader.diagnostics.push(error.diagnostic);
  reader.seek(reader.diagnostics.length < MAX_SYNTAX_ERRORS ? next : text.length);
}

function skipBlankLines(text: string, from: number): number {
  const gap = /\s+|(?:#|\/\/).*/y;
  let position = (gap.lastIndex = from);
  while (gap.test(text)) position = gap.lastIndex;
  return position;
}
