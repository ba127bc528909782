import { DATA, type Chunk } from '../../log/chunk.ts';
import { visibleText } from '../../log/styled-text.ts';
import { matchAt } from '../../regex/match-at.ts';

/** A chunk's visible lines, in the form that is quickest to search and smallest to hold. */
export interface SearchText {
  /** The lines, joined by newlines. Those in `wide` are empty here. */
  text: string;
  /** The few lines with anything but ASCII, which would make every character take two bytes. */
  wide?: Map<number, string>;
}

/** With a larger share of wide lines, setting them apart saves nothing. */
const MAX_WIDE_SHARE = 0.3;

const [NEWLINE, ESCAPE, LETTER_M, CLOSING_BRACKET] = [0x0a, 0x1b, 0x6d, 0x5d];

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });
const scratch = new Uint8Array(128 * 1024);

/** The last byte of the code at `start`. A link's code ends with an escape and a backslash. */
function endOfCode(bytes: Uint8Array, start: number): number {
  const isLink = bytes[start + 1] === CLOSING_BRACKET;
  const end = isLink ? bytes.indexOf(ESCAPE, start + 1) + 1 : bytes.indexOf(LETTER_M, start);
  return Math.max(start, end);
}

/**
 * Makes a chunk's search text. Colour codes are dropped and wide lines set apart before decoding,
 * because a browser is slow to give back the memory of decoded text.
 */
export function searchTextOf(chunk: Chunk): SearchText {
  const { encoded: bytes, count } = chunk;
  const whole = (): SearchText => ({ text: visibleText(chunk.text) });
  if (!bytes || bytes.length >= scratch.length) return whole();
  const wide = new Map<number, string>();
  let length = 0;
  for (let at = 0, index = 0; at <= bytes.length; at += 1 + DATA.length, index++) {
    const start = length;
    let allBits = 0;
    for (let byte; at < bytes.length && (byte = bytes[at] ?? 0) !== NEWLINE; at++) {
      if (byte === ESCAPE) at = endOfCode(bytes, at);
      else allBits |= scratch[length++] = byte;
    }
    if (allBits >= 0x80) {
      if (
        wide.set(index, utf8.decode(scratch.subarray(start, length))).size >
        count * MAX_WIDE_SHARE
      )
        return whole();
      length = start;
    }
    scratch[length++] = NEWLINE;
  }
  return {
    text: utf8.decode(scratch.subarray(0, length - 1)),
    wide: wide.size > 0 ? wide : undefined,
  };
}

/** A copy of a search text with some lines replaced. */
export function withLines(original: SearchText, changed: Map<number, string>): SearchText {
  if (changed.size === 0) return original;
  const lines = original.text.split('\n');
  const wide = original.wide && new Map(original.wide);
  for (const [index, line] of changed) {
    if (wide?.has(index)) wide.set(index, line);
    else lines[index] = line;
  }
  return { text: lines.join('\n'), wide };
}

export function linesOf({ text, wide }: SearchText): string[] {
  const lines = text.split('\n');
  for (const [index, line] of wide ?? []) lines[index] = line;
  return lines;
}

/**
 * Visits at least the lines that have a match of `clue` in them, the wide ones last. It jumps from
 * one to the next, so that the lines between cost only their newline.
 */
export function visitCandidates(
  { text, wide }: SearchText,
  clue: RegExp | undefined,
  visit: (index: number, line: string) => void,
): void {
  for (let start = 0, index = 0; start <= text.length; index++) {
    const candidate = clue ? matchAt(clue, text, start)?.index : start;
    if (candidate === undefined) break;
    let end = text.indexOf('\n', start);
    for (; end >= 0 && end < candidate; index++) end = text.indexOf('\n', (start = end + 1));
    if (end < 0) end = text.length;
    if (end > start || !wide?.has(index)) visit(index, text.slice(start, end));
    start = end + 1;
  }
  wide?.forEach((line, index) => visit(index, line));
}
