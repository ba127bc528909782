import { LEVELS } from '../../log/level.ts';
import { isBlank, whileMatching } from '../blocks.ts';
import { entry, exception, notice, type Block, type Format } from '../format.ts';

const CHAIN =
  /^(?:The above exception was the direct cause|During handling of the above exception)/;

/** loguru marks a frame with `>`, IPython with an arrow, and rich draws a box round them all. */
const DECORATED = /^(?:> File |[│╭╰]|-+> |File \S+:\d+|Cell In)/;

/** Database drivers and pydantic explain an exception in further lines. */
const EXPLANATION =
  /^(?:LINE \d+|DETAIL|HINT|CONTEXT|\[SQL|\[parameters|\(Background on this error)/;

/** The frames come first and the exception last. A sentence may then lead on to another traceback. */
function traceback(): Block {
  let part: 'frames' | 'message' | 'list' | 'checks' | 'chain' = 'frames';
  let isQuoting = false;
  return (line) => {
    const { text, head } = line;
    // A pool of processes quotes the traceback of its worker.
    if (text === '"""') {
      isQuoting = !isQuoting;
      part = isQuoting ? 'chain' : 'message';
    } else if (CHAIN.test(text)) part = 'chain';
    else if (part === 'message') return EXPLANATION.test(text) ? 'in' : undefined;
    else if (part === 'checks') return /^System check identified \d/.test(text) ? 'last' : 'in';
    else if (part === 'list' && (isBlank(line) || head)) return void (part = 'message');
    else if (part === 'list' || isBlank(line)) return 'in';
    else if (text.includes('Traceback (most recent')) {
      if (part === 'frames' && line.indent === 0) return 'done';
      part = 'frames';
    } else if (line.indent === 0 && !DECORATED.test(text)) {
      if (head?.kind === 'data' || (head?.kind === 'entry' && !/^[\w.]+: /.test(text)))
        return 'done';
      part = /validation errors? for /.test(text) ? 'list' : 'message';
      // Django lists its failed checks in paragraphs, and then counts them.
      if (text.endsWith('System check identified some issues:')) part = 'checks';
    }
    return 'in';
  };
}

export const python: Format = {
  openings: [
    exception(/^(?:╭─+ |\w+ {2,})?Traceback \(most recent call last\)/, { block: traceback }),
    exception(/^ +\+ Exception Group Traceback/, { block: whileMatching(/^ +[|+]/) }),
    // A syntax error has no "Traceback" line.
    exception(/^ {2}File ".*", line \d+$/, { block: traceback }),
    notice('warning', /^(?:[\w./<-][^\s:]*):\d+: \w*Warning: /),
    entry(
      'error',
      /^(?:Exception (?:in thread [^"]|ignored )|Task exception was never|Process [\w-]+:$)/,
    ),
    // rich leaves out a time that is the same as the line before had.
    ...LEVELS.map((level) =>
      entry(level, new RegExp(`^ {11,22}${level.toUpperCase().padEnd(8)} \\S`)),
    ),
    // Django's own loggers print no level.
    entry('error', /^(?:Internal Server Error|Service Unavailable|Bad Gateway): \//),
    notice(
      'warning',
      /^(?:Not Found|Bad Request|Unauthorized|Forbidden|Method Not Allowed)(?: \(.*\))?: \//,
    ),
    notice(
      'info',
      /^(?: \* (?:Running on|Serving Flask|Debug|Restarting with|Detected change)|Watching for file changes|Press CTRL\+C)/,
    ),
  ],
  frames: [/^(?:[\s|]+|> )File "(?<file>[^"]*)", line (?<line>\d+)(?:, in (?<name>.*))?$/],
  continuations: [/^(?:future: <|handle: <|Stack \(most recent call last\))/],
};
