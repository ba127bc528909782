import type { Argument, Expression } from '../ast.ts';
import { fail } from '../diagnostic.ts';
import { parseEntries } from './entries.ts';
import { atFor, parseFor } from './for.ts';
import type { Token } from './lexer.ts';
import type { Reader } from './reader.ts';
import { parseHeredoc, parseQuoted } from './template.ts';

const CONSTANTS = new Map<string, boolean | null>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['True', true],
  ['False', false],
  ['None', null],
]);

export function parsePrimary(reader: Reader): Expression {
  const token = reader.peek();
  if (token.kind === 'quote') return parseQuoted(reader);
  if (token.kind === 'heredoc') return parseHeredoc(reader);
  if (token.kind === 'name') return parseName(reader);
  if (token.kind === 'number') {
    return { kind: 'literal', value: numberOf(reader.next()), range: token };
  }
  if (reader.accept('(')) return parseParenthesized(reader, token.start);
  if (reader.accept('[')) {
    if (atFor(reader)) return parseFor(reader, token);
    const items = reader.separated(']', () => reader.expression());
    return { kind: 'list', items, range: reader.rangeFrom(token.start) };
  }
  if (reader.accept('{')) {
    return atFor(reader) ? parseFor(reader, token) : parseEntries(reader, token);
  }
  return reader.unexpected('a value', 'Write a "string", a number, true, a [list] or a {map}.');
}

export function parseArguments(reader: Reader): Argument[] {
  reader.next();
  return reader.separated(')', (): Argument => {
    if (reader.peek().kind === 'name' && reader.peekSecond().text === '=') {
      const keyword = reader.next().text;
      reader.next();
      return { keyword, value: reader.expression() };
    }
    const value = reader.expression();
    return reader.accept('...') ? { value, expand: true } : { value };
  });
}

function parseName(reader: Reader): Expression {
  if (reader.peek().afterNewline && reader.peekSecond().text === '=') {
    reader.unexpected('a value', 'Finish this line before the next attribute.');
  }
  const token = reader.next();
  const constant = CONSTANTS.get(token.text);
  if (constant !== undefined) return { kind: 'literal', value: constant, range: token };
  if (!reader.continuesWith('(')) return { kind: 'name', name: token.text, range: token };
  const args = parseArguments(reader);
  const range = reader.rangeFrom(token.start);
  return { kind: 'call', style: 'function', name: token.text, args, range };
}

/** `(a)`, or Python's tuple `(a, b)`, which is a list here. */
function parseParenthesized(reader: Reader, start: number): Expression {
  const first = reader.nested(() => reader.expression(), false);
  if (!reader.accept(',')) {
    reader.expect(')', 'Close the parenthesis.');
    return first;
  }
  const items = [first, ...reader.separated(')', () => reader.expression())];
  return { kind: 'list', items, range: reader.rangeFrom(start) };
}

function numberOf(token: Token): number {
  const value = Number(/^0\d+$/.test(token.text) ? `0o${token.text}` : token.text);
  if (Number.isNaN(value)) {
    fail(`${token.text} is not an octal number`, 'Drop the leading 0, or use quotes.', token);
  }
  if (!Number.isFinite(value) || (/^\d+$/.test(token.text) && !Number.isSafeInteger(value))) {
    fail('This number is too large to hold exactly', 'Put it in quotes to keep it as text.', token);
  }
  return value;
}
