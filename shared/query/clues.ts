import { characterSetOf, overlap, type CharacterSet } from '../regex/character-set.ts';
import { escapeRegex } from '../regex/escape.ts';
import type { RegexNode } from '../regex/syntax.ts';

/**
 * A line of data is shown with blanks and equals signs that it was not written with. So the part
 * of a text that must also be in the written line is its longest stretch without those, unless the
 * line has escapes. This gives a pattern for each such stretch, or nothing if a text has none.
 */
export function cluesTo(texts: string[] | undefined): string[] | undefined {
  const stretches = texts?.map((text) =>
    text.split(/[ =]/).reduce((best, part) => (part.length > best.length ? part : best)),
  );
  return stretches?.every(Boolean) ? stretches.map(escapeRegex) : undefined;
}

const ANCHOR = /^(?:[$^]|\\[AzbB])$/;

const SEPARATORS: CharacterSet = [
  [0x0a, 0x0a],
  [0x20, 0x20],
  [0x3d, 0x3d],
];

/** Whether every match lies within one such stretch, wherever that is in its line. */
export function staysInStretch(node: RegexNode): boolean {
  switch (node.kind) {
    case 'atom': {
      if (node.character) return !/[\n =]/.test(node.character);
      if (ANCHOR.test(node.bare)) return false;
      const characters = characterSetOf(node.bare, node.flags);
      return characters !== undefined && !overlap(characters, SEPARATORS);
    }
    case 'sequence':
      return node.items.every(staysInStretch);
    case 'choice':
      return node.options.every(staysInStretch);
    default:
      return staysInStretch(node.body);
  }
}
