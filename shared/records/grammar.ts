// The patterns of all formats, joined so that one test answers for all of them.
import { makeHead, type Head } from './format.ts';
import { FORMATS } from './formats/index.ts';

/** Patterns look only at this much of a line, which bounds their work on a huge one. */
export const MAX_EXAMINED = 600;

function anyOf(patterns: RegExp[]): RegExp {
  const unnamed = patterns.map(({ source }) => source.slice(1).replace(/\(\?<\w+>/g, '(?:'));
  return new RegExp(`^(?:${unnamed.join('|')})`);
}

const OPENINGS = FORMATS.flatMap(({ openings = [] }) =>
  openings.map((opening) => ({ pattern: opening.pattern, head: makeHead(opening) })),
);
const FRAMES = FORMATS.flatMap(({ frames = [] }) => frames);

const ANY_OPENING = anyOf(OPENINGS.map(({ pattern }) => pattern));
const ANY_FRAME = anyOf(FRAMES);
const ANY_CONTINUATION = anyOf(FORMATS.flatMap(({ continuations = [] }) => continuations));
const ANY_TRAILER = anyOf(FORMATS.flatMap(({ trailers = [] }) => trailers));

export function openingOf(text: string): Head | undefined {
  const start = text.slice(0, MAX_EXAMINED);
  if (!ANY_OPENING.test(start)) return undefined;
  return OPENINGS.find(({ pattern }) => pattern.test(start))?.head;
}

export function isFrame(text: string): boolean {
  return text.length <= MAX_EXAMINED && ANY_FRAME.test(text);
}

export function isContinuation(text: string): boolean {
  return ANY_CONTINUATION.test(text.slice(0, MAX_EXAMINED));
}

export function isTrailer(text: string): boolean {
  return ANY_TRAILER.test(text.slice(0, MAX_EXAMINED));
}

/** One call in a stack trace. A native or generated one has no file. */
export interface StackFrame {
  file?: string;
  line?: number;
  column?: number;
  /** The function, where the frame names it. */
  name?: string;
}

export function frameIn(text: string): StackFrame | undefined {
  if (!isFrame(text)) return undefined;
  const groups = FRAMES.find((pattern) => pattern.test(text))?.exec(text)?.groups ?? {};
  const number = (digits?: string): number | undefined => (digits ? Number(digits) : undefined);
  const { file, line, column, name } = groups;
  return { file, line: number(line), column: number(column), name };
}
