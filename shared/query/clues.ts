import { characterSetOf, overlap, type CharacterSet } from '../regex/character-set.ts';
import { escapeRegex } from '../regex/escape.ts';
import type { RegexNode } from '../regex/syntax.ts';

/**
 * Returns, for each search text, a pattern that a line must match as it was written. A line of data
 * is shown with added blanks and equals signs, so only the text's longest stretch without those is
 * sure to be in the written line, and only if that has no escapes. Returns nothing if a text has no
 * such stretch.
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

/** Whether a pattern has no anchors, and can match no blank, equals sign or newline. */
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
