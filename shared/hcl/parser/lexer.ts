import { fail, type SourceFile, type SourceRange } from '../diagnostic.ts';

export interface Token extends SourceRange {
  /** A quote or heredoc token is only the opening: the template parser reads on from there. */
  kind: 'name' | 'number' | 'symbol' | 'quote' | 'heredoc' | 'end';
  text: string;
  afterNewline: boolean;
}

const GAP = /(?:\s+|(?:#|\/\/)[^\n]*|\/\*[^]*?\*\/){0,1000}/y;

// Names are tried as ASCII first, because Unicode's tables of letters take longer to compile than
// most configs take to read.
const ASCII_NAME = /[A-Za-z_][\w-]*(?![\w\x80-\uffff-])/y;

/** The characters that a gap cannot start with: visible ASCII, but for those of comments. */
const [FIRST_VISIBLE, LAST_VISIBLE, HASH, SLASH] = [0x21, 0x7e, 0x23, 0x2f];

/** Symbols that are not the start of a longer one. */
const SINGLES = '{}[](),:?+-*%';

const TOKEN_PATTERNS: { kind: Token['kind']; pattern: RegExp }[] = [
  { kind: 'symbol', pattern: /\.\.\.|=>|[=!<>]=|&&|\|\||~\}|\/(?!\*)|[.=!>|]|<(?!<)/y },
  // Old HCL escapes the quotes of a string within an interpolation: "${env(\"HOME\")}".
  { kind: 'quote', pattern: /'|\\"/y },
  // The first form keeps `list.0.1` from being read as a fraction.
  {
    kind: 'number',
    pattern: /(?<=\.)\d+|0[xX][\da-fA-F]+|0[oO][0-7]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/y,
  },
  { kind: 'heredoc', pattern: /<<-?[\p{ID_Start}_][\p{ID_Continue}-]*[ \t]*\n/uy },
  { kind: 'name', pattern: /[\p{ID_Start}_][\p{ID_Continue}-]*/uy },
  { kind: 'symbol', pattern: /</y },
];

/** Where a match at `position` ends, or `position` if there is none. */
function endOf(pattern: RegExp, text: string, position: number): number {
  pattern.lastIndex = position;
  return pattern.test(text) ? pattern.lastIndex : position;
}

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
  /** The next token, once it has been peeked at. */
  protected ahead: Token | undefined;

  constructor(readonly file: SourceFile) {}

  peek(): Token {
    return (this.ahead ??= this.scan(this.position));
  }

  peekSecond(): Token {
    return this.scan(this.peek().end);
  }

  /** The token at or after a position. Nothing is consumed. */
  tokenAt(position: number): Token {
    return this.scan(position);
  }

  next(): Token {
    const token = this.ahead ?? this.peek();
    this.position = token.end;
    this.ahead = undefined;
    return token;
  }

  seek(position: number): void {
    this.position = position;
    this.ahead = undefined;
  }

  private scan(from: number): Token {
    const { file } = this;
    const source = file.text;
    let start = source[from] === ' ' ? from + 1 : from;
    let afterNewline = from === 0 || source[from - 1] === '\n';
    for (;;) {
      const code = source.charCodeAt(start);
      if (code >= FIRST_VISIBLE && code <= LAST_VISIBLE && code !== HASH && code !== SLASH) break;
      const end = endOf(GAP, source, start);
      if (end === start) break;
      afterNewline ||= source[start] === '\n' || source.slice(start, end).includes('\n');
      start = end;
    }
    const first = source[start] ?? '';
    let kind: Token['kind'];
    let end = start + first.length;
    if (first === '') kind = 'end';
    else if (first === '"') kind = 'quote';
    else if (SINGLES.includes(first)) kind = 'symbol';
    else if (first === '=' ? source[end] === ' ' : first === '.' && source[end] !== '.')
      kind = 'symbol';
    else if ((end = endOf(ASCII_NAME, source, start)) > start) kind = 'name';
    else ({ kind, end } = this.scanRare(start));
    const text = end === start + 1 ? first : source.slice(start, end);
    return { kind, text, file, start, end, afterNewline };
  }

  private scanRare(start: number): Pick<Token, 'kind' | 'end'> {
    for (const { kind, pattern } of TOKEN_PATTERNS) {
      const end = endOf(pattern, this.file.text, start);
      if (end > start) return { kind, end };
    }
    this.failAt(start);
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
