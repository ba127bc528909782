// This folder groups similar records into patterns, such as "payment <n> was accepted". Start here:
// `Miner` takes the records as they come. A message loses its header (header.ts), its numbers and
// ids (shape.ts) and its other values (words.ts), and messages with the same words left are one
// pattern. likeness.ts merges patterns that differ only in a name, and summary.ts gives each a
// label and a query.
import { LEVELS } from '../log/level.ts';
import type { Searchable } from '../query/searchable.ts';
import { alike } from './likeness.ts';
import { LogPattern } from './pattern.ts';
import { statementOf, type Statement } from './statement.ts';
import { summaryOf, type PatternSummary } from './summary.ts';
import { Template } from './template.ts';

export type { PatternSummary };

/** These bound the memory, and the time for one record, in a log where no two are alike. */
export const MAX_PATTERNS = 5000;
const MAX_SHAPES = 10_000;
const MAX_WORDINGS = 20_000;
const MAX_PER_WORD = 16;
const INDEXED_WORDS = 6;

/** A query is checked against this many of the noisiest patterns. */
const MAX_COMPARED = 200;

export class Miner {
  /** How many records it has been given. */
  lines = 0;
  private nextId = 0;
  private readonly patterns = new Set<LogPattern>();
  /** The pattern of each shape seen so far. Most messages are found here, and need no more work. */
  private readonly byShape = new Map<string, LogPattern>();
  private readonly byWords = new Map<string, LogPattern>();
  /** The newest patterns with a word among their first few, which a new message is compared with. */
  private readonly byWord = new Map<string, LogPattern[]>();
  /** Each source and level at which a record has had a status. */
  private readonly withStatuses = new Set<string>();

  /** Gives the record's pattern, or nothing if that is new and there is no room for it. */
  add(record: Searchable): LogPattern | undefined {
    this.lines++;
    const statement = statementOf(record);
    const { source } = record.origin;
    const group = `${source}\n${record.rank}${statement.statusClass ?? 0}${statement.route}\n`;
    const key = group + statement.shape;
    let pattern = this.byShape.get(key)?.current;
    if (!pattern) {
      pattern = this.place(group, record, statement);
      if (this.byShape.size >= MAX_SHAPES) this.byShape.clear();
      if (pattern) this.byShape.set(key, pattern);
    }
    pattern?.add(statement);
    return pattern;
  }

  /** Summaries of the `count` patterns with the most records, largest first. */
  top(count: number): PatternSummary[] {
    const sorted = this.sorted();
    return this.summaries(sorted.slice(0, count), sorted);
  }

  summaryOf(pattern: LogPattern): PatternSummary | undefined {
    return this.summaries([pattern.current], this.sorted())[0];
  }

  private sorted(): LogPattern[] {
    return [...this.patterns].sort((a, b) => b.count - a.count);
  }

  private summaries(wanted: LogPattern[], sorted: LogPattern[]): PatternSummary[] {
    const others = sorted
      .slice(0, MAX_COMPARED)
      .map((pattern) => ({ pattern, shape: pattern.template.shape }));
    return wanted.map((pattern) =>
      summaryOf(pattern, {
        others,
        hasStatuses: this.withStatuses.has(`${pattern.source} ${pattern.level}`),
      }),
    );
  }

  /** Finds or makes the pattern of a new shape, and widens it to cover that. */
  private place(group: string, record: Searchable, statement: Statement): LogPattern | undefined {
    if (statement.statusClass)
      this.withStatuses.add(`${record.origin.source} ${LEVELS[record.rank]}`);
    const template = Template.of(statement.shape);
    // With no words, only the signs between the values tell messages apart.
    const words = template.words.join(' ') || statement.shape.replace(/[\p{L}\x01-\x03]+/gu, '*');
    let pattern = this.byWords.get(group + words)?.current ?? this.merge(group, template);
    if (pattern) {
      pattern.template = pattern.template.covering(template);
    } else if (this.patterns.size < MAX_PATTERNS && this.nextId < MAX_WORDINGS) {
      pattern = new LogPattern(this.nextId++, template, record, statement);
      this.patterns.add(pattern);
      this.index(group, pattern);
    }
    // A new pattern is always noted. One more wording of an old one can be worked out again.
    if (pattern && (pattern.count === 0 || this.byWords.size < MAX_WORDINGS))
      this.byWords.set(group + words, pattern);
    return pattern;
  }

  /** Makes one pattern of all that are like a template. The oldest stays, and so keeps its id. */
  private merge(group: string, template: Template): LogPattern | undefined {
    const candidates = new Set<LogPattern>();
    for (const word of template.words.slice(0, INDEXED_WORDS))
      for (const pattern of this.byWord.get(group + word) ?? []) candidates.add(pattern.current);
    const { found, words } = alike(template, candidates);
    const [oldest, ...others] = found.sort((a, b) => a.id - b.id);
    if (!oldest) return undefined;
    oldest.template = oldest.template.narrowedTo(words);
    for (const other of others) {
      oldest.absorb(other);
      this.patterns.delete(other);
    }
    this.index(group, oldest);
    return oldest;
  }

  private index(group: string, pattern: LogPattern): void {
    for (const word of pattern.template.words.slice(0, INDEXED_WORDS)) {
      const others = this.byWord.get(group + word)?.filter((each) => each.current !== pattern);
      this.byWord.set(group + word, [...(others ?? []).slice(1 - MAX_PER_WORD), pattern]);
    }
  }
}
