import { MAX_CHAIN_LENGTH } from '../../limits.ts';
import type { Expression } from '../ast.ts';
import { fail } from '../diagnostic.ts';
import { descendants } from '../walk.ts';

/**
 * Refuses an expression that is too deep: the parser reads `a + b + …` in a loop, but whatever
 * visits the result recurses. Each link takes at least a character, so the check is skipped if
 * `length` is within the limit.
 */
export function checkChains(root: Expression, length: number): Expression {
  const deep =
    length > MAX_CHAIN_LENGTH && descendants(root).find(([, depth]) => depth > MAX_CHAIN_LENGTH);
  if (!deep) return root;
  fail(
    `This chains more than ${MAX_CHAIN_LENGTH} operations`,
    'Split it, or move parts of it into locals.',
    deep[0].range ?? root.range,
  );
}
