// This folder runs users' regular expressions, in RE2's syntax and without runaway backtracking.
// Start here: `Pattern` checks and runs one. engine.ts and re2.ts own the RE2 instance, which is
// slow to call. So prefilter.ts first skips lines that cannot match, and plain.ts and
// backtracking.ts decide when JavaScript's own engine can safely be used instead.

import { fail } from '../hcl/diagnostic.ts';
import { matchAt } from './match-at.ts';
import { safeLength } from './backtracking.ts';
import { toRe2Syntax } from './dialect.ts';
import type { RegexEngine } from './engine.ts';
import { groupLocatorFor, type GroupLocator } from './group-locator.ts';
import { nativeSource, plainFormOf, type PlainNode } from './plain.ts';
import { prefilterFor } from './prefilter.ts';
import { parseRegex, type RegexSyntax } from './syntax.ts';

/**
 * Each match hands the rest of the line to RE2 afresh. This bounds the characters so handed over,
 * which would otherwise grow with the square of a huge line that matches everywhere.
 */
const MAX_RESCANNED = 64 * 1024 * 1024;

/**
 * `SIMPLE` matches patterns that are valid without parsing: text and classes such as `\d`, perhaps
 * repeated, and in groups that do not nest.
 */
const ITEM = String.raw`(?:[^\\()[{|*+?^$]|\\[dws.])[*+]?`;
const SIMPLE = new RegExp(String.raw`^\^?(?:${ITEM}|\((?:${ITEM}){1,20}\)){0,200}\$?$`);

export type Groups = Pick<RegexSyntax, 'groupCount' | 'groupNames'>;

/** Offsets are in UTF-16 units, like any other in JavaScript. */
export interface Match {
  start: number;
  end: number;
  /** The whole match, then each group's text; nothing for one that took no part. */
  groups: (string | undefined)[];
}

/** What a pattern is run with. It is worked out at the first use: a config only checks its patterns. */
interface Matchers {
  prefilter: RegExp | undefined;
  /**
   * The pattern for JavaScript's engine, which is fifty times as fast as a call into RE2. It is
   * used for text up to `nativeLength`.
   */
  native: RegExp | undefined;
  nativeLength: number;
}

/** A valid RE2 pattern. The constructor throws a diagnostic for any other. */
export class Pattern {
  readonly syntax: RegexSyntax;
  private readonly source: string;
  private readonly plain: PlainNode | undefined;
  private made: Matchers | undefined;
  private locator: GroupLocator | undefined;

  /** With `onlyRe2` no shortcut is taken, so that tests can compare the shortcuts with RE2. */
  constructor(
    private readonly engine: RegexEngine,
    pattern: string,
    { onlyRe2 = false } = {},
  ) {
    this.source = toRe2Syntax(pattern);
    this.syntax = parseRegex(this.source);
    this.plain = onlyRe2 ? undefined : plainFormOf(this.syntax);
    if (onlyRe2) this.made = { prefilter: undefined, native: undefined, nativeLength: -1 };
    if (!this.plain) engine.use(this.source, () => undefined);
  }

  /** Throws as the constructor would, but is much quicker for a simple pattern. */
  static check(engine: RegexEngine, pattern: string): void {
    if (!SIMPLE.test(pattern)) new Pattern(engine, pattern);
  }

  /** The groups of a valid pattern. A simple one has only plain groups, and need not be parsed. */
  static groupsOf(pattern: string): Groups {
    if (!SIMPLE.test(pattern)) return parseRegex(toRe2Syntax(pattern));
    return { groupCount: pattern.split('(').length - 1, groupNames: new Map() };
  }

  /** Matches some text that every match has in it. */
  get prefilter(): RegExp | undefined {
    return this.matchers.prefilter;
  }

  private get matchers(): Matchers {
    const { plain } = this;
    return (this.made ??= {
      prefilter: prefilterFor(this.syntax.root),
      native: plain && new RegExp(nativeSource(plain), 'gu'),
      nativeLength: plain ? safeLength(plain) : -1,
    });
  }

  test(text: string): boolean {
    const { prefilter, native, nativeLength } = this.matchers;
    if (prefilter?.test(text) === false) return false;
    if (native && text.length <= nativeLength) {
      native.lastIndex = 0;
      return native.test(text);
    }
    return this.engine.use(this.source, (compiled) => compiled.match(text, 0, false).index >= 0);
  }

  /** Every match. As in RE2's own replace, an empty one directly after another does not count. */
  findAll(text: string, most = Infinity): Match[] {
    const { prefilter, native, nativeLength } = this.matchers;
    const matches: Match[] = [];
    let rescanned = 0;
    for (let position = 0; position <= text.length && matches.length < most;) {
      if (prefilter?.test(text.slice(position)) === false) break;
      let match: Match | undefined;
      if (native && text.length <= nativeLength) {
        const found = matchAt(native, text, position);
        match = found ? { start: found.index, end: native.lastIndex, groups: found } : undefined;
      } else {
        if ((rescanned += text.length - position) > MAX_RESCANNED) {
          fail('The line is too long for this many matches', 'Make the pattern match less often.');
        }
        match = this.search(this.source, text, position);
      }
      if (!match) break;
      const { start, end } = match;
      if (end > start || start !== matches.at(-1)?.end) matches.push(match);
      position = end > start ? end : end + widthAt(text, end);
    }
    return matches;
  }

  /** Where in `text` a group of one of its matches starts. */
  groupStart(text: string, match: Match, index: number): number {
    const [whole = '', group = ''] = [match.groups[0], match.groups[index]];
    const last = whole.lastIndexOf(group);
    if (group === '' || whole.indexOf(group) === last) return match.start + last;

    this.locator ??= groupLocatorFor(this.syntax.root);
    const captured = this.search(this.locator.source, text, match.start)?.groups.slice(1) ?? [];
    const start = this.locator.starts(captured, whole.length)[index];
    // A group left over from an earlier round of a repeat has no position to be had.
    const found = start !== undefined && start >= 0 && whole.startsWith(group, start);
    return match.start + (found ? start : last);
  }

  /**
   * Finds the next match with RE2, and converts its offsets from code points. RE2 is also given the
   * character before `from`, which `^` and `\b` look at.
   */
  private search(source: string, text: string, from: number): Match | undefined {
    const base = from === 0 ? 0 : from - (from > 1 ? widthAt(text, from - 2) : 1);
    const found = this.engine.use(source, (compiled) =>
      compiled.match(text.slice(base), from === 0 ? 0 : 1, true),
    );
    if (found.index < 0) return undefined;
    let start = base;
    for (let points = 0; points < found.index; points++) start += widthAt(text, start);
    const end = start + found.match.length;
    return { start, end, groups: [text.slice(start, end), ...found.groups] };
  }
}

function widthAt(text: string, position: number): number {
  return (text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1;
}
