import { fail } from '../hcl/diagnostic.ts';
import { MAX_NESTING } from '../limits.ts';
import { matchAt } from './match-at.ts';

/** The structure of a pattern. Each atom carries its own flags, so it can be moved about freely. */
export type RegexNode =
  | { kind: 'atom'; source: string; bare: string; flags: string; character?: string }
  | { kind: 'sequence'; items: RegexNode[] }
  | { kind: 'choice'; options: RegexNode[] }
  | { kind: 'capture'; index: number; body: RegexNode }
  | { kind: 'repeat'; operator: string; least: number; most: number; body: RegexNode };

export interface RegexSyntax {
  root: RegexNode;
  groupCount: number;
  groupNames: Map<string, number>;
  /**
   * Whether the groups, repeats and escapes are certainly valid. If not, RE2 may still accept them.
   */
  isWellFormed: boolean;
}

const FLAGS = /\(\?([imsU]*)(?:-([imsU]*))?([:)])/y;
const CAPTURE = /\((?:\?P<([^>]+)>)?/y;
const QUOTED = /\\Q([^]*?)(?:\\E|$)/y;
const REPEAT = /([*+?]|\{(0|[1-9]\d*)(,(0|[1-9]\d*)?)?\})(\??)/y;
const CLASS = /\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*\]/y;
const NOT_A_CHARACTER = /[.^$]|\\(?:[pPx]\{[^}]*\}|[pP].|x..|[0-7]{1,3}|[a-zA-Z])/y;
const CHARACTER = /\\?([^])/uy;

/** Characters that stand for themselves wherever they are. */
const ORDINARY = /[^\\^$.|?*+()[{]+/y;

/** Parses a pattern. The result means something only if it is well formed, or RE2 accepts it. */
export function parseRegex(source: string): RegexSyntax {
  const parser = new RegexParser(source);
  const root = parser.choice('', 0);
  const { groupCount, groupNames, isWellFormed } = parser;
  return { root, groupCount, groupNames, isWellFormed };
}

function atom(bare: string, allFlags: string, character?: string): RegexNode {
  const flags = allFlags && allFlags.replace('U', '');
  return { kind: 'atom', source: flags ? `(?${flags}:${bare})` : bare, bare, flags, character };
}

function literal(character: string, flags: string): RegexNode {
  return atom(`\\x{${character.codePointAt(0)?.toString(16)}}`, flags, character);
}

function repeat(found: RegExpExecArray, body: RegexNode, flags: string): RegexNode {
  const [, count = '', from, comma, to = Infinity, lazyMark] = found;
  const isLazy = (lazyMark === '?') !== flags.includes('U');
  const least = Number(from ?? (count === '+' ? 1 : 0));
  const most = count === '?' ? 1 : Number(from === undefined || comma ? to : from);
  return { kind: 'repeat', operator: isLazy ? `${count}?` : count, least, most, body };
}

class RegexParser {
  groupCount = 0;
  isWellFormed = true;
  readonly groupNames = new Map<string, number>();
  private position = 0;

  constructor(private readonly source: string) {}

  /** Reads up to and including the `)` that ends a group, or to the end. */
  choice(outerFlags: string, depth: number): RegexNode {
    if (depth > MAX_NESTING) fail(`Groups nest more than ${MAX_NESTING} deep`, 'Flatten them.');
    let flags = outerFlags;
    let items: RegexNode[] = [];
    const options: RegexNode[] = [{ kind: 'sequence', items }];

    let canRepeat = false;
    while (this.position < this.source.length) {
      const couldRepeat = canRepeat;
      canRepeat = true;
      let found;
      if ((found = this.take(ORDINARY))) {
        for (const character of found[0]) items.push(literal(character, flags));
      } else if (this.take(/\)/y)) {
        this.expect(depth > 0);
        return { kind: 'choice', options };
      } else if (this.take(/\|/y)) {
        options.push({ kind: 'sequence', items: (items = []) });
        canRepeat = false;
      } else if ((found = this.take(FLAGS))) {
        const [, on = '', off, closer] = found;
        const changed = [...new Set(flags + on)].filter((flag) => !off?.includes(flag)).join('');
        this.expect(off !== '' && (closer === ':' || on !== ''));
        canRepeat = closer === ':';
        if (closer === ')') flags = changed;
        else items.push(this.choice(changed, depth + 1));
      } else if ((found = this.take(CAPTURE))) {
        const [index, name] = [++this.groupCount, found[1]];
        if (name) this.expect(/^\w+$/.test(name) && !this.groupNames.has(name));
        if (name) this.groupNames.set(name, index);
        items.push({ kind: 'capture', index, body: this.choice(flags, depth + 1) });
      } else if ((found = this.take(REPEAT))) {
        this.expect(couldRepeat);
        canRepeat = false;
        items.push(repeat(found, items.pop() ?? { kind: 'sequence', items: [] }, flags));
      } else {
        for (const each of this.atoms(flags)) items.push(each);
      }
    }
    this.expect(depth === 0);
    return { kind: 'choice', options };
  }

  private atoms(flags: string): RegexNode[] {
    const quoted = this.take(QUOTED);
    const special = !quoted && (this.take(CLASS) ?? this.take(NOT_A_CHARACTER));
    if (special) return [atom(special[0], flags)];
    const [written = '', characters = ''] = quoted ?? this.take(CHARACTER) ?? [];
    this.expect(/^\\[ -/:-@[-`{-~]$/.test(written));
    return [...characters].map((each) => literal(each, flags));
  }

  private expect(holds: boolean): void {
    this.isWellFormed &&= holds;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const found = matchAt(pattern, this.source, this.position);
    if (found) this.position = pattern.lastIndex;
    return found;
  }
}
