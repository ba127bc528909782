// Tells an error that says what is wrong from one that only says that something failed.
import { accessHead } from '../records/formats/access.ts';
import { withoutPrefix } from '../records/prefix.ts';
import type { RecordText } from '../records/record-text.ts';

/**
 * - `error` is a problem of its own.
 * - `request` is a 5xx line. It is one only if no error goes with it.
 * - `summary` names what failed. It is the cause only if nothing else tells.
 * - `boilerplate` is never a cause.
 */
export type Role = 'error' | 'request' | 'summary' | 'boilerplate';

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'));

const BOILERPLATE = anyOf(
  /^npm (?:error|ERR!) (?:Lifecycle script|code (?:\d+|ELIFECYCLE)|path |signal |A complete log)/,
  /ELIFECYCLE|ERR_PNPM_RECURSIVE|^(?:error:? )?(?:Command failed(?: with|\.$)|script ".*" exited|Test failed$|Type checking failed)/,
  /^app crashed|^Failed running '|^(?:[✗x] )?Build failed in|compiled with \d+ errors?|Tests failed\. Watching/,
  /could not compile |aborting due to |test failed, to rerun|^test result: FAILED|ld returned \d|linker command failed/,
  /^g?make(?:\[\d+\])?: \*\*\* \[|^BUILD FAIL|^FAILED \(|^FAIL$|^exit status \d|^r(?:ails|ake) aborted/,
  /Application startup failed\. Exiting|Worker failed to boot|Worker \(pid:\d+\) exited|Shutting down: Master|HaltServer/,
  /^KeyboardInterrupt|^(?:Failed to compile\.?|COMPILATION ERROR :|-> \[Help \d\]|\[Help \d\] .*|)$|^(?:To see the full|Re-run Maven|For more information about)/,
  /^pytest exited with code \d+$|^(?:=+ )?\d+ (?:errors?|failed)\b.* in [\d.]+s/,
  // ts-loader puts a bare place above each of its errors.
  /^(?:\.\/\S+ )?\d+:\d+-\d+$/,
  // Postgres turns a client away, such as a probe. A client that minds says so itself.
  /\] (?:\S+ )?FATAL: {2}(?:(?:role|database) ".*" does not exist|the database system is |terminating connection due to admin)/,
  /ERROR +run failed|command finished with error|command .* exited \(\d+\)/,
);

const SUMMARY = anyOf(
  /^npm (?:error|ERR!)|^ ?FAIL\s|^FAILED |^ERROR \S+\.py|^\s*[✕×✗✘] (?!\[ERROR|[\w-]+\([\w/-]+\): )| \.\.\. (?:FAIL|ERROR)/,
  /^Failed to execute goal|^Tests run: \d|^Segmentation fault|^Aborted \(|^Unhandled Errors?$/,
);

/** A test runner's short line has nothing under it, or only the assertion again. */
const MAX_SUMMARY_LINES = 3;

export function roleOf(text: RecordText, cause: { message: string; isThrown: boolean }): Role {
  const first = withoutPrefix(text.lines[0] ?? '');
  const isRequest =
    accessHead(first)?.level === 'error' || (!cause.isThrown && isBareRequest(text, cause.message));
  if (isRequest) return 'request';
  if ([first, cause.message].some((each) => BOILERPLATE.test(each.slice(0, 300))))
    return 'boilerplate';
  // node:test and TAP report a suite as failed because its tests are.
  if (/^\d+ subtests? failed/.test(cause.message)) return 'boilerplate';
  const isShort =
    text.lines.filter((line) => /^\s*(?!\d+ (?:pass|fail|expect))\S/.test(line)).length <=
      MAX_SUMMARY_LINES || first.startsWith('npm ');
  const isListed =
    (/^\s*--- FAIL/.test(first) && text.lines.length === 1) ||
    (/^\s*✖ .*ms\)$/.test(first) && !cause.isThrown);
  return isListed || (isShort && !cause.isThrown && SUMMARY.test(first)) ? 'summary' : 'error';
}

/** A structured access log gives a 5xx the level of an error, and says nothing more about it. */
function isBareRequest(text: RecordText, message: string): boolean {
  return (
    /^(?:(?:handled |http )?request(?: completed| errored| finished)?|(?:http )?(?:GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) \/\S*[\d .ms-]*|\{.*|\w+=.*)$/i.test(
      message,
    ) && Number(text.field('status')) >= 500
  );
}

export function isBoilerplate(line: string): boolean {
  return BOILERPLATE.test(withoutPrefix(line).trim().slice(0, 300));
}
