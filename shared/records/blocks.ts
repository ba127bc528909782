// Blocks that several formats share.
import type { Block, Line } from './format.ts';

/** An exception's message is taken to have ended if no frame follows within this many lines. */
const MAX_MESSAGE_LINES = 40;

export const isBlank = ({ indent }: Line): boolean => indent < 0;

const isLogged = ({ head }: Line): boolean => head?.kind === 'entry' || head?.kind === 'data';

/** Takes every line up to one that matches `end`, which is left to start the next record. */
export function until(end: RegExp): () => Block {
  return () => (line) => (end.test(line.text) || isLogged(line) ? 'done' : 'in');
}

/** Takes lines for as long as they match. */
export function whileMatching(pattern: RegExp): () => Block {
  return () => (line) => (pattern.test(line.text) && !isLogged(line) ? 'in' : 'done');
}

/** Takes the rest of a message: plain lines, up to a blank one. */
export function paragraph(): Block {
  return (line) => (isBlank(line) || line.head || line.isFrame ? 'done' : 'in');
}

/** Takes the rest of an exception's message, blank lines too, up to its first frame. */
export function messageBeforeFrames(): Block {
  let count = 0;
  return (line) => {
    const isOwnRecord = line.head && line.head.kind !== 'exception';
    return line.isFrame || isOwnRecord || ++count > MAX_MESSAGE_LINES ? 'done' : 'in';
  };
}

/** Takes blank lines and those that are indented by more than `depth`, whatever they say. */
export function deeperThan(depth: number): () => Block {
  return () => (line) => (isBlank(line) || line.indent > depth ? 'in' : 'done');
}

/** Takes the next line, unless it is a logger's. */
export function nextLine(): Block {
  let isTaken = false;
  return (line) => {
    if (isTaken || isLogged(line)) return 'done';
    isTaken = true;
    return 'in';
  };
}
