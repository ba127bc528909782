import { fail } from '../hcl/diagnostic.ts';
import { toRe2Syntax } from './dialect.ts';
import type { RegexEngine } from './engine.ts';
import { groupLocatorFor, type GroupLocator } from './group-locator.ts';
import { prefilterFor } from './prefilter.ts';
import { parseRegex, type RegexSyntax } from './syntax.ts';

/**
 * Each match hands the rest of the line to RE2 afresh. This bounds the characters so handed over,
 * which would otherwise grow with the square of a huge line that matches everywhere.
 */
const MAX_RESCANNED = 64 * 1024 * 1024;

/** Offsets are in UTF-16 units, like any other in JavaScript. */
export interface Match {
  start: number;
  end: number;
  /** The whole match, then each group's text; nothing for one that took no part. */
  groups: (string | undefined)[];
}

/** A valid RE2 pattern. The constructor throws a diagnostic for any other. */
export class Pattern {
  readonly syntax: RegexSyntax;
  private readonly source: string;
  /** Matches some text that every match has in it. */
  readonly prefilter: RegExp | undefined;
  private locator: GroupLocator | undefined;

  constructor(
    private readonly engine: RegexEngine,
    pattern: string,
  ) {
    this.source = toRe2Syntax(pattern);
    engine.use(this.source, () => undefined);
    this.syntax = parseRegex(this.source);
    this.prefilter = prefilterFor(this.syntax.root);
  }

  test(text: string): boolean {
    if (this.prefilter?.test(text) === false) return false;
    return this.engine.use(this.source, (compiled) => compiled.match(text, 0, false).index >= 0);
  }

  /** Every match. As in RE2's own replace, an empty one directly after another does not count. */
  findAll(text: string, most = Infinity): Match[] {
    const matches: Match[] = [];
    let rescanned = 0;
    for (let position = 0; position <= text.length && matches.length < most;) {
      if (this.prefilter?.test(text.slice(position)) === false) break;
      rescanned += text.length - position;
      if (rescanned > MAX_RESCANNED) {
        fail('The line is too long for this many matches', 'Make the pattern match less often.');
      }
      const found = this.search(this.source, text, position);
      if (!found) break;
      const { start, end } = found;
      if (end > start || start !== matches.at(-1)?.end) {
        const groups = [text.slice(start, end), ...found.captured];
        matches.push({ start, end, groups });
      }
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
    const captured = this.search(this.locator.source, text, match.start)?.captured ?? [];
    const start = this.locator.starts(captured, whole.length)[index];
    // A group left over from an earlier round of a repeat has no position to be had.
    const found = start !== undefined && start >= 0 && whole.startsWith(group, start);
    return match.start + (found ? start : last);
  }

  /** RE2 counts code points. It gets the text from one before `from`, which `^` and `\b` look at. */
  private search(
    source: string,
    text: string,
    from: number,
  ): { start: number; end: number; captured: (string | undefined)[] } | undefined {
    const base = from === 0 ? 0 : from - (from > 1 ? widthAt(text, from - 2) : 1);
    const found = this.engine.use(source, (compiled) =>
      compiled.match(text.slice(base), from === 0 ? 0 : 1, true),
    );
    if (found.index < 0) return undefined;
    let start = base;
    for (let points = 0; points < found.index; points++) start += widthAt(text, start);
    return { start, end: start + found.match.length, captured: found.groups };
  }
}

function widthAt(text: string, position: number): number {
  return (text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1;
}
