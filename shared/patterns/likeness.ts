// Decides which templates are one kind of message, although their words differ. A word may be a name
// ("for ann", "for bob") or part of the sentence ("data cache", "code cache"). Names come in many
// variants, so a place must show several before it is a hole, and fewer where a name is likely.
import type { Template } from './template.ts';
import { isBeforeName, isOutcome, isPreposition, isTelling } from './vocabulary.ts';

/** A place where a new template has other words than a known one. */
interface Difference {
  /** Where it starts among the new template's words, and how many of them it has. */
  start: number;
  length: number;
  /** What the known template has instead. */
  variant: string;
  /** How many variants, with the new one, show that the place is a hole. */
  needed: number;
}

const MAX_DIFFERENCES = 4;
const MIN_SHARED_WORDS = 2;

/** How many words of each template a difference may cover, the likeliest first. */
const WIDTHS = [
  [1, 1],
  [1, 0],
  [0, 1],
  [2, 0],
  [2, 1],
  [1, 2],
  [0, 2],
  [2, 2],
  [3, 0],
] as const;

const hasValue = (gap = ''): boolean => /[\p{L}\x01-\x03]/u.test(gap);

/** A word with capitals inside is a name from the program's code, such as a function or a state. */
const isFromCode = (word: string): boolean => /^.+[A-Z]/.test(word);

interface Side {
  template: Template;
  start: number;
  words: string[];
}

/**
 * How many variants must be seen at a place before it is a hole. It is infinite for a word that
 * says what happened.
 */
function variantsNeeded(fresh: Side, known: Side): number {
  const words = [...fresh.words, ...known.words];
  const before = fresh.template.words[fresh.start - 1];
  const gap = fresh.template.gaps[fresh.start] ?? '';
  const isNamed = isBeforeName(before) && gap === ' ';
  const isOpen = known.words.length === 0 && known.template.open.has(known.start);
  // Once a place is known to hold names, a name there may look like any word.
  if (isOpen && words.length === 1 && isNamed && !isOutcome(words[0])) return 1;
  if (words.some(isTelling)) return Infinity;
  // "for guest user ann" says more than "for ann".
  if (isOpen) return words.slice(0, -1).some(isBeforeName) ? Infinity : 1;

  const bare = [fresh, known].find((side) => side.words.length === 0);
  if (bare) {
    // One has a word where the other has a value. If it has nothing there, or both, they differ.
    const full = bare === fresh ? known : fresh;
    const around = full.template.gaps.slice(full.start, full.start + full.words.length + 1);
    const isInstead = hasValue(bare.template.gaps[bare.start]) && !around.some(hasValue);
    return isInstead && words.length === 1 ? 2 : isInstead ? 4 : Infinity;
  }
  const [a, b] = words;
  if (words.length === 2 && (a === `${b}s` || b === `${a}s`)) return 2;
  if (before === undefined || words.length > 2 || words.some(isFromCode)) return 6;
  if (isNamed && fresh.template.words.length > 3) return 2;
  return isNamed || isPreposition(before) || gap !== ' ' ? 3 : 4;
}

/** Where two templates differ, or nothing if they cannot be of one kind. */
function differencesOf(fresh: Template, known: Template): Difference[] | undefined {
  const [ours, theirs] = [fresh.words, known.words];
  const differences: Difference[] = [];
  let [here, there, shared] = [0, 0, 0];
  while (here < ours.length || there < theirs.length) {
    if (ours[here] === theirs[there]) {
      [here, there, shared] = [here + 1, there + 1, shared + 1];
      continue;
    }
    const widths = WIDTHS.find(
      ([a, b]) =>
        here + a <= ours.length &&
        there + b <= theirs.length &&
        ours[here + a] === theirs[there + b],
    );
    if (!widths || differences.length === MAX_DIFFERENCES) return undefined;
    const words = theirs.slice(there, there + widths[1]);
    const needed = variantsNeeded(
      { template: fresh, start: here, words: ours.slice(here, here + widths[0]) },
      { template: known, start: there, words },
    );
    if (needed === Infinity) return undefined;
    differences.push({ start: here, length: widths[0], variant: words.join(' '), needed });
    [here, there] = [here + widths[0], there + widths[1]];
  }
  return shared >= Math.max(MIN_SHARED_WORDS, differences.length) ? differences : undefined;
}

/** The candidates that are of one kind with a new template, and the words that all of them share. */
export function alike<Candidate extends { template: Template }>(
  fresh: Template,
  candidates: Iterable<Candidate>,
): { found: Candidate[]; words: string[] } {
  const near: [Candidate, Difference[]][] = [];
  const variants = new Map<number, Set<string>>();
  for (const candidate of candidates) {
    const differences = differencesOf(fresh, candidate.template);
    if (!differences) continue;
    near.push([candidate, differences]);
    for (const { start, variant } of differences)
      variants.set(start, (variants.get(start) ?? new Set<string>()).add(variant));
  }

  const isHole = ({ start, needed }: Difference): boolean =>
    (variants.get(start)?.size ?? 0) + 1 >= needed;
  const found: Candidate[] = [];
  let kept = [...fresh.words.entries()];
  for (const [candidate, differences] of near) {
    if (!differences.every(isHole)) continue;
    const rest = kept.filter(([at]) =>
      differences.every(({ start, length }) => at < start || at >= start + length),
    );
    if (rest.length < MIN_SHARED_WORDS) continue;
    kept = rest;
    found.push(candidate);
  }
  return { found, words: kept.map(([, word]) => word) };
}
