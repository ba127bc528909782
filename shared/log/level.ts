import { logfmtFields, valueOf } from './fields.ts';

export const LEVELS = ['debug', 'info', 'warning', 'error', 'critical'] as const;

export type Level = (typeof LEVELS)[number];

const SPELLINGS: Record<Level, string[]> = {
  debug: ['debug', 'trace', 'dbg'],
  info: ['info', 'notice', 'information', 'inf'],
  warning: ['warning', 'warn', 'wrn'],
  error: ['error', 'err', 'severe'],
  critical: ['critical', 'fatal', 'panic', 'crit', 'emerg'],
};

const BY_NAME = new Map(LEVELS.flatMap((level) => SPELLINGS[level].map((name) => [name, level])));

/** A level in plain text comes early, after a time and a name; later, it is part of the message. */
const HEAD_LENGTH = 64;

const WORDS = [...BY_NAME.keys()].join('|');
const IN_PLAIN_TEXT = new RegExp(
  `(?:^|[\\s[(|:])(${WORDS.toUpperCase()})(?![\\w=/.-])` +
    `|[[<] ?(${WORDS}|Debug|Info|Warn|Warning|Error|Fatal) ?[\\]>]` +
    '|^(?:npm (warn|error)|([Ww]arning|[Ee]rror|[Ff]atal|panic)[:[]|[A-Z]\\w*(Error):|Traceback \\(| ?FAIL(?:ED)?\\s|[\\w.]*Exception:)',
);
const IN_LOGFMT = /(?:^|\s)(?:level|lvl)=/;
/** Compose and foreman put a name before each line. */
const BEFORE_JSON = /^[\w.-]{1,64} +\| (?=\{")/;
const IN_JSON = /"(?:level|severity|levelname|lvl|log\.level)": ?"?(\w+)/g;

export function levelNamed(name: string): Level | undefined {
  return BY_NAME.get(name) ?? BY_NAME.get(name.toLowerCase());
}

export function rankOf(level: Level): number {
  return LEVELS.indexOf(level);
}

/** The level that a line states, if it clearly does. `text` has no colour codes. */
export function detectLevel(text: string): Level | undefined {
  if (text.startsWith('{"') || text.startsWith('{ "')) return levelInJson(text);
  const prefix = BEFORE_JSON.exec(text)?.[0];
  if (prefix) return levelInJson(text.slice(prefix.length));
  const field =
    IN_LOGFMT.test(text) &&
    logfmtFields(text).fields.find(({ key }) => key === 'level' || key === 'lvl');
  const stated = field && levelNamed(valueOf(text, field));
  if (stated) return stated;
  // Long enough to see how a word that starts within the head ends.
  const found = IN_PLAIN_TEXT.exec(text.slice(0, HEAD_LENGTH + 16));
  if (!found || found.index > HEAD_LENGTH) return undefined;
  return levelNamed(found[1] ?? found[2] ?? found[3] ?? found[4] ?? found[5] ?? 'error');
}

/** Finds a top-level field without parsing the line, which may be huge. */
function levelInJson(text: string): Level | undefined {
  let depth = 0;
  let inString = false;
  let position = 0;
  IN_JSON.lastIndex = 0;
  for (let found; (found = IN_JSON.exec(text));) {
    for (; position < found.index; position++) {
      const character = text[position];
      if (character === '\\') position++;
      else if (character === '"') inString = !inString;
      else if (!inString && character === '{') depth++;
      else if (!inString && character === '}') depth--;
    }
    if (depth !== 1 || inString) continue;
    const value = found[1] ?? '';
    return levelNamed(value) ?? levelOfNumber(Number(value));
  }
  return undefined;
}

/** pino's and bunyan's scale: 10 trace, 20 debug, 30 info, 40 warn, 50 error, 60 fatal. */
function levelOfNumber(value: number): Level | undefined {
  return value >= 10 && value < 70 ? LEVELS[Math.max(0, Math.floor(value / 10) - 2)] : undefined;
}
