// A JSON object in one line, as pino, winston, zap, structlog, Serilog, MongoDB and Caddy write it.
import { levelMeantBy, levelOfSeverity, LEVELS, type Level } from '../../log/level.ts';
import { jsonMembers } from '../fields.ts';
import { makeHead, preamble, type Block, type Format, type Head } from '../format.ts';

const LEVEL_KEYS =
  'level severity levelname level_name lvl log.level loglevel logLevel LogLevel Level @l @level severityText severity_text SeverityText severityNumber s';

const LEVEL_FIELD = new RegExp(
  `"(${LEVEL_KEYS.replaceAll('.', '\\.').replaceAll(' ', '|')})": ?"?(\\w+)`,
  'g',
);

/** Most loggers put the level first. */
const LEADING_LEVEL = /^\{"level":"?(\w+)/;

/** The Elastic Common Schema nests the level under `log`. */
const NESTED_LEVEL = /"log": ?\{"level": ?"(\w+)/;

const STATUS = /"(?:status|status_code|statusCode)": ?"?([1-5])\d\d\b/;
const REQUEST = /"(?:method|request_method|request)": ?"[A-Z]{3,7}[" ]/;

/** One head for each level, since a flood of JSON would otherwise make one for each line. */
const HEADS = new Map(
  [undefined, ...LEVELS].map((level): [Level | undefined, Head] => [
    level,
    makeHead({ kind: 'data', level, isCertain: level !== undefined }),
  ]),
);

export function jsonHead(text: string): Head | undefined {
  if (!text.startsWith('{"') && !text.startsWith('{ "')) return undefined;
  const leading = LEADING_LEVEL.exec(text)?.[1];
  const level = (leading && levelMeantBy(leading)) || statedLevel(text) || impliedLevel(text);
  // With no level it may be the first line of several.
  return level || jsonMembers(text, 0) ? HEADS.get(level) : undefined;
}

/** Finds a top-level field without parsing the line, which may be huge. */
function statedLevel(text: string): Level | undefined {
  let depth = 0;
  let inString = false;
  let position = 0;
  LEVEL_FIELD.lastIndex = 0;
  for (let found; (found = LEVEL_FIELD.exec(text));) {
    for (; position < found.index; position++) {
      const character = text[position];
      if (character === '\\') position++;
      else if (character === '"') inString = !inString;
      else if (!inString && character === '{') depth++;
      else if (!inString && character === '}') depth--;
    }
    const level = depth === 1 && !inString && levelOfField(text, found[1] ?? '', found[2] ?? '');
    if (level) return level;
  }
  return levelMeantBy(NESTED_LEVEL.exec(text)?.[1] ?? '');
}

function levelOfField(text: string, key: string, value: string): Level | undefined {
  if (key === 'severityNumber') return levelOfSeverity(Number(value));
  // Only MongoDB calls the level "s".
  if (key === 's' && !text.startsWith('{"t":')) return undefined;
  return value === 'http' || value === 'log' ? 'info' : levelMeantBy(value);
}

function impliedLevel(text: string): Level | undefined {
  // Serilog's compact format leaves the level out when it is "Information".
  if (text.startsWith('{"@t":')) return 'info';
  const statusClass = REQUEST.test(text) && STATUS.exec(text)?.[1];
  return statusClass ? (statusClass === '5' ? 'error' : 'info') : undefined;
}

/** A record that its logger prints over many lines has its level among the outermost members. */
function members(): Block {
  let depth: number | undefined;
  return ({ text, indent }) => {
    if (indent <= 0) return 'done';
    depth ??= indent;
    const value = indent === depth && /^\s+"?(?:level|severity)"?: ["']?(\w+)/.exec(text)?.[1];
    return (value && levelMeantBy(value)) || 'in';
  };
}

export const prettyJson: Format = { openings: [preamble(/^\{$/, members)] };
