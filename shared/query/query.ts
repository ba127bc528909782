import { findValue } from '../log/fields.ts';
import { rankOf } from '../log/level.ts';
import { escapeRegex } from '../regex/escape.ts';
import { Pattern } from '../regex/pattern.ts';
import type { Engines } from '../rules/engines.ts';
import { parseQuery, type Comparison, type QueryNode } from './parse.ts';

export interface QueryLine {
  source: string;
  stream: string;
  rank: number;
  /** As the rules show it. */
  text: string;
  /** As it was written, with no colours. Fields are found there too, although a rule has cut them. */
  original(): string;
}

export type Range = [start: number, end: number];

interface Compiled {
  test(line: QueryLine): boolean;
  /** Native patterns, one of which is in the text of every line that matches. */
  clues?: string[];
  /** What to highlight. */
  finders: ((text: string) => Range[])[];
}

/** The one search language, of the page and of `jaffle logs --query`. */
export class Query {
  /** Finds the only lines worth testing, in many lines at once. */
  readonly candidates: RegExp | undefined;

  private constructor(private readonly root: Compiled) {
    this.candidates = root.clues && new RegExp(root.clues.join('|'), 'giu');
  }

  /** Gives nothing for an empty query, and throws a diagnostic for a bad one. */
  static async compile(text: string, engines: Engines): Promise<Query | undefined> {
    const node = parseQuery(text);
    return node && new Query(await compile(node, engines));
  }

  /** Whether it looks for text, and not only at levels, sources and fields. */
  get looksForText(): boolean {
    return this.root.finders.length > 0;
  }

  test(line: QueryLine): boolean {
    return this.root.test(line);
  }

  /** What it found in a text, in order and not overlapping. */
  ranges(text: string): Range[] {
    const merged: Range[] = [];
    for (const [start, end] of this.root.finders
      .flatMap((find) => find(text))
      .sort(([a], [b]) => a - b)) {
      const last = merged.at(-1);
      if (last && start <= last[1]) last[1] = Math.max(last[1], end);
      else if (end > start) merged.push([start, end]);
    }
    return merged;
  }
}

const COMPARE: Record<Comparison, <T>(a: T, b: T) => boolean> = {
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

async function compile(node: QueryNode, engines: Engines): Promise<Compiled> {
  switch (node.kind) {
    case 'all':
    case 'any':
      return combine(
        node.kind,
        await Promise.all(node.items.map((item) => compile(item, engines))),
      );
    case 'not': {
      const { test } = await compile(node.item, engines);
      return { test: (line) => !test(line), finders: [] };
    }
    case 'text': {
      const source = escapeRegex(node.text);
      const [once, everywhere] = [new RegExp(source, 'iu'), new RegExp(source, 'giu')];
      const find = (text: string): Range[] =>
        [...text.matchAll(everywhere)].map(({ 0: found, index }) => [index, index + found.length]);
      return {
        test: ({ text }) => once.test(text),
        clues: source ? [source] : undefined,
        finders: [find],
      };
    }
    case 'regex': {
      const pattern = new Pattern(await engines.regex(), node.source);
      const find = (text: string): Range[] =>
        pattern.findAll(text).map(({ start, end }) => [start, end]);
      return {
        test: ({ text }) => pattern.test(text),
        clues: pattern.prefilter && [pattern.prefilter.source],
        finders: [find],
      };
    }
    case 'source':
    case 'stream': {
      const { kind, names } = node;
      const fits = (name: string, actual: string): boolean =>
        name.endsWith('*') ? actual.startsWith(name.slice(0, -1)) : name === actual;
      return { test: (line) => names.some((name) => fits(name, line[kind])), finders: [] };
    }
    case 'level': {
      const [compare, rank] = [COMPARE[node.comparison], rankOf(node.level)];
      return { test: (line) => compare(line.rank, rank), finders: [] };
    }
    case 'field':
      return { test: fieldTest(node), finders: [] };
  }
}

function combine(kind: 'all' | 'any', items: Compiled[]): Compiled {
  const [only, second] = items;
  if (only && !second) return only;
  const finders = items.flatMap((item) => item.finders);
  if (kind === 'all') {
    const longestFirst = items
      .flatMap(({ clues }) => (clues ? [clues] : []))
      .sort((a, b) => b.join().length - a.join().length);
    return {
      test: (line) => items.every(({ test }) => test(line)),
      clues: longestFirst[0],
      finders,
    };
  }
  const clues = items.every((item) => item.clues)
    ? items.flatMap((item) => item.clues ?? [])
    : undefined;
  return { test: (line) => items.some(({ test }) => test(line)), clues, finders };
}

function fieldTest({
  path,
  comparison,
  value,
}: Extract<QueryNode, { kind: 'field' }>): Compiled['test'] {
  const compare = COMPARE[comparison];
  const [head = ''] = path.split('.');
  const wanted = value.toLowerCase();
  const isEquality = comparison === '=' || comparison === '!=';
  // An id too long for a number to hold exactly is compared as text.
  const isNumber =
    /^-?[\d.]+$/.test(value) && !Number.isNaN(Number(value)) && !(isEquality && value.length > 15);
  // `id=7` also stands in a URL's query, where it is no field.
  const inText = new RegExp(`[?&;(,]${escapeRegex(`${path}=${value}`)}(?![\\w.])`);

  return (line) => {
    // Most lines lack the key, and that shows without reading them.
    if (!line.text.includes(head) && !line.original().includes(head)) return false;
    const original = line.original();
    const found =
      findValue(original, path) ??
      (line.text === original ? undefined : findValue(line.text, path));
    if (found === undefined) return comparison === '=' && inText.test(original);
    if (!isNumber) return compare(found.toLowerCase(), wanted);
    // An amount may have a unit after it, as in `took=12ms`.
    return compare(isEquality ? Number(found || NaN) : parseFloat(found), Number(value));
  };
}
