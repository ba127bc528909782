import { fail, suggest } from '../hcl/diagnostic.ts';
import { MAX_NESTING } from '../limits.ts';
import { levelAskedFor, LEVELS, type Level } from '../log/level.ts';
import { matchAt } from '../regex/match-at.ts';
import { momentOf, RESTART, type Edge } from './time.ts';

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

export type QueryNode =
  | { kind: 'all' | 'any'; items: QueryNode[] }
  | { kind: 'not'; item: QueryNode }
  | { kind: 'text'; text: string }
  | { kind: 'follow'; id: string }
  | { kind: 'regex'; source: string }
  | { kind: 'source' | 'stream'; names: string[] }
  | { kind: 'time'; edge: Edge; value: string }
  | { kind: 'level'; comparison: Comparison; level: Level }
  | { kind: 'field'; path: string; comparison: Comparison; value: string };

const SPACE = /\s*/y;
const OPERATOR = /(?:OR|AND)(?=\s|$)/y;
const PHRASE = /["“]((?:\\.|[^"”\\])*)["”]/y;
const REGEX = /\/((?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+)\/(i?)(?=[\s)]|$)/y;
/**
 * Matches a regex that is still being typed. Other text with no closing slash is taken as a path,
 * such as /api/users.
 */
const OPEN_REGEX = /\/[^\s/]*[\\[(^*+|]/y;
const KEY =
  /(source|stream|level|follow|since|until):|([\p{L}_@][\p{L}\p{N}_.@-]*)(>=|<=|!=|=|<|>)/uy;
const COMPARISONS: Comparison[] = ['=', '!=', '<', '<=', '>', '>='];

export const COMPARE: Record<Comparison, <T>(a: T, b: T) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** Gives nothing for an empty query, and throws a diagnostic for one that is unfinished. */
export function parseQuery(text: string): QueryNode | undefined {
  return text.trim() === '' ? undefined : new QueryParser(text).alternatives(0);
}

/** The terms of a query, at any depth. */
export function termsOf(node: QueryNode | undefined): QueryNode[] {
  if (!node) return [];
  if (node.kind === 'not') return termsOf(node.item);
  return 'items' in node ? node.items.flatMap(termsOf) : [node];
}

class QueryParser {
  private position = 0;

  constructor(private readonly text: string) {}

  alternatives(depth: number): QueryNode {
    if (depth > MAX_NESTING) fail(`This nests more than ${MAX_NESTING} deep`, 'Flatten it.');
    const options: QueryNode[] = [];
    let items: QueryNode[] = [];
    const endOption = (): void => {
      if (items.length === 0)
        fail('A term is missing', 'OR and parentheses need terms, as in: (a OR b) c');
      options.push({ kind: 'all', items });
      items = [];
    };
    for (this.take(SPACE); !this.atEnd(depth); this.take(SPACE)) {
      const operator = this.take(OPERATOR)?.[0];
      if (operator === 'OR') endOption();
      else if (!operator) items.push(this.signedTerm(depth));
    }
    endOption();
    return { kind: 'any', items: options };
  }

  private atEnd(depth: number): boolean {
    if (depth > 0 && this.take(/\)/y)) return true;
    if (this.position < this.text.length) return false;
    if (depth > 0) fail('A parenthesis is not closed', 'Add ), or put the text in "quotes".');
    return true;
  }

  private signedTerm(depth: number): QueryNode {
    // `--flag` and `->` are text.
    if (!this.take(/-(?![->])/y)) return this.term(depth);
    if (matchAt(/\s|$/y, this.text, this.position)) {
      fail(
        'Nothing follows the -',
        'Put it directly before what to leave out, or write "-" in quotes.',
      );
    }
    return { kind: 'not', item: this.term(depth) };
  }

  private term(depth: number): QueryNode {
    if (this.take(/\(/y)) return this.alternatives(depth + 1);
    const regex = this.take(REGEX);
    if (regex) return { kind: 'regex', source: `${regex[2] ? '(?i)' : ''}${regex[1]}` };
    if (this.take(OPEN_REGEX))
      fail('The regex is not closed', 'End it with /, and write \\/ for a slash within it.');

    const [, word, key = word, operator] = this.take(KEY) ?? [];
    if (key === undefined) return { kind: 'text', text: this.value(depth) };
    const comparison = COMPARISONS.find((each) => each === operator) ?? '=';
    if (matchAt(/\s|$/y, this.text, this.position)) {
      fail(
        `Nothing follows "${key}${operator ?? ':'}"`,
        'Add a value, or put the text in "quotes".',
      );
    }
    const value = this.value(depth);
    if (word === 'since' || word === 'until') {
      // This refuses a value that is no time. What it means is worked out when the query is run.
      if (value !== RESTART) momentOf(word, value, 0);
      return { kind: 'time', edge: word, value };
    }
    if (word !== 'follow') return keyedTerm(key, comparison, value);
    return {
      kind: 'follow',
      id: value || fail('The id is empty', 'Write one, as in follow:req-1.'),
    };
  }

  private value(depth: number): string {
    const phrase = this.take(PHRASE);
    if (phrase) return (phrase[1] ?? '').replace(/\\(["”\\])/g, '$1');
    if (this.take(/["“]/y)) fail('A quote is not closed', 'End the phrase with ".');
    return this.take(depth > 0 ? /[^\s)]*/y : /\S*/y)?.[0] ?? '';
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const found = matchAt(pattern, this.text, this.position);
    this.position += found?.[0].length ?? 0;
    return found;
  }
}

function keyedTerm(key: string, comparison: Comparison, value: string): QueryNode {
  if (key === 'level') {
    const level =
      levelAskedFor(value) ?? fail(`There is no level "${value}"`, suggest(value, LEVELS));
    return { kind: 'level', comparison, level };
  }
  if ((key === 'source' || key === 'stream') && comparison === '=') {
    return { kind: key, names: value.split(',') };
  }
  return { kind: 'field', path: key, comparison, value };
}
