// Reads the exceptions in a record: what each says, and the calls that led to it.
import { frameIn, openingOf, type StackFrame } from './grammar.ts';

export interface Exception {
  /** The line that says what went wrong, such as `KeyError: 'user'`. */
  heading: string;
  /** Such as `KeyError`, where the heading names it. */
  type?: string;
  /** False if the stack has no such line, and the heading is only the record's first. */
  isNamed: boolean;
  /** The innermost call comes first. */
  frames: StackFrame[];
}

export interface RecordError {
  /** The one that was thrown last comes first, and its root cause last. */
  exceptions: Exception[];
}

const CAUSE =
  /^\s*(?:[Cc]aused by:|\[cause\]:|(?:cause|parent):(?= \w*[Ee]rror\b)|--->|\[previous exception\]) +(\S.*)/;

/** What comes before the type, and says only that nothing caught it. */
const UNCAUGHT =
  /^\s*(?:Exception in thread ".*?" |\[ERROR\] FATAL UNHANDLED EXCEPTION: |Unhandled [Ee]xception[.:] ?|(?:error: )?Uncaught (?:\(in promise\) )?|\*\* |ℹ (?=\w*Error: ))/;

const TYPE =
  /^\(?([A-Z][\w.$\\]*(?:::\w+)*|(?:\w+\.)+[A-Z][\w$]*)(?:\)| \[\w+\]:|: | \(| - |$)|\(([A-Z][\w:]*)\)$/;

function exceptionSaying(text: string): Exception {
  const heading = text
    .replace(UNCAUGHT, '')
    .replace(/ \{$/, '')
    .trim()
    .replace(/^\[(\w*Error\b.*)\]$/, '$1');
  const found = TYPE.exec(heading);
  return { heading, type: found?.[1] ?? found?.[2], isNamed: true, frames: [] };
}

/** Finds the exceptions in a record's lines, which must have no colours and no prefix. */
export function errorIn(lines: string[]): RecordError | undefined {
  const isPython = lines.some((line) => /^[\s|>]*File ".*", line \d/.test(line));
  const exceptions = isPython ? headingsLast(lines) : headingsFirst(lines);
  return exceptions.length > 0 ? { exceptions } : undefined;
}

/** Whether a line says what went wrong. A banner or a test's name opens a stack, but does not. */
function isHeading(line: string): boolean {
  const text = line.replace(UNCAUGHT, '');
  const opens = text !== line || openingOf(text)?.kind === 'exception';
  return opens && /[A-Za-z]/.test(text) && !/Traceback \(|^\d+\) /.test(text);
}

/**
 * Node begins a crash with a place, that line of the source and a caret. The next line of words is
 * what was thrown, whatever it is called. This gives its index, or -1.
 */
function thrownAfterCaret(lines: string[]): number {
  const [place = '', , caret = '', next = ''] = lines;
  if (!/^(?:node:|file:|\/)\S*:\d+$/.test(place) || !/^\s*\^+\s*$/.test(caret)) return -1;
  const index = next.trim() ? 3 : 4;
  return /^\[?[A-Za-z]/.test(lines[index] ?? '') ? index : -1;
}

/** Most languages print an exception, then its calls from the inside out, and then its cause. */
function headingsFirst(lines: string[]): Exception[] {
  const exceptions: Exception[] = [];
  const thrownAt = thrownAfterCaret(lines);
  for (const [index, line] of lines.entries()) {
    const frame = frameIn(line);
    // The first member of an AggregateError stands for them all.
    const isMember = lines[index - 1]?.endsWith('[errors]: [');
    const cause = isMember ? line : CAUSE.exec(line)?.[1];
    if (frame) {
      // A heading that no pattern knows is the line that the record starts with.
      if (exceptions.length === 0)
        exceptions.push({ ...exceptionSaying(lines[0] ?? ''), isNamed: false });
      exceptions.at(-1)?.frames.push(frame);
    } else if (cause) {
      exceptions.push(exceptionSaying(cause));
    } else if (exceptions.length === 0 && (index === thrownAt || isHeading(line))) {
      // Rust has the message on the line after the place.
      const isPanic = /^thread '.*:$/.test(line);
      exceptions.push(exceptionSaying((isPanic && lines[index + 1]) || line));
    }
  }
  return exceptions;
}

/** Python prints the root cause first, and each exception after its calls, from the outside in. */
function headingsLast(lines: string[]): Exception[] {
  const exceptions: Exception[] = [];
  let frames: StackFrame[] = [];
  let depth = 0;
  for (const [index, written] of lines.entries()) {
    // The members of an exception group stand behind a bar.
    const line = written.replace(/^\s*\| /, '').replace(/^> /, '  ');
    const indent = line.length - line.trimStart().length;
    const frame = frameIn(line);
    if (frame) {
      frames.unshift(frame);
      depth = indent;
    } else if (lines[index + 1] === '"""' && line.trimEnd().endsWith(':')) {
      // A pool's own exception only quotes that of its worker, which follows.
      frames = [];
    } else if (frames.length > 0 && indent < depth && line.trim()) {
      const exception = { ...exceptionSaying(line), frames };
      const isMember = exceptions.some(({ type }) => type?.endsWith('ExceptionGroup'));
      if (isMember) exceptions.push(exception);
      else exceptions.unshift(exception);
      frames = [];
    }
  }
  return exceptions;
}
