import { ANY, widened } from './shape.ts';
import { MAX_WORDS, wordsOf } from './words.ts';

/**
 * The words that some messages share, and the shapes of the gaps round those words. A gap takes any
 * number of values, so messages of different lengths can have one template.
 */
export class Template {
  private constructor(
    readonly words: readonly string[],
    /** The shapes between the words: one before each word, and one after the last. */
    readonly gaps: readonly string[],
    /** The gaps in which words have been seen to vary, as the names of users do. */
    readonly open: ReadonlySet<number>,
  ) {}

  static of(shape: string): Template {
    const words = wordsOf(shape);
    let position = 0;
    const gaps = words.map(({ text, start }) => {
      const gap = shape.slice(position, start);
      position = start + text.length;
      return gap;
    });
    gaps.push(words.length < MAX_WORDS ? shape.slice(position) : ANY);
    return new Template(
      words.map(({ text }) => text),
      gaps,
      new Set(),
    );
  }

  get shape(): string {
    return this.gaps.map((gap, index) => gap + (this.words[index] ?? '')).join('');
  }

  /** Keeps only some of its words, which are given in order. The others become part of the gaps. */
  narrowedTo(words: readonly string[]): Template {
    if (words.length === this.words.length) return this;
    const gaps = [''];
    const open = new Set<number>();
    for (const [index, gap] of this.gaps.entries()) {
      const [at, word] = [gaps.length - 1, this.words[index]];
      gaps[at] += gap;
      if (this.open.has(index)) open.add(at);
      if (word === undefined) break;
      if (word === words[at]) {
        gaps.push('');
      } else {
        gaps[at] += word;
        open.add(at);
      }
    }
    return new Template(words, gaps, open);
  }

  /** Widens its gaps to cover another template too, which must have all of its words. */
  covering(other: Template): Template {
    const { gaps, open } = other.narrowedTo(this.words);
    return new Template(
      this.words,
      this.gaps.map((gap, index) => widened(gap, gaps[index] ?? '')),
      open.size === 0 ? this.open : new Set([...this.open, ...open]),
    );
  }
}
