export interface Words {
  /**
   * The words, without their quotes. The last is the one at the cursor, and is empty after a space.
   */
  words: string[];
  /** The quote that is still open at the end, if one is. */
  quote: string | undefined;
}

/** Splits an unfinished command line as a shell would, but expands and runs nothing. */
export function splitWords(line: string): Words {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let at = 0; at < line.length; at++) {
    const character = line.charAt(at);
    const next = line.charAt(at + 1);
    if (character === '\\' && (!quote || (quote === '"' && /["$`\\\n]/.test(next)))) {
      // A backslash at the end of a line only joins it to the next.
      if (next !== '\n') word = (word ?? '') + next;
      at++;
    } else if (quote ? character === quote : character === '"' || character === "'") {
      quote = quote ? undefined : character;
      word ??= '';
    } else if (!quote && /[ \t\n]/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      word = (word ?? '') + character;
    }
  }
  return { words: [...words, word ?? ''], quote };
}
