// Picks the lines of an error record that say what went wrong. Compilers, linters and test runners
// each put them somewhere else, among titles, excerpts and advice.
import { isFrame } from '../records/grammar.ts';
import type { RecordText } from '../records/record-text.ts';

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

const ERROR_FIELDS = [
  'err.message',
  'error.message',
  'error',
  'err',
  'exception.message',
  'reason',
];

/** Up to `count` lines after the one at `index` that say something. */
export function tellingAfter(lines: string[], index: number, count: number): string[] {
  const rest = lines.slice(index + 1, index + 40);
  // What follows a frame, or the name of Vite's plugin, is no part of the message.
  const end = rest.findIndex((line) => isFrame(line) || line.startsWith('  Plugin: '));
  return rest
    .slice(0, end < 0 ? undefined : end)
    .filter((line, at) => !NOT_TELLING.test(line) && !UNDERLINE.test(rest[at + 1] ?? ''))
    .slice(0, count);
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
export function tellingLines(text: RecordText, lines: string[]): string[] {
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
