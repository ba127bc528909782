import { escapeRegex } from './escape.ts';
import type { RegexNode } from './syntax.ts';

/**
 * Limits on the texts to look for. They bound the work per character, which keeps the search
 * linear.
 */
const MAX_LITERALS = 32;
const MAX_LITERAL_LENGTH = 32;

/** Texts of which every match contains at least one. */
interface Literals {
  texts: string[];
  ignoreCase: boolean;
}

/**
 * A call into RE2 costs as much as fifty native ones, so lines are first tested for the literal
 * text that the pattern requires. It may let through a line that does not match, never the reverse.
 */
export function prefilterFor(root: RegexNode): RegExp | undefined {
  const literals = requiredLiterals(root);
  if (!literals) return undefined;
  return new RegExp(literals.texts.map(escapeRegex).join('|'), literals.ignoreCase ? 'iu' : '');
}

/** Texts of which every match contains one, in some case or other. */
export function requiredTexts(root: RegexNode): string[] | undefined {
  return requiredLiterals(root)?.texts;
}

function requiredLiterals(node: RegexNode): Literals | undefined {
  switch (node.kind) {
    case 'atom':
      return node.character
        ? { texts: [node.character], ignoreCase: node.flags.includes('i') }
        : undefined;
    case 'capture':
      return requiredLiterals(node.body);
    case 'repeat':
      return node.least === 0 ? undefined : requiredLiterals(node.body);
    case 'sequence':
      return mostSelective(node.items);
    case 'choice': {
      const all: Literals = { texts: [], ignoreCase: false };
      for (const option of node.options) {
        const literals = requiredLiterals(option);
        if (!literals || all.texts.push(...literals.texts) > MAX_LITERALS) return undefined;
        all.ignoreCase ||= literals.ignoreCase;
      }
      return all;
    }
  }
}

function mostSelective(items: RegexNode[]): Literals | undefined {
  const shortest = (literals: Literals | undefined): number =>
    literals ? Math.min(...literals.texts.map((text) => text.length)) : 0;
  let best: Literals | undefined;
  let run = '';
  let ignoreCase = false;
  for (const item of items) {
    let candidate: Literals | undefined;
    if (item.kind === 'atom' && item.character) {
      if (run.length < MAX_LITERAL_LENGTH) run += item.character;
      ignoreCase ||= item.flags.includes('i');
      candidate = { texts: [run], ignoreCase };
    } else {
      [run, ignoreCase] = ['', false];
      candidate = requiredLiterals(item);
    }
    if (shortest(candidate) > shortest(best)) best = candidate;
  }
  return best;
}
