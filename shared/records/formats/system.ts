// Servers and system logs that give a level as a letter, a sign or a number.
import { levelMeantBy, type Level } from '../../log/level.ts';
import { matchAt } from '../../regex/match-at.ts';
import { makeHead, type Head } from '../format.ts';
import { isFrame } from '../grammar.ts';

interface Header {
  /** It matches up to the message, and its first group stands for the level. */
  pattern: RegExp;
  levelOf(code: string): Level | undefined;
}

const REDIS_SIGNS: Record<string, Level> = {
  '.': 'debug',
  '-': 'debug',
  '*': 'info',
  '#': 'warning',
};

const SYSLOG_SEVERITIES = 'critical critical critical error warning info info debug'.split(' ');

const byLetter = (pattern: RegExp): Header => ({ pattern, levelOf: levelMeantBy });

const HEADERS: Header[] = [
  // klog and glog.
  byLetter(/^([IWEF])\d{4,8} \d\d:\d\d:\d\d\.\d+ +\d+ [^\s\]]+\] ?/),
  // logcat, in its threadtime, time and brief formats.
  byLetter(/^(?:\d{4}-)?\d\d-\d\d \d\d:\d\d:\d\d\.\d+ +\d+ +\d+ ([VDIWEF]) [^:]{0,80}: ?/),
  byLetter(/^(?:\d\d-\d\d \d\d:\d\d:\d\d\.\d+ )?([VDIWEF])\/[\w. -]{1,80}(?:\( *\d+\))?: /),
  // Tornado and Jupyter.
  byLetter(/^\[([DIWEC]) [\d :.-]{8,26} [\w.:]+\] ?/),
  // MongoDB before it wrote JSON.
  byLetter(/^\d{4}-\d\d-\d\dT\S{12,18} ([IWEF]|D\d?) +[A-Z_-]+ +\[[^\]]+\] /),
  {
    pattern: /^\d+:[MSCX] \d\d \w{3} \d{4} [\d:.]{12} ([-.*#]) /,
    levelOf: (sign) => REDIS_SIGNS[sign],
  },
  {
    pattern: /^<(\d{1,3})>(?:1 (?:\S+ ){5}(?:- )?|\w{3} +\d+ [\d:]{8} \S+ )?/,
    levelOf: (priority) => levelMeantBy(SYSLOG_SEVERITIES[Number(priority) % 8] ?? ''),
  },
  // npm's debug package, when it does not write to a terminal.
  {
    pattern:
      /^\d{4}-\d\d-\d\dT[\d:.]{12}Z (?=(?!error|warn|info|fatal)([a-z][\w-]*(?::[a-z][\w-]*)+) )/,
    levelOf: () => 'debug',
  },
];

const ANY_HEADER = new RegExp(
  `^(?:${HEADERS.map(({ pattern }) => pattern.source.slice(1)).join('|')})`,
);

export function systemHead(text: string): Head | undefined {
  if (!ANY_HEADER.test(text)) return undefined;
  for (const { pattern, levelOf } of HEADERS) {
    const found = pattern.exec(text);
    if (!found) continue;
    const messageAt = found[0].length;
    const level = levelOf(found[1] ?? '');
    const sequel = isSequel(text, messageAt) || matchAt(ANDROID_CRASH, text, messageAt) !== null;
    return makeHead({ kind: 'entry', level, messageAt, isCertain: true, isSequel: sequel });
  }
  return undefined;
}

/** What follows "FATAL EXCEPTION" in logcat, before the frames. */
const ANDROID_CRASH = /Process: [\w.:]+, PID|(?:[a-z]\w*\.){2,}\w*(?:Exception|Error)\b/y;

/** Postgres explains an entry in further ones. A stack may have the logger's prefix on each line. */
const SEQUEL =
  /(?:\S+ ){0,2}(?:DETAIL|HINT|STATEMENT|CONTEXT|QUERY|LOCATION): {2}|Caused by: |\s*\.\.\. \d+ more/y;

const MAY_BE_FRAME = /\s*(?:at |from |File ")/y;

/** Whether the message at `start` only carries on the entry before it. */
export function isSequel(text: string, start: number): boolean {
  if (matchAt(SEQUEL, text, start)) return true;
  return matchAt(MAY_BE_FRAME, text, start) !== null && isFrame(`  ${text.slice(start)}`);
}
