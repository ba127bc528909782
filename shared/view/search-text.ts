import { matchAt } from '../match-at.ts';

/** A chunk's visible lines, in the form that is quickest to search and smallest to hold. */
export interface SearchText {
  /** The lines, joined by newlines. Those in `wide` are empty here. */
  text: string;
  /** The few lines with anything but ASCII, which would make every character take two bytes. */
  wide?: Map<number, string>;
}

/** With fewer lines, or a larger share of wide ones, setting those apart saves nothing. */
const FEWEST_LINES = 16;
const MAX_WIDE_SHARE = 0.3;

const NOT_ASCII = /[^\0-\x7f]/;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder('utf-8', { ignoreBOM: true })];
const scratch = new Uint8Array(256 * 1024);

/** Part of a string keeps the whole alive, and has its width. This is a string of its own. */
function detach(text: string): string {
  const { read, written } = encoder.encodeInto(text, scratch);
  return read === text.length ? decoder.decode(scratch.subarray(0, written)) : text;
}

export function toSearchText(lines: string[]): SearchText {
  const wide = new Map<number, string>();
  if (lines.length >= FEWEST_LINES)
    lines.forEach((line, index) => NOT_ASCII.test(line) && wide.set(index, line));
  if (wide.size === 0 || wide.size > lines.length * MAX_WIDE_SHARE)
    return { text: lines.join('\n') };
  for (const [index, line] of wide) wide.set(index, detach(line));
  return {
    text: detach(lines.map((line, index) => (wide.has(index) ? '' : line)).join('\n')),
    wide,
  };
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
