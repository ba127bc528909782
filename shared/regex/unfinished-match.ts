import { plainSource } from './group-locator.ts';
import type { RegexNode } from './syntax.ts';

/**
 * A pattern for the end of a text that a match could still grow out of. Each atom may be the end of
 * the text instead, so the pattern can stop anywhere, but only there.
 */
export function unfinishedMatchSource(root: RegexNode): string {
  const loosen = (node: RegexNode): RegexNode => {
    if (node.kind === 'atom') return { ...node, source: `(?:${node.source}|\\z)` };
    if (node.kind === 'sequence') return { ...node, items: node.items.map(loosen) };
    if (node.kind === 'choice') return { ...node, options: node.options.map(loosen) };
    return { ...node, body: loosen(node.body) };
  };
  return `${plainSource(loosen(root))}\\z`;
}
