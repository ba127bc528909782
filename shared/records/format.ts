// What a format tells the reader. Each file in formats/ describes one family in these terms, and
// formats/index.ts lists them. Every pattern starts with ^, and has no flags.
import type { Level } from '../log/level.ts';

/**
 * Follows the lines of one construct that the general rules would tear apart, such as a Python
 * traceback. For each next line it answers:
 * - `in`: it belongs. A level means the same, and that the line states the record's level.
 * - `last`: it belongs, and nothing after it does.
 * - `done`: the construct is over, and the general rules decide from here on.
 * - nothing: the general rules decide about this line alone.
 */
export type Block = (line: Line) => 'in' | Level | 'last' | 'done' | undefined;

/** What a line says about itself, if it could be the first of a record. */
export interface Head {
  /**
   * - `data` is whole in one line, as JSON and access lines are.
   * - `entry` comes from a logger. If it is an error, an exception may follow as part of it.
   * - `exception` begins a stack. It joins an entry that it follows, or else stands alone.
   * - `notice` is anything else that starts a record, such as a compiler's message.
   */
  kind: 'data' | 'entry' | 'exception' | 'notice';
  level?: Level;
  /** The line has a timestamp or is JSON, so no block can claim it for the record before. */
  isCertain?: boolean;
  /** The line repeats the logger's prefix, but only continues the record before it. */
  isSequel?: boolean;
  /** Later lines may settle the record's level, so a terminal waits a moment for them. */
  needsMore?: boolean;
  /** All later lines join this record, up to the next one that is certain to start a record. */
  takesAll?: boolean;
  /** The offset in the line at which the message starts. */
  messageAt?: number;
  block?: () => Block;
}

/**
 * Makes a head that has every property, in one order. Reading a property takes several times as long
 * where objects come in many shapes, and heads are read for every line.
 */
export function makeHead(parts: Head): Head {
  const { kind, level, isCertain, isSequel, needsMore, takesAll, messageAt, block } = parts;
  return { kind, level, isCertain, isSequel, needsMore, takesAll, messageAt, block };
}

/** A line without any prefix from Compose or the like. */
export interface Line {
  text: string;
  /** The number of blanks that it starts with, or -1 if it has nothing else. */
  indent: number;
  head: Head | undefined;
  /** Whether it is a frame of a stack trace. */
  isFrame: boolean;
}

export interface Opening extends Head {
  pattern: RegExp;
}

export interface Format {
  /** Lines that start a record. The first that matches counts. */
  openings?: Opening[];
  /** Frames of stack traces, with the groups `file`, `line` and `column` where they have them. */
  frames?: RegExp[];
  /** Lines that carry on an error or a warning, although they are not indented. */
  continuations?: RegExp[];
  /** Lines that continue an error or a warning even after its stack has ended in a blank line. */
  trailers?: RegExp[];
}

export const exception = (pattern: RegExp, more?: Partial<Head>): Opening => ({
  pattern,
  kind: 'exception',
  level: 'error',
  ...more,
});

export const entry = (level: Level, pattern: RegExp, more?: Partial<Head>): Opening => ({
  pattern,
  kind: 'entry',
  level,
  ...more,
});

export const notice = (level: Level, pattern: RegExp, more?: Partial<Head>): Opening => ({
  pattern,
  kind: 'notice',
  level,
  ...more,
});

/** A line whose level only the lines after it can tell. */
export const preamble = (pattern: RegExp, block: () => Block): Opening => ({
  pattern,
  kind: 'notice',
  needsMore: true,
  block,
});
