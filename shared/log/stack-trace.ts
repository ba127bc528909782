/** What a line is within a stack trace. A `goroutine` line heads one; all the others are folded. */
export type TracePart = 'frame' | 'python' | 'goroutine' | 'go' | 'properties';

/** A frame is short. This also bounds the work of the patterns below. */
const MAX_FRAME_LENGTH = 1000;

const NODE_OR_JAVA =
  /^\s+(?:at [\w$./<>]+\(.*\).*|at \S.*(?:\)|:\d+|<anonymous>|\])(?: \{)?|\.\.\. \d+ (?:more|common|lines).*)$/;
const PYTHON = /^\s+File ".*", line \d+/;
const GO_PLACE = /^\t\S+\.(?:go|s):\d+/;
const GO_CALL = /^(?:created by \S|[\w./*()[\]·-]+\(.*\)$)/;

/** `before` is what the line before was, in the same stream. */
export function tracePart(text: string, before: TracePart | undefined): TracePart | undefined {
  if (text.length > MAX_FRAME_LENGTH) return undefined;
  if (text.startsWith(' ') || text.startsWith('\t')) {
    // Node prints an error's own properties in braces, after its last frame.
    if (before === 'properties') return 'properties';
    if (NODE_OR_JAVA.test(text)) return text.endsWith('{') ? 'properties' : 'frame';
    if (PYTHON.test(text) || (before === 'python' && text.startsWith('  '))) return 'python';
    return GO_PLACE.test(text) ? 'go' : undefined;
  }
  if (before === 'properties' && text === '}') return 'frame';
  if ((before === 'go' || before === 'goroutine') && GO_CALL.test(text)) return 'go';
  return text.startsWith('goroutine ') && text.endsWith(']:') ? 'goroutine' : undefined;
}

/** Whether a line could be folded, given the right lines before it. */
export function mayContinueTrace(text: string): boolean {
  return [tracePart(text, 'go'), tracePart(text, 'properties')].some(
    (part) => part && part !== 'goroutine',
  );
}
