// Says in one line what an error record is about, and which places it names.
import type { Exception } from '../records/error.ts';
import { isFrame } from '../records/grammar.ts';
import { placesIn, type WrittenPlace } from '../records/places.ts';
import { withoutPrefix } from '../records/prefix.ts';
import { stacksIn } from '../records/presentation.ts';
import type { RecordText } from '../records/record-text.ts';
import { describeValidation } from './validation.ts';

const MAX_MESSAGE_LENGTH = 300;

export interface Cause {
  message: string;
  /** The places in the code that the record names, with the likeliest first. */
  places: WrittenPlace[];
  /** Whether the error was thrown, and not only logged or reported. */
  isThrown: boolean;
}

/** A first line that only names a test, a file or a step. What went wrong stands under it. */
const TITLE =
  /^\s*(?:● |\d+\) |_{3,} |not ok |--- FAIL|FAIL |✖ |ERROR in |== Compilation|=\w+ REPORT|⨯ +\S+$|[^\s:]+:\d+(?::\d+)?$|\S+ (?:lint\/|parse )|.*:$|In file included|\*{3}|\d+ \|)/;

/**
 * Lines under a title that do not say what went wrong: source excerpts, carets, dividers, bare
 * places and TAP's bookkeeping.
 */
const NOT_TELLING =
  /^[\s>]*(?:$|\d+ *[|│:] ?|[|│╭╰·╵^~=*-]+(?: |$)|[A-Z]+ \S+ HTTP\/|(?:Host|Accept[\w-]*|User-Agent|Connection|Cookie|Content-\w+|Sec-[\w-]+): |resolve '|using description|Field 'browser'|[^\s:]+:\d+(?::\d+)?:?$|\S+#\w+.*:$|APPLICATION FAILED|ERRORS:$|ts-loader-|System check identified \d|Description:|https?:\/\/\S+$|(?:duration_ms|type|location|failureType|code|name|operator|stack|stacktrace): |error: \|-?$|\(compared using)/;

/** The line above this is source code. */
const UNDERLINE = /^\s+[~^]+$/;

/** What stands before the message in a compiler's or a runtime's line. */
const LEAD =
  /^(?:[✘✗×⨯●] |\[ERROR\] |\[!\] |E +|\d+:\d+ +error +|(?:PHP )?(?:Fatal|Parse) error: +(?:Uncaught )?|[^\s:]+:\d+:in [`'][^']*': |\.{0,2}\/?[^\s:(]+\.\w+(?::\d+(?::\d+)?:?|\(\d+,\d+\):) (?:- )?(?:(?:fatal )?error(?::| (?=[A-Z]+\d)) ?)?|(?:Internal server|Pre-transform) error: |Error when evaluating SSR module \S+: |[\w.]+\.(\w+): (?=\1: )|http: panic serving \S+: |npm (?:error|ERR!) |\[Unhandled \w+\] |\[\w+\] (?=\w*(?:Error|Exception)\b))+/;

/** What stands after the message: PHP's place, or the name of esbuild's plugin. */
const TAIL = /(?: and defined)? in \/\S+?(?::| on line )\d+$| \[plugin [\w:-]+\]$/;

/** nginx surrounds a message with the connection's number and the request, which differ each time. */
const NGINX = /^\*\d+ (.*?), client: (?:.*?, upstream: "\w+:\/\/([^/"]+))?.*/;

const ERROR_FIELDS = [
  'err.message',
  'error.message',
  'error',
  'err',
  'exception.message',
  'reason',
];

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

const bare = (line: string): string =>
  line.trim().replace(LEAD, '').replace(TAIL, '').replace(NGINX, '$1 $2').trimEnd();

/** Up to `count` lines after the one at `index` that say something. */
function tellingAfter(lines: string[], index: number, count: number): string[] {
  const rest = lines.slice(index + 1, index + 40);
  // What follows a frame, or the name of Vite's plugin, is no part of the message.
  const end = rest.findIndex((line) => isFrame(line) || line.startsWith('  Plugin: '));
  return rest
    .slice(0, end < 0 ? undefined : end)
    .filter((line, at) => !NOT_TELLING.test(line) && !UNDERLINE.test(rest[at + 1] ?? ''))
    .slice(0, count);
}

function describe({ heading }: Exception, lines: string[]): string {
  // A line of JSON has the heading too, but the rest of the message is under the stack's own line.
  const own = lines.findIndex((line) => line.trimEnd().endsWith(heading));
  const index = own >= 0 ? own : lines.findIndex((line) => line.includes(heading));
  const validation = describeValidation(bare(heading), lines.slice(index + 1));
  if (validation) return validation;
  const goesOn = heading.endsWith(':') && index >= 0;
  // Rails puts the message in brackets, which close on a later line if it has several.
  if (/^[A-Z][\w:]* \(/.test(heading) && heading.split('(').length > heading.split(')').length)
    return `${heading})`;
  return [bare(heading), ...(goesOn ? tellingAfter(lines, index, 2) : [])].join(' ');
}

/** The `error` in the YAML under a failed test in TAP. It is quoted, or else indented on the next lines. */
function tapError(lines: string[]): string[] {
  const index = lines.findIndex((line) => /^ +error: /.test(line));
  const [, indent = '', value = ''] = /^( +)error: (.*)/.exec(lines[index] ?? '') ?? [];
  if (!/^[|>]-?$/.test(value)) return value ? [value.replace(/^(['"`])(.*)\1$/, '$2')] : [];
  const rest = lines.slice(index + 1).filter((line) => line.trim());
  const end = rest.findIndex((line) => !line.startsWith(`${indent} `));
  return rest.slice(0, end < 0 ? undefined : end).slice(0, 3);
}

/** Jest's matcher, and the first lines in which the two values differ. */
function jestDifference(lines: string[]): string[] {
  const index = lines.findIndex((line) => /^ +\+ Received +\+ \d+$/.test(line));
  const matcher = lines.find((line) => /^ +expect\(/.test(line))?.replace(/ \/\/.*/, '');
  if (index < 0 || !matcher) return [];
  const changed = lines.slice(index + 1).filter((line) => /^ +[-+] /.test(line));
  return [`${matcher}:`, ...changed.slice(0, 4)];
}

/** The lines of a record with no exception that say what went wrong. */
function tellingLines(text: RecordText, lines: string[]): string[] {
  const [first = ''] = lines;
  // pytest marks these lines with an `E`, and npm prints them among its other remarks.
  const marked = lines.filter((line) => /^E {2,}\S/.test(line));
  // For a syntax error, the place and the source come before the message.
  if (marked.length > 0)
    return /^E +File "/.test(marked[0] ?? '') ? marked.slice(-1) : marked.slice(0, 1);
  // Vitest's list of tests has the reason for a failure under its name.
  const reason = /^ +→ (.+)/.exec(lines[1] ?? '')?.[1];
  if (reason) return [reason];
  const reported = /^\s*not ok /.test(first) ? tapError(lines) : jestDifference(lines);
  if (reported.length > 0) return reported;
  if (/^npm (?:error|ERR!)/.test(first))
    return [
      lines.find((line) => !/^npm \S+(?: code | errno | syscall | path |$)/.test(line)) ?? first,
    ];

  const { message } = text;
  const stated = lines
    .slice(1)
    .find((line) =>
      /^\S*(?: error| undefined reference to)[: ]|^Module (?:not found|parse failed)/.test(line),
    );
  const under = TITLE.test(first) ? (stated ? [stated] : tellingAfter(lines, 0, 3)) : [];
  // Biome marks its message with a cross, and only advice follows it.
  const below = /^ +× /.test(under[0] ?? '') ? under.slice(0, 1) : under;
  if (below.length > 0)
    return /^[A-Z]?[a-z ]+:$/.test(first) || !first.endsWith(':') || stated
      ? below
      : [message, ...below];

  // Rust's anyhow lists its causes under a heading, the root last.
  const causes = lines.includes('Caused by:')
    ? tellingAfter(lines, lines.indexOf('Caused by:'), 9)
    : [];
  const root = causes.at(-1)?.replace(/^\s*\d+: /, '');
  if (root) return [root, '→', message];
  const detail = ERROR_FIELDS.map((name) => text.field(name)).find(
    (value) => value && !/^(?:[{[]|null$|true$)/.test(value),
  );
  // Node prints an object under the name of its class, which says nothing.
  if (detail && /^\w+ \{$/.test(first)) return [detail];
  return detail && !message.includes(detail)
    ? [message ? `${message}:` : '', detail]
    : [message || first];
}

/** A message without the types of exception that each layer of a program puts before it. */
export const gistOf = (message: string): string =>
  message.replace(
    /^(?:(?:[\w$]+\.)+[A-Z][\w$]*: (?:\([\w.]+\) )?|[\w$]*(?:[Ee]rror|Exception)(?: \[\w+\])?: )+/,
    '',
  );

/** Whether an exception says nothing that its cause has not said. */
const onlyWraps = (outer: Exception, root: Exception): boolean =>
  outer.heading === 'Error' ||
  outer.heading.includes(root.heading) ||
  gistOf(outer.heading) === gistOf(root.heading);

export function causeOf(text: RecordText): Cause {
  const [first = '', ...rest] = text.lines;
  const lines = [first, ...(stacksIn(first) ?? []), ...rest].map(withoutPrefix);
  // The root cause leads.
  const chain = text.error?.exceptions.toReversed() ?? [];
  const named = chain.filter(({ isNamed }) => isNamed);
  const [root, outer] = [named[0], named.length > 1 ? named.at(-1) : undefined];
  const telling = root ? [root.heading] : tellingLines(text, lines);
  const message = root
    ? [root, ...(outer && !onlyWraps(outer, root) ? [outer] : [])]
        .map((each) => describe(each, lines))
        .join(' → ')
    : telling.map(bare).join(' ');

  // Ruby names the file that it was loading, and then the one with the fault.
  const inCause = telling.flatMap((line) =>
    placesIn(line).slice(/\(SyntaxError\)$/.test(line) ? -1 : 0),
  );
  // For a syntax error, pytest marks the faulty file. Its frames lead only to the import.
  inCause.push(...lines.filter((line) => /^E +File "/.test(line)).flatMap(placesIn));
  const isBarePlace = /^(?:\S+:\d+|thread '.*:)$/.test(lines[0] ?? '');
  const leading = isBarePlace && chain.length < 2 ? placesIn(lines[0] ?? '') : [];
  const inFrames = chain
    .flatMap(({ frames }) => frames)
    .flatMap(({ file, ...frame }) => (file ? { path: file, ...frame } : []));
  const anywhere = lines.flatMap(placesIn);
  // pytest and rich list the calls from the outside in.
  if (/^_{3,} /.test(lines[0] ?? '') || lines.some((line) => line.includes('─ Traceback')))
    anywhere.reverse();
  const loading = /Failed to load \S+/.exec(first.slice(0, MAX_MESSAGE_LENGTH))?.[0] ?? '';
  const inPlugin = lines.find((line) => /^ +File: \//.test(line)) ?? '';
  const withoutLines = [
    ...`${inPlugin} ${message} ${loading}`.matchAll(/(?:File:|from|by|load) ["']?([^\s"']+\.\w+)/g),
  ].map(([, path = '']) => ({ path }));
  return {
    message,
    places: [
      ...(root ? [...inCause, ...leading, ...inFrames] : [...inFrames, ...inCause]),
      ...anywhere,
      ...withoutLines,
    ],
    isThrown: chain.length > 0,
  };
}
