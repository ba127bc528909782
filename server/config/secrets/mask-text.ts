import { REDACTED } from '../../../shared/log/redacted.ts';
import { spellingsOf } from '../../feed/secrets/secret-texts.ts';

/**
 * The shortest secret that is looked for in other text. A shorter one occurs there by chance, and
 * masking it would give it away.
 */
export const SHORTEST_SOUGHT = 4;

const isWordAt = (text: string, index: number): boolean => /\w/.test(text.charAt(index));

/** Masks each spelling of the secrets. With `sparesWords`, a short one is left where it is part of a word. */
export function textMasker(
  secrets: string[],
  mask: (secret: string) => string = () => REDACTED,
  { sparesWords = false } = {},
): (text: string) => string {
  const spellings = secrets.flatMap(spellingsOf);
  return (text) => {
    // This uses no regular expression, which could not hold a long secret, and whose error would
    // print it.
    const found: { start: number; end: number }[] = [];
    for (const spelling of spellings) {
      const mayBeSpared = sparesWords && spelling.length < SHORTEST_SOUGHT;
      for (let start, end = 0; (start = text.indexOf(spelling, end)) >= 0;) {
        end = start + spelling.length;
        if (mayBeSpared && (isWordAt(text, start - 1) || isWordAt(text, end))) continue;
        found.push({ start, end });
      }
    }
    let [result, position] = ['', 0];
    for (const { start, end } of found.sort((a, b) => a.start - b.start || b.end - a.end)) {
      if (end <= position) continue;
      result += text.slice(position, start) + mask(text.slice(Math.max(start, position), end));
      position = end;
    }
    return result + text.slice(position);
  };
}
