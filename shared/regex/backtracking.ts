import { overlap, union, type CharacterSet } from './character-set.ts';
import type { PlainNode } from './plain.ts';

/** What a backtracking search may spend on each character of its text, at the very worst. */
const MAX_STEPS_PER_CHARACTER = 4096;

/** The lengths to try. The last is more than a line can have. */
const LENGTHS = [64, 128, 256, 512, 1024, 2048, 4096, 2 ** 21];

/** What remains of a pattern from some point in it. */
interface Rest {
  /** The most steps that one try can take, apart from moving over text that is part of its match. */
  steps: number;
  /** The characters that it can take first, and the steps that it takes to fail on any other. */
  first: CharacterSet;
  stepsToRefuse: number;
  canFail: boolean;
}

const MATCHED: Rest = { steps: 1, first: [], stepsToRefuse: 1, canFail: false };
const UNBOUNDED: Rest = { steps: Infinity, first: [], stepsToRefuse: Infinity, canFail: true };

function either(options: Rest[]): Rest {
  let [first, steps, stepsToRefuse, areDistinct]: [CharacterSet, number, number, boolean] = [
    [],
    0,
    0,
    true,
  ];
  for (const option of options) {
    areDistinct &&= !overlap(first, option.first);
    first = union(first, option.first);
    steps += option.steps;
    stepsToRefuse += option.stepsToRefuse;
  }
  // The next character lets at most one of them go on.
  if (areDistinct) steps = Math.max(...options.map((option) => option.steps)) + stepsToRefuse;
  return { steps, first, stepsToRefuse, canFail: options.every(({ canFail }) => canFail) };
}

function before(node: PlainNode, rest: Rest, length: number): Rest {
  switch (node.kind) {
    case 'characters':
      return { steps: rest.steps + 1, first: node.set, stepsToRefuse: 1, canFail: true };
    case 'assertion':
      return {
        ...rest,
        steps: rest.steps + 1,
        stepsToRefuse: rest.stepsToRefuse + 1,
        canFail: true,
      };
    case 'sequence':
      return node.items.reduceRight((after, item) => before(item, after, length), rest);
    case 'choice':
      return either(node.options.map((option) => before(option, rest, length)));
    case 'capture':
      return before(node.body, rest, length);
    case 'repeat': {
      const { body, least, most } = node;
      let result = rest;
      if (body.kind === 'characters')
        result = beforeRun(body.set, Math.min(most - least, length), rest);
      else if (most === Infinity) return UNBOUNDED;
      else
        for (let round = least; round < most; round++)
          result = either([before(body, result, length), rest]);
      for (let round = 0; round < least; round++) result = before(body, result, length);
      return result;
    }
  }
}

/** Up to `longest` characters of a set, any number of which may have to be given back. */
function beforeRun(set: CharacterSet, longest: number, rest: Rest): Rest {
  const stepsToGiveBack = overlap(set, rest.first) ? rest.steps : rest.stepsToRefuse;
  return {
    steps: rest.steps + (rest.canFail ? longest * (1 + stepsToGiveBack) : 1),
    first: union(set, rest.first),
    stepsToRefuse: rest.stepsToRefuse + 1,
    canFail: rest.canFail,
  };
}

function isAnchored(node: PlainNode | undefined): boolean {
  if (node?.kind === 'sequence') return isAnchored(node.items[0]);
  if (node?.kind === 'capture') return isAnchored(node.body);
  return node?.kind === 'assertion' && node.source === '^';
}

/**
 * The longest text on which a backtracking engine provably stays within a fixed number of steps
 * for each character, and so takes linear time. It is -1 if there is none worth using.
 */
export function safeLength(pattern: PlainNode): number {
  const tries = (length: number): number => (isAnchored(pattern) ? 1 : length);
  const isSafe = (length: number): boolean =>
    tries(length) * before(pattern, MATCHED, length).steps <= MAX_STEPS_PER_CHARACTER * length;
  const firstUnsafe = LENGTHS.findIndex((length) => !isSafe(length));
  return (firstUnsafe < 0 ? LENGTHS.at(-1) : LENGTHS[firstUnsafe - 1]) ?? -1;
}
