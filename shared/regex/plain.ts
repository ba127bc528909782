import { characterSetOf, type CharacterSet } from './character-set.ts';
import type { RegexNode, RegexSyntax } from './syntax.ts';

/** A pattern that RE2 certainly accepts, and that means the same to JavaScript's engine. */
export type PlainNode =
  | { kind: 'characters'; set: CharacterSet }
  | { kind: 'assertion'; source: string }
  | { kind: 'sequence'; items: PlainNode[] }
  | { kind: 'choice'; options: PlainNode[] }
  | { kind: 'capture'; body: PlainNode }
  | { kind: 'repeat'; operator: string; least: number; most: number; body: PlainNode };

/**
 * The most atoms in a plain pattern, with counted repeats written out. RE2 refuses some that have
 * more.
 */
const MAX_SIZE = 1000;

/**
 * The JavaScript form of an assertion. There is none for `\B` or a line's ends, which the engines
 * may find inside a character of several units.
 */
function assertionFor(atom: string, flags: string): string | undefined {
  if (atom === '^' || atom === '$') return flags.includes('m') ? undefined : atom;
  return { '\\A': '^', '\\z': '$', '\\b': '\\b' }[atom];
}

function mayBeEmpty(node: PlainNode): boolean {
  if (node.kind === 'sequence') return node.items.every(mayBeEmpty);
  if (node.kind === 'choice') return node.options.some(mayBeEmpty);
  if (node.kind === 'capture') return mayBeEmpty(node.body);
  return node.kind === 'repeat' ? node.least === 0 : node.kind === 'assertion';
}

/** The plain form of a pattern, if it has one. */
export function plainFormOf({ root, isWellFormed }: RegexSyntax): PlainNode | undefined {
  let size = 0;
  let captures = 0;

  const all = (nodes: RegexNode[]): PlainNode[] | undefined => {
    const plain = nodes.map(convert);
    return plain.every((node) => node !== undefined) ? plain : undefined;
  };

  function convert(node: RegexNode): PlainNode | undefined {
    switch (node.kind) {
      case 'atom': {
        size++;
        const code = node.flags.includes('i') ? undefined : node.character?.codePointAt(0);
        if (code !== undefined) return { kind: 'characters', set: [[code, code]] };
        const source = assertionFor(node.bare, node.flags);
        if (source) return { kind: 'assertion', source };
        if (node.bare === '^' || node.bare === '$') return undefined;
        const set = characterSetOf(node.bare, node.flags);
        return set && { kind: 'characters', set };
      }
      case 'sequence': {
        const items = all(node.items);
        return items && (items.length === 1 ? items[0] : { kind: 'sequence', items });
      }
      case 'choice': {
        const options = all(node.options);
        return options && (options.length === 1 ? options[0] : { kind: 'choice', options });
      }
      case 'capture': {
        captures++;
        const body = convert(node.body);
        return body && { kind: 'capture', body };
      }
      case 'repeat': {
        const [sizeBefore, capturesBefore] = [size, captures];
        const { operator, least, most } = node;
        const body = convert(node.body);
        size += (size - sizeBefore) * (Math.max(1, most === Infinity ? least : most) - 1);
        // JavaScript forgets inner groups at each round, and treats an empty round differently.
        const inner = captures - capturesBefore - Number(body?.kind === 'capture');
        if (!body || mayBeEmpty(body) || (most > 1 && inner > 0) || least > most) return undefined;
        return { kind: 'repeat', operator, least, most, body };
      }
    }
  }

  const plain = isWellFormed ? convert(root) : undefined;
  return size <= MAX_SIZE ? plain : undefined;
}

/** Writes a plain pattern as the source of a `RegExp` with the `u` flag. */
export function nativeSource(node: PlainNode): string {
  const escape = (code: number): string => `\\u{${code.toString(16)}}`;
  switch (node.kind) {
    case 'characters': {
      const ranges = node.set.map(
        ([first, last]) => escape(first) + (last > first ? `-${escape(last)}` : ''),
      );
      return ranges.length === 1 && !ranges[0]?.includes('-')
        ? ranges.join('')
        : `[${ranges.join('')}]`;
    }
    case 'assertion':
      return node.source;
    case 'sequence':
      return node.items.map(nativeSource).join('');
    case 'choice':
      return `(?:${node.options.map(nativeSource).join('|')})`;
    case 'capture':
      return `(${nativeSource(node.body)})`;
    case 'repeat':
      return `(?:${nativeSource(node.body)})${node.operator}`;
  }
}
