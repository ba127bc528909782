// This folder is the parser behind ../parse.ts. Start here: `Reader` adds the steps that all rules
// share to the tokens of lexer.ts. Each other file has a part of the grammar, from entries.ts for
// attributes and blocks, through expression.ts, postfix.ts and primary.ts, to template.ts for
// strings.

import { MAX_NESTING } from '../../limits.ts';
import type { Expression } from '../ast.ts';
import {
  fail,
  failWithSafeWords,
  type Diagnostic,
  type SourceFile,
  type SourceRange,
} from '../diagnostic.ts';
import { Lexer, type Token } from './lexer.ts';

/** The rules of the grammar that its other files call back into. */
export interface Grammar {
  /** Any expression. */
  expression(reader: Reader): Expression;
  /** An expression that leaves a following `if` alone. */
  ternary(reader: Reader): Expression;
}

function describe(token: Token): string {
  if (token.kind === 'end') return 'the end of the text';
  return token.kind === 'quote' || token.kind === 'heredoc' ? 'a string' : `"${token.text}"`;
}

/** The state of one parse, and the small steps that every rule of the grammar is made of. */
export class Reader extends Lexer {
  readonly diagnostics: Diagnostic[] = [];
  /** True directly inside braces, where a new line starts a new entry. */
  private newlinesSeparate = false;
  private depth = 0;

  constructor(
    file: SourceFile,
    private readonly grammar: Grammar,
  ) {
    super(file);
  }

  expression(): Expression {
    return this.grammar.expression(this);
  }

  ternary(): Expression {
    return this.grammar.ternary(this);
  }

  // The next three methods read `ahead` directly to save a call. They run several times for each
  // token, before V8 has optimized anything.
  at(text: string): boolean {
    return (this.ahead ?? this.peek()).text === text;
  }

  /** Like `at`, for a token that could as well begin the next entry if it began a line. */
  continuesWith(text: string): boolean {
    const token = this.ahead ?? this.peek();
    return token.text === text && !(this.newlinesSeparate && token.afterNewline);
  }

  accept(text: string): boolean {
    if ((this.ahead ?? this.peek()).text !== text) return false;
    this.next();
    return true;
  }

  expect(text: string, remedy: string): Token {
    return this.at(text) ? this.next() : this.unexpected(`"${text}"`, remedy);
  }

  expectName(remedy: string): Token {
    return this.peek().kind === 'name' ? this.next() : this.unexpected('a name', remedy);
  }

  unexpected(wanted: string, remedy: string): never {
    const token = this.peek();
    // What is missing belongs where the last line stopped, not at whatever comes next.
    const range =
      token.afterNewline || token.kind === 'end' ? this.rangeFrom(this.position) : token;
    const title = `Expected ${wanted}`;
    failWithSafeWords(`${title}, found ${describe(token)}`, remedy, { title }, range);
  }

  rangeFrom(start: number): SourceRange {
    return { file: this.file, start, end: this.position };
  }

  /** Parses one level further in. */
  nested<T>(parse: () => T, newlinesSeparate = this.newlinesSeparate): T {
    if (this.depth >= MAX_NESTING) {
      fail(
        `This is nested more than ${MAX_NESTING} levels deep`,
        'Flatten it, or move parts of it into variables.',
        this.rangeFrom(Math.max(0, this.position - 1)),
      );
    }
    const outer = this.newlinesSeparate;
    this.newlinesSeparate = newlinesSeparate;
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
      this.newlinesSeparate = outer;
    }
  }

  /** Parses items up to `closer`, with commas between them and perhaps after the last. */
  separated<T>(closer: string, parseItem: () => T): T[] {
    return this.nested(() => {
      const items: T[] = [];
      while (!this.accept(closer)) {
        items.push(parseItem());
        if (!this.at(closer) && !this.accept(',')) {
          this.unexpected(
            `"," or "${closer}"`,
            `Put commas between items, and end with ${closer}.`,
          );
        }
      }
      return items;
    }, false);
  }
}
