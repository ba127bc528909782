// Trims a problem's message to what it says, without what tools print around it.

export const MAX_MESSAGE_LENGTH = 300;

/** What stands before the message in a compiler's or a runtime's line. */
const LEAD =
  /^(?:[✘✗×⨯●] |\[ERROR\] |\[!\] |E +|\d+:\d+ +error +|(?:PHP )?(?:Fatal|Parse) error: +(?:Uncaught )?|[^\s:]+:\d+:in [`'][^']*': |\.{0,2}\/?[^\s:(]+\.\w+(?::\d+(?::\d+)?:?|\(\d+,\d+\):) (?:- )?(?:(?:fatal )?error(?::| (?=[A-Z]+\d)) ?)?|(?:Internal server|Pre-transform) error: |Error when evaluating SSR module \S+: |[\w.]+\.(\w+): (?=\1: )|http: panic serving \S+: |npm (?:error|ERR!) |\[Unhandled \w+\] |\[\w+\] (?=\w*(?:Error|Exception)\b))+/;

/** What stands after the message: PHP's place, or the name of esbuild's plugin. */
const TAIL = /(?: and defined)? in \/\S+?(?::| on line )\d+$| \[plugin [\w:-]+\]$/;

/** nginx surrounds a message with the connection's number and the request, which differ each time. */
const NGINX = /^\*\d+ (.*?), client: (?:.*?, upstream: "\w+:\/\/([^/"]+))?.*/;

/** A line without the marks, places and labels around its message. */
export const bare = (line: string): string =>
  line.trim().replace(LEAD, '').replace(TAIL, '').replace(NGINX, '$1 $2').trimEnd();

/** A message without the types of exception that each layer of a program puts before it. */
export const gistOf = (message: string): string =>
  message.replace(
    /^(?:(?:[\w$]+\.)+[A-Z][\w$]*: (?:\([\w.]+\) )?|[\w$]*(?:[Ee]rror|Exception)(?: \[\w+\])?: )+/,
    '',
  );

/**
 * Fits a message into one short line. It cuts between words, because the screening for secrets
 * would miss half a token.
 */
export function shortened(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  if (line.length <= MAX_MESSAGE_LENGTH) return line;
  const start = line.slice(0, MAX_MESSAGE_LENGTH - 1);
  const end = Math.max(start.lastIndexOf(' '), start.lastIndexOf(','));
  return `${(end > 0 ? start.slice(0, end) : start).toWellFormed()}…`;
}
