import { visibleText } from '../log/styled-text.ts';
import { escapeRegex } from '../regex/escape.ts';

/** An escape in JSON or Python that may stand for an ASCII letter, or for a control that is dropped between two. */
const HIDING_ESCAPE = /\\(?:[bfrxU0-7]|u00\d|u212[aA]|u017[fF])/;
const ANY_HIDING_ESCAPE = /\\[bfrxuU0-7]/;

/** The Kelvin sign and the long s match `k` and `s` when case is ignored. Each is here as text, and as UTF-8 bytes. */
const LOOKALIKES = { k: ['\u212a', '\xe2\x84\xaa'], s: ['\u017f', '\xc5\xbf'] };

/** Tells quickly whether any of some words may be in some lines, as they are written or as they are shown. */
export class WordFinder {
  /**
   * Whether all the words are ASCII. If so, the finder can be given UTF-8 bytes that were read as
   * Latin-1, which saves decoding them.
   */
  readonly isAscii: boolean;
  private readonly pattern: RegExp;
  private readonly lookalikes: string[];
  /** Each two characters that follow each other in a word, in lower case. */
  private readonly pairs = new Set<number>();

  constructor(words: string[]) {
    const all = words.join(' ').toLowerCase();
    this.isAscii = /^[ -~]*$/.test(words.join(''));
    this.pattern = new RegExp(words.map(escapeRegex).join('|'), this.isAscii ? 'i' : 'iu');
    this.lookalikes = Object.entries(LOOKALIKES).flatMap(([letter, forms]) =>
      this.isAscii && all.includes(letter) ? forms : [],
    );
    for (let at = 1; at < all.length; at++) this.pairs.add(pairOf(all, at - 1, at));
  }

  mayBeIn(coded: string): boolean {
    if (this.pattern.test(coded) || this.lookalikes.some((form) => coded.includes(form)))
      return true;
    const hasColors = this.isAscii ? this.hasColorWithinWord(coded) : coded.includes('\x1b');
    if (hasColors && this.pattern.test(visibleText(coded))) return true;
    if (!coded.includes('\\')) return false;
    // A colour may also split an escape. A link's code ends with a backslash, and goes too.
    return (this.isAscii ? HIDING_ESCAPE : ANY_HIDING_ESCAPE).test(visibleText(coded));
  }

  /**
   * Whether a colour code may split one of the words. That is rare, and testing for it is cheaper
   * than removing the colours.
   */
  private hasColorWithinWord(coded: string): boolean {
    for (let start = coded.indexOf('\x1b'); start >= 0;) {
      let end = start;
      while (coded[end] === '\x1b') {
        if (coded[end + 1] !== '[') return true;
        end = coded.indexOf('m', end) + 1 || coded.length;
      }
      if (this.pairs.has(pairOf(coded, start - 1, end))) return true;
      start = coded.indexOf('\x1b', end);
    }
    return false;
  }
}

/** Packs two characters into one number. Setting the bit 0x20 makes an ASCII letter lower case. */
const pairOf = (text: string, first: number, second: number): number =>
  ((text.charCodeAt(first) | 0x20) << 8) ^ (text.charCodeAt(second) | 0x20);
