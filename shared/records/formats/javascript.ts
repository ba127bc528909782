// What Node, Bun, Deno and browsers print for an exception or a warning.
import { isBlank, messageBeforeFrames } from '../blocks.ts';
import { entry, exception, notice, preamble, type Block, type Format } from '../format.ts';

const CARET = /^\s*[\^~]+\s*$/;

/** Node begins a crash with its place, that line of the source and a caret. The exception follows. */
function crash(): Block {
  const message = messageBeforeFrames();
  let count = 0;
  let goesOn = false;
  return (line) => {
    // A message that ends in a colon goes on, as esbuild's does with a compiler's line.
    const isRest = goesOn && line.head?.kind === 'notice';
    goesOn = line.text.endsWith(':');
    if (++count === 1 || isRest) return 'in';
    if (count === 2) return CARET.test(line.text) || isBlank(line) ? 'in' : 'done';
    if (line.text.startsWith('Node.js v')) return 'last';
    return line.head?.kind === 'entry' && !line.isFrame ? 'in' : message(line);
  };
}

/** Bun begins with numbered lines of the source. Only the caret under them shows that it is an error. */
function excerpt(): Block {
  let hasCaret = false;
  let hasMessage = false;
  return (line) => {
    if (hasMessage)
      return line.isFrame ? 'done' : /^(?:Expected|Received)/.test(line.text) ? 'in' : undefined;
    if (hasCaret) {
      hasMessage = true;
      return 'in';
    }
    hasCaret = CARET.test(line.text);
    return hasCaret ? 'error' : /^ *\d+ \|/.test(line.text) ? 'in' : 'done';
  };
}

export const javascript: Format = {
  openings: [
    notice(
      'error',
      /^(?:(?:file:\/\/)?\/.*\.(?:[cm]?[jt]sx?|json)|node:[\w/]+|\[(?:eval\d*|stdin)\]|<anonymous_script>):\d+$/,
      {
        block: crash,
      },
    ),
    preamble(/^ {0,3}\d+ \|(?: |$)/, excerpt),
    notice(
      'error',
      /^(?:error: (?:Uncaught |TS\d+ |Module not found|The module's source)|TS\d+ \[ERROR\]: )/,
      {
        block: messageBeforeFrames,
      },
    ),
    notice('warning', /^\(node:\d+\) (?:\[\w+\] )?\w*Warning\b/),
    entry(
      'error',
      /^(?!Uncaught Error: )(?:Unhandled|Uncaught) ?(?:\(in promise\)|[Ee]xception|[Ee]rror|(?:[Pp]romise ?)?[Rr]ejection)/,
    ),
    // Drizzle quotes a query, and then its parameters.
    exception(/^\w*Error: Failed query: /, { block: messageBeforeFrames }),
    // Any language's `SomeError: message`, with Node's `[CODE]` or brackets round it all.
    exception(
      /^\s*(?:Uncaught |\[)?(?:(?:[\w$]+\.)*(?:[A-Z]\w*)?(?:Error|Exception)(?: \[[\w ]+\])?|[A-Z]\w* \[\w*Error\]):(?! *(?:null|none|None|undefined|false|0),?$)(?: |$)/,
    ),
    // With no message, only the frames under it show that it is more than a name.
    exception(/^(?: {2})?(?:[A-Z]\w*)?Error$/, { level: undefined, needsMore: true }),
    // Koa indents a whole stack, and pg's errors are named in lower case. An object's member looks alike.
    exception(/^ {2}error: [a-z]\S* .*[^,{[]$/, { level: undefined, needsMore: true }),
  ],
  frames: [
    /^\s+at (?:async )?(?:(?<name>[^()]*) \()?(?<file>[^\s()]*[A-Za-z>\]][^()]*?|\S*\([^:]*):(?<line>\d+):(?<column>\d+)\)?(?: \{|,)?$/,
    /^\s+at (?:async )?(?:[^()]* \((?:<anonymous>|native|unknown|index \d+|eval at .*|[^\s()]+\.[jt]sx?(?::\d+)?)\)|<anonymous>)(?: \{|,)?$/,
    /^ ?\d+: 0x[\da-f]+ .*\]$/,
    // Nuxt.
    /^ ⁃ (?:at (?<name>[^()]*) )?\((?:async )?(?<file>[^()]*):(?<line>\d+):(?<column>\d+)\)$/,
    // node:test drops the "at" in TAP.
    /^ {4,}(?:async )?(?<name>(?:new )?[\w$.<>]+(?: \[as \w+\])?) \((?<file>(?:file:\/\/|node:|\/)[^()]*):(?<line>\d+):(?<column>\d+)\)$/,
    // Vitest, and Vite for the browser's errors.
    /^ +[❯>] (?:(?<name>\S+) )?(?<file>[^\s:]+):(?<line>\d+):(?<column>\d+)$/,
  ],
  continuations: [
    /^(?:Require stack:$|- \/|Emitted '\w+' event|\(Use `node --trace|[Cc]aused by: |\[cause\]: |Did you mean|-+ Native stack trace)/,
    // esbuild's errors, under an exception that counts them.
    /^\S+:\d+:\d+: ERROR: /,
    // The difference between what a test expected and what it got.
    /^(?:[-+?] |Expected\b|Received\b)/,
  ],
  trailers: [/^(?:Node\.js|Bun) v\d+\.\d+/],
};
