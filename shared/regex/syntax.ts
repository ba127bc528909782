import { fail } from '../hcl/diagnostic.ts';
import { MAX_NESTING } from '../limits.ts';
import { matchAt } from '../match-at.ts';

/** The structure of a pattern. Each atom carries its own flags, so it can be moved about freely. */
export type RegexNode =
  | { kind: 'atom'; source: string; character?: string; ignoreCase: boolean }
  | { kind: 'sequence'; items: RegexNode[] }
  | { kind: 'choice'; options: RegexNode[] }
  | { kind: 'capture'; index: number; body: RegexNode }
  | { kind: 'repeat'; operator: string; optional: boolean; body: RegexNode };

export interface RegexSyntax {
  root: RegexNode;
  groupCount: number;
  groupNames: Map<string, number>;
}

const FLAGS = /\(\?([imsU]*)(?:-([imsU]*))?([:)])/y;
const CAPTURE = /\((?:\?P<([^>]+)>)?/y;
const QUOTED = /\\Q([^]*?)(?:\\E|$)/y;
const REPEAT = /([*+?]|\{(0|[1-9]\d*)(?:,(?:0|[1-9]\d*)?)?\})(\??)/y;
const CLASS = /\[\^?\]?(?:\[:\^?\w+:\]|\\[^]|[^\]\\])*\]/y;
const NOT_A_CHARACTER = /[.^$]|\\(?:[pPx]\{[^}]*\}|[pP].|x..|[0-7]{1,3}|[a-zA-Z])/y;
const CHARACTER = /\\?([^])/uy;

/** Parses a pattern that RE2 has accepted; it does not look for mistakes. */
export function parseRegex(source: string): RegexSyntax {
  const parser = new RegexParser(source);
  const root = parser.choice('', 0);
  return { root, groupCount: parser.groupCount, groupNames: parser.groupNames };
}

class RegexParser {
  groupCount = 0;
  readonly groupNames = new Map<string, number>();
  private position = 0;

  constructor(private readonly source: string) {}

  /** Reads up to and including the `)` that ends a group, or to the end. */
  choice(outerFlags: string, depth: number): RegexNode {
    if (depth > MAX_NESTING) fail(`Groups nest more than ${MAX_NESTING} deep`, 'Flatten them.');
    let flags = outerFlags;
    let items: RegexNode[] = [];
    const options: RegexNode[] = [{ kind: 'sequence', items }];

    while (this.position < this.source.length && !this.take(/\)/y)) {
      let found;
      if (this.take(/\|/y)) {
        options.push({ kind: 'sequence', items: (items = []) });
      } else if ((found = this.take(FLAGS))) {
        const [, on = '', off = '', closer] = found;
        const changed = [...new Set(flags + on)].filter((flag) => !off.includes(flag)).join('');
        if (closer === ')') flags = changed;
        else items.push(this.choice(changed, depth + 1));
      } else if ((found = this.take(CAPTURE))) {
        const index = ++this.groupCount;
        if (found[1]) this.groupNames.set(found[1], index);
        items.push({ kind: 'capture', index, body: this.choice(flags, depth + 1) });
      } else if ((found = this.take(REPEAT))) {
        const [, count = '', least, lazyMark] = found;
        const lazy = (lazyMark === '?') !== flags.includes('U');
        items.push({
          kind: 'repeat',
          operator: lazy ? `${count}?` : count,
          optional: count === '*' || count === '?' || least === '0',
          body: items.pop() ?? { kind: 'sequence', items: [] },
        });
      } else {
        for (const atom of this.atoms(flags.replace('U', ''))) items.push(atom);
      }
    }
    return { kind: 'choice', options };
  }

  private atoms(flags: string): RegexNode[] {
    const atom = (source: string, character?: string): RegexNode => ({
      kind: 'atom',
      source: flags ? `(?${flags}:${source})` : source,
      character,
      ignoreCase: flags.includes('i'),
    });
    const special = this.take(QUOTED) ?? this.take(CLASS) ?? this.take(NOT_A_CHARACTER);
    if (special && special[1] === undefined) return [atom(special[0])];
    const characters = [...((special ?? this.take(CHARACTER))?.[1] ?? '')];
    return characters.map((each) => atom(`\\x{${each.codePointAt(0)?.toString(16)}}`, each));
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const found = matchAt(pattern, this.source, this.position);
    if (found) this.position = pattern.lastIndex;
    return found;
  }
}
