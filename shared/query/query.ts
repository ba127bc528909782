// This folder is the search language. parse.ts turns a query's text into a tree, and print.ts turns
// a tree back into text. Start here: `Query` compiles the tree into a test of records, using
// field-test.ts for fields, context.ts for sources and times, and clues.ts to skip lines that
// cannot match.

import { rankOf } from '../log/level.ts';
import { patternForId } from '../records/ids.ts';
import { escapeRegex } from '../regex/escape.ts';
import { Pattern } from '../regex/pattern.ts';
import { requiredTexts } from '../regex/prefilter.ts';
import type { Engines } from '../rules/engines.ts';
import { cluesTo, staysInStretch } from './clues.ts';
import { isInPeriod, Surroundings, type KnownSource } from './context.ts';
import { fieldTest } from './field-test.ts';
import { COMPARE, parseQuery, type QueryNode } from './parse.ts';
import type { Searchable } from './searchable.ts';
import { asksFor, printedTwinOf } from './streams.ts';

export type Range = [start: number, end: number];

interface Compiled {
  test(record: Searchable): boolean;
  /** Whether the test reads the record's lines, and not only its level and origin. */
  readsText: boolean;
  /**
   * JavaScript patterns that rule lines out quickly. Every record that matches has a line with one
   * of them, or with a backslash.
   */
  clues?: string[];
  /** Whether a clue may be only in the lines as they were written, before any rule. */
  hasCluesInOriginal?: boolean;
  /** Functions that find the parts of a text to highlight. */
  finders: ((text: string) => Range[])[];
  /** For a word such as "a" or "to", a finder that passes over those letters within other words. */
  shortWordFinder?: (text: string) => Range[];
}

/** The one search language, of the page, of `jaffle logs --query` and of rules. */
export class Query {
  private readonly clues: { plain: RegExp; orEscape: RegExp } | undefined;

  private constructor(
    private readonly root: Compiled,
    readonly wantsSpans: boolean,
    private readonly wantsEchoes: boolean,
  ) {
    const source = root.clues?.join('|');
    this.clues = source
      ? { plain: new RegExp(source, 'giu'), orEscape: new RegExp(`${source}|\\\\`, 'giu') }
      : undefined;
  }

  /**
   * Returns nothing for an empty query, and throws a diagnostic for a bad one. `sources` supplies
   * the groups for `source:` and the last starts for `since:restart`.
   */
  static async compile(
    text: string,
    engines: Engines,
    sources?: KnownSource[],
    now?: number,
  ): Promise<Query | undefined> {
    const node = parseQuery(text);
    if (!node) return undefined;
    const root = await compile(node, engines, new Surroundings(node, { sources, now }));
    return new Query(root, asksFor('span', node), asksFor('echo', node));
  }

  get readsText(): boolean {
    return this.root.readsText;
  }

  /** Whether `candidates` must also be tried on lines as they were before a rule changed them. */
  get hasCluesInOriginal(): boolean {
    return this.root.hasCluesInOriginal ?? false;
  }

  /**
   * A pattern to run over many lines at once. Only records with a line that it matches need
   * testing. Returns nothing if every record has to be tested.
   */
  candidates(hasEscapes: boolean): RegExp | undefined {
    return hasEscapes ? this.clues?.orEscape : this.clues?.plain;
  }

  test(record: Searchable): boolean {
    return this.root.test(record);
  }

  /** Whether a search shows the record. Unlike `test`, it leaves out a span that was not asked for, and a line that would be shown twice. */
  finds(record: Searchable): boolean {
    const { stream } = record.origin;
    if ((stream === 'span' && !this.wantsSpans) || !this.test(record)) return false;
    return stream !== 'echo' || this.wantsEchoes || !this.test(printedTwinOf(record));
  }

  /** The parts of a text that the query matches, in order and not overlapping. */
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

async function compile(node: QueryNode, engines: Engines, around: Surroundings): Promise<Compiled> {
  switch (node.kind) {
    case 'all':
    case 'any':
      return combine(
        node.kind,
        await Promise.all(node.items.map((item) => compile(item, engines, around))),
      );
    case 'not': {
      const { test, readsText } = await compile(node.item, engines, around);
      return { test: (record) => !test(record), readsText, finders: [] };
    }
    case 'text': {
      const source = escapeRegex(node.text);
      const [once, everywhere] = [new RegExp(source, 'iu'), new RegExp(source, 'giu')];
      const isShort = /^[a-z]{1,2}$/i.test(node.text);
      return {
        ...inText(once, cluesTo([node.text]), finderOf(everywhere), !/[ =]/.test(node.text)),
        shortWordFinder: isShort ? finderOf(new RegExp(`\\b${source}\\b`, 'gi')) : undefined,
      };
    }
    case 'follow': {
      // Programs differ in how they write hexadecimal digits.
      const flags = /^[\da-f-]{16,}$/i.test(node.id) ? 'i' : '';
      const pattern = new RegExp(patternForId(node.id), flags);
      return {
        test: ({ original }) => original.lines.some((line) => pattern.test(line)),
        readsText: true,
        clues: [escapeRegex(node.id)],
        hasCluesInOriginal: true,
        finders: [finderOf(new RegExp(pattern, `g${flags}`))],
      };
    }
    case 'regex': {
      const pattern = new Pattern(await engines.regex(), node.source);
      const find = (text: string): Range[] =>
        pattern.findAll(text).map(({ start, end }) => [start, end]);
      const { root } = pattern.syntax;
      return inText(pattern, cluesTo(requiredTexts(root)), find, staysInStretch(root));
    }
    case 'source':
    case 'stream': {
      const { kind } = node;
      const fits = around.nameTest(node);
      return { test: ({ origin }) => fits(origin[kind]), readsText: false, finders: [] };
    }
    case 'time': {
      const periodOf = around.periodOf(node);
      return {
        test: ({ origin }) => isInPeriod(periodOf(origin.source), origin),
        readsText: false,
        finders: [],
      };
    }
    case 'level': {
      const [compare, rank] = [COMPARE[node.comparison], rankOf(node.level)];
      return { test: (record) => compare(record.rank, rank), readsText: false, finders: [] };
    }
    case 'field':
      return { test: fieldTest(node), readsText: true, finders: [] };
  }
}

function finderOf(pattern: RegExp): Compiled['finders'][number] {
  return (text) =>
    [...text.matchAll(pattern)].map(({ 0: found, index }) => [index, index + found.length]);
}

/**
 * Looks in a record's lines as they are written, and then as they are shown. `isWord` means that
 * only an escape can make those two differ in the answer.
 */
function inText(
  pattern: { test(text: string): boolean },
  clues: string[] | undefined,
  find: Compiled['finders'][number],
  isWord: boolean,
): Compiled {
  const clue = clues && new RegExp(clues.join('|'), 'iu');
  const matches = (line: string): boolean => pattern.test(line);
  const mayBeShown = (line: string): boolean =>
    line.includes('\\') || (!isWord && (clue?.test(line) ?? true));
  return {
    test: ({ text }) =>
      text.lines.some(matches) || (text.lines.some(mayBeShown) && text.presented.some(matches)),
    readsText: true,
    clues,
    finders: [find],
  };
}

function combine(kind: 'all' | 'any', items: Compiled[]): Compiled {
  const [only, second] = items;
  if (only && !second) return only;
  // In a pasted sentence, the letters of its short words would light up all over each record.
  const isSentence =
    kind === 'all' && items.some((item) => item.finders.length > 0 && !item.shortWordFinder);
  const finders = items.flatMap((item) => (isSentence && item.shortWordFinder) || item.finders);
  const readsText = items.some((item) => item.readsText);
  const hasCluesInOriginal = items.some((item) => item.hasCluesInOriginal);
  if (kind === 'all') {
    const longestFirst = items
      .flatMap(({ clues }) => (clues ? [clues] : []))
      .sort((a, b) => b.join().length - a.join().length);
    return {
      test: (record) => items.every(({ test }) => test(record)),
      readsText,
      clues: longestFirst[0],
      hasCluesInOriginal,
      finders,
    };
  }
  const clues = items.every((item) => item.clues)
    ? items.flatMap((item) => item.clues ?? [])
    : undefined;
  return {
    test: (record) => items.some(({ test }) => test(record)),
    readsText,
    clues,
    hasCluesInOriginal,
    finders,
  };
}
