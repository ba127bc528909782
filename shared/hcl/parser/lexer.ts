import { matchAt } from '../../match-at.ts';
import { fail, type SourceFile, type SourceRange } from '../diagnostic.ts';

export interface Token extends SourceRange {
  /** A quote or heredoc token is only the opening: the template parser reads on from there. */
  kind: 'name' | 'number' | 'symbol' | 'quote' | 'heredoc' | 'end';
  text: string;
  afterNewline: boolean;
}

const SPACE_OR_COMMENT = /\s+|(?:#|\/\/)[^\n]*|\/\*[^]*?\*\//y;

const TOKEN_PATTERNS: [Token['kind'], RegExp][] = [
  ['name', /[\p{ID_Start}_][\p{ID_Continue}-]*/uy],
  // The first form keeps `list.0.1` from being read as a fraction.
  ['number', /(?<=\.)\d+|0[xX][\da-fA-F]+|0[oO][0-7]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y],
  // Old HCL escapes the quotes of a string within an interpolation: "${env(\"HOME\")}".
  ['quote', /["']|\\"/y],
  ['heredoc', /<<-?[\p{ID_Start}_][\p{ID_Continue}-]*[ \t]*\n/uy],
  ['symbol', /\.\.\.|=>|[=!<>]=|&&|\|\||~\}|\/(?!\*)|[{}[\]().,:=?!<>+\-*%|]/y],
];

export const TYPOGRAPHIC_QUOTE = /[“”„‘’‚«»]/;

export function failOnTypographicQuote(quote: string, range: SourceRange): never {
  const plain = /[‘’‚]/.test(quote) ? "'" : '"';
  fail(
    `Typographic quote ${quote} where a plain quote is needed`,
    `Replace it with ${plain}. Slides and word processors curl quotes.`,
    range,
  );
}

/** Makes tokens on demand, because what follows a quote is text and not tokens. */
export class Lexer {
  /** Where the last consumed token ended. */
  position = 0;
  private ahead: Token | undefined;

  constructor(readonly file: SourceFile) {}

  peek(): Token {
    return (this.ahead ??= this.scan(this.position));
  }

  peekSecond(): Token {
    return this.scan(this.peek().end);
  }

  next(): Token {
    const token = this.peek();
    this.seek(token.end);
    return token;
  }

  seek(position: number): void {
    this.position = position;
    this.ahead = undefined;
  }

  private scan(from: number): Token {
    const { file } = this;
    let start = from;
    let afterNewline = from === 0 || file.text[from - 1] === '\n';
    for (let gap; (gap = matchAt(SPACE_OR_COMMENT, file.text, start)?.[0]); start += gap.length) {
      afterNewline ||= gap.includes('\n');
    }
    if (start >= file.text.length) {
      return { kind: 'end', text: '', file, start, end: start, afterNewline };
    }
    for (const [kind, pattern] of TOKEN_PATTERNS) {
      const text = matchAt(pattern, file.text, start)?.[0];
      if (text) return { kind, text, file, start, end: start + text.length, afterNewline };
    }
    return this.failAt(start);
  }

  private failAt(start: number): never {
    const { file } = this;
    const character = String.fromCodePoint(file.text.codePointAt(start) ?? 0);
    const range = { file, start, end: start + character.length };
    if (TYPOGRAPHIC_QUOTE.test(character)) failOnTypographicQuote(character, range);
    if (character === '/') fail('This comment is never closed', 'End it with */.', range);
    if (file.text.startsWith('${', start)) {
      fail('An interpolation outside a string', 'Put it in quotes, or drop the ${ and }.', range);
    }
    const code = character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
    const shown = /\p{C}/u.test(character) ? `U+${code}` : `"${character}"`;
    fail(`Unexpected character ${shown}`, 'Remove it, or put the text in double quotes.', range);
  }
}
