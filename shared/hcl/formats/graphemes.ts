import { checkCount } from '../values.ts';

/** Text in which each UTF-16 unit is one character: all below the combining marks, except CR. */
const SIMPLE = /^[\0-\f\x0e-\u02ff]*$/;

/**
 * How much text is segmented at a time. V8 copies the whole input for each segment that it returns.
 */
const WINDOW = 256;

let segmenter: Intl.Segmenter | undefined;

/** The characters that a reader sees, which Terraform counts: an emoji with its modifiers is one. */
export function graphemes(text: string): string[] {
  checkCount(text.length);
  if (SIMPLE.test(text)) return text.split('');
  segmenter ??= new Intl.Segmenter('en');
  const result: string[] = [];
  for (let start = 0, width = WINDOW; start < text.length;) {
    const found = Array.from(
      segmenter.segment(text.slice(start, start + width)),
      ({ segment }) => segment,
    );
    // The window may have cut the last one, and by half a surrogate pair the one before it too.
    if (start + width < text.length) found.splice(-2);
    width = found.length === 0 ? width * 2 : WINDOW;
    for (const each of found) start += each.length;
    result.push(...found);
  }
  return result;
}

export function countGraphemes(text: string): number {
  return SIMPLE.test(text) ? text.length : graphemes(text).length;
}
