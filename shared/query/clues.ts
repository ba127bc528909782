import { escapeRegex } from '../regex/escape.ts';

/**
 * A line of data is shown with blanks and equals signs that it was not written with. So the part
 * of a text that must also be in the written line is its longest stretch without those, unless the
 * line has escapes. This gives a pattern for each such stretch, or nothing if a text has none.
 */
export function cluesTo(texts: string[] | undefined): string[] | undefined {
  const stretches = texts?.map((text) =>
    text.split(/[ =]/).reduce((best, part) => (part.length > best.length ? part : best)),
  );
  return stretches?.every(Boolean) ? stretches.map(escapeRegex) : undefined;
}
