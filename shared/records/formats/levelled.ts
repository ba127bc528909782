// Finds a level written as a word, after any time and names and before the message. This general
// rule reads the loggers that have no format of their own here.
import { LEVEL_SPELLINGS, LEVELS, type Level } from '../../log/level.ts';
import { matchAt } from '../../regex/match-at.ts';
import { makeHead, type Head } from '../format.ts';

const DAY = /(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun),? )?/.source;
const DATE = /\d{1,4}[-/. ](?:\d\d?|[A-Z][a-z]{2})[-/. ]\d{1,4}|[A-Z][a-z]{2} +\d\d?(?:,? \d{4})?/
  .source;
const TIME = /\d\d?:\d\d(?::\d\d(?:[.,:]\d+)?(?:[ \u202f]?[AP]M)?|[ \u202f]?[AP]M)/.source;
const ZONE = /(?:Z| ?[+-]\d\d:?\d\d| (?:UTC|GMT|[ECMP][SD]T|[CEW]ES?T|[BIJK]ST)\b| 20\d\d(?=\]))?/
  .source;
const STAMP = new RegExp(`\\[?(?:${DAY}(?:${DATE})[T_ ,:-]{1,3})?${TIME}${ZONE}\\]?`, 'y');

/** Where the time at `start` ends, or 0 if there is none. */
export function endOfStamp(text: string, start: number): number {
  STAMP.lastIndex = start;
  return STAMP.test(text) ? STAMP.lastIndex : 0;
}

/** Skips punctuation and numbers. It stops at a word, and at a quote, data, a path or a test's tick. */
const BEFORE_WORD = /(?:[^A-Za-z\d"'`{/✓✔√]|\d\w*\/?|\{[\w.:-]{1,60}\})*/y;
const WORD = /[A-Za-z][\w.$/@-]*(?:=\S*)?/y;

/** A level comes early. Later, the word is part of the message. */
const MAX_WORDS = 9;
const MAX_HEAD_LENGTH = 160;

/** Words that count as levels only in capitals or in brackets. */
const OTHER_WORDS: [string, Level][] = [
  ['log', 'info'],
  ['note', 'info'],
  ['system', 'info'],
  ['success', 'info'],
  ['fine', 'debug'],
  ['fail', 'error'],
  // Some formats cut a level to five letters.
  ['warni', 'warning'],
  ['criti', 'critical'],
];

const spellings = ([name, level]: [string, Level]): [string, Level][] =>
  [name, name.toUpperCase(), name.charAt(0).toUpperCase() + name.slice(1)].map((each) => [
    each,
    level,
  ]);

const USUAL_WORDS = new Map(
  LEVELS.flatMap((level) => LEVEL_SPELLINGS[level].flatMap((name) => spellings([name, level]))),
);
const LEVEL_WORDS = new Map([...USUAL_WORDS, ...OTHER_WORDS.flatMap(spellings)]);

/** Monolog writes `local.ERROR:`, and Celery `INFO/MainProcess]`. */
const JOINED_LEVEL = /(?:[\w-]+[./]([A-Z]{4,9})(?=[:\]])|([A-Z]{4,9})\/[\w-]+\])/y;

/** Words that show that a line is a sentence, and not a logger's prefix. */
const PROSE =
  /^(?:a|an|the|to|is|was|are|as|at|of|on|in|no|not|and|or|for|with|level|found|got|test|it|should|ok|[A-Z][a-z]+(?:ing|ed))$/;

/** Within a sentence, only these forms leave no doubt. */
const IN_SENTENCE = /^[^"'`✓✔√]{1,64}? (?:\[(ERROR|WARN|WARNING|FATAL)\]|(ERROR|WARNING|FATAL):) /;

/** "error: null" says that there was none. */
const NOTHING = /:\s*(?:null|nil|<nil>|none|None|undefined|false|0)\s*[,;]?$/y;

/** Such as "Error loading config" and "error during build", but not "Error handling is on". */
const FAILED_AT =
  / (?:(?!handling|reporting|logging|tracking|monitoring|checking)[a-z]+ing|in|on|at|from|when|while|during|occurred|TS\d+:)[ :]/y;

const BEFORE_MESSAGE = /[\]>)!]?(?:\[\w+\]| \(\d+\)| -- | \d+#\d+| +\d+ ---)?[\s\]:|-]*/y;

const isCapitals = (word: string): boolean => word.charCodeAt(1) < 0x61;

/** Whether a word that is not in capitals is set apart as a level is. */
function isSetApart(text: string, start: number, end: number, isFirst: boolean): boolean {
  const before = text.slice(Math.max(0, start - 2), start);
  const after = text.slice(end, end + 12);
  if (/[[<:] ?$/.test(before) && /^ *[\]>]/.test(after)) return true;
  if (!USUAL_WORDS.has(text.slice(start, end))) return false;
  if (/^(?:\[[\w/-]+\])?:(?!\/)/.test(after)) return !matchAt(NOTHING, text, end);
  return /^(?:\t| *\|| {2}| -+ )/.test(after) || (isFirst && /^ [[(]/.test(after));
}

/** The level that a line states after `from`, which is the end of its time if it `isStamped`. */
export function levelAfter(text: string, from: number, isStamped: boolean): Head | undefined {
  let position = from;
  let plainWords = 0;
  for (let count = 0; count < MAX_WORDS && position < MAX_HEAD_LENGTH; count++) {
    BEFORE_WORD.lastIndex = position;
    BEFORE_WORD.test(text.length > MAX_HEAD_LENGTH * 4 ? text.slice(0, MAX_HEAD_LENGTH * 4) : text);
    const start = (WORD.lastIndex = BEFORE_WORD.lastIndex);
    if (!WORD.test(text)) return undefined;
    const word = text.slice(start, (position = WORD.lastIndex));

    const level = LEVEL_WORDS.get(word);
    if (level) {
      // An indented `error: …` is a member of a printed object.
      const mayBeLower = isStamped
        ? plainWords === 0 || text[start - 2] === ':'
        : from === 0 && plainWords === 0;
      const isFirst = count === 0;
      if (
        isCapitals(word) ||
        (mayBeLower && isSetApart(text, start, position, isFirst)) ||
        (mayBeLower && isFirst && level === 'error' && matchAt(FAILED_AT, text, position)) ||
        (isStamped && isFirst && /^(?:debug|info|warn)$/.test(word))
      )
        return entryAt(text, position, level);
    } else if (word.length > 5) {
      const joined = matchAt(JOINED_LEVEL, text, start);
      const inside = joined && USUAL_WORDS.get(joined[1] ?? joined[2] ?? '');
      if (inside) return entryAt(text, position, inside);
    }

    // Names have punctuation in or after them. A few bare ones may be a host or a logger.
    if (text[position] !== ' ' || !/^[A-Za-z][a-z]*$/.test(word)) continue;
    if (
      /[[(-] ?$/.test(text.slice(start - 2, start)) ||
      /^ +[-|[]/.test(text.slice(position, position + 24))
    )
      continue;
    if (PROSE.test(word) || ++plainWords > (isStamped ? 2 : 1)) break;
  }
  const found = IN_SENTENCE.exec(text.slice(from, from + 80));
  const level = found && USUAL_WORDS.get(found[1] ?? found[2] ?? '');
  return level ? makeHead({ kind: 'entry', level, messageAt: from }) : undefined;
}

function entryAt(text: string, levelEnd: number, level: Level): Head {
  BEFORE_MESSAGE.lastIndex = levelEnd;
  BEFORE_MESSAGE.test(text);
  // "Error loading config" is all message.
  const isSentence = /^[Ee]rror [a-z]/.test(text.slice(Math.max(0, levelEnd - 5), levelEnd + 2));
  const messageAt = isSentence ? levelEnd - 5 : BEFORE_MESSAGE.lastIndex;
  return makeHead({ kind: 'entry', level, messageAt });
}
