import { matchAt } from '../regex/match-at.ts';

/**
 * A key and where its value lies in the text. Working by position keeps large numbers whole and
 * colours in place, and costs nothing for what is nested inside, however deep that goes.
 */
export interface Field {
  key: string;
  start: number;
  end: number;
  /** The value is a string, and its quotes lie just outside `start` and `end`. */
  quoted: boolean;
}

const SCALAR = /-?\d[\d.eE+-]*|true|false|null/y;
const LOGFMT_KEY = /([A-Za-z_@][\w.@/-]*)=/y;
const BARE_VALUE = /[^\0- ]*/y;

function skipSpace(text: string, start: number): number {
  let position = start;
  while (text.charCodeAt(position) <= 0x20) position++;
  return position;
}

/** Each `endOf…` gives the position after the thing that starts at `start`, or -1. */
function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); quote >= 0; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text[quote - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote + 1;
  }
  return -1;
}

function endOfValue(text: string, start: number): number {
  if (text[start] === '"') return endOfString(text, start);
  if (text[start] !== '{' && text[start] !== '[') {
    SCALAR.lastIndex = start;
    return SCALAR.test(text) ? SCALAR.lastIndex : -1;
  }
  let depth = 0;
  for (let position = start; position >= 0 && position < text.length;) {
    const character = text[position];
    if (character === '{' || character === '[') depth++;
    else if ((character === '}' || character === ']') && --depth === 0) return position + 1;
    position = character === '"' ? endOfString(text, position) : position + 1;
  }
  return -1;
}

function fieldAt(key: string, text: string, start: number, end: number): Field {
  const quoted = text[start] === '"';
  return quoted ? { key, start: start + 1, end: end - 1, quoted } : { key, start, end, quoted };
}

/** The members of the JSON object or list at `start`, and where it ends. A list's keys are its indexes. */
export function jsonMembers(
  text: string,
  start: number,
): { fields: Field[]; end: number } | undefined {
  const isObject = text[start] === '{';
  if (!isObject && text[start] !== '[') return undefined;
  const closer = isObject ? '}' : ']';
  const fields: Field[] = [];
  let position = skipSpace(text, start + 1);
  while (text[position] !== closer) {
    let key = String(fields.length);
    if (isObject) {
      const keyEnd = text[position] === '"' ? endOfString(text, position) : -1;
      if (keyEnd < 0 || text[skipSpace(text, keyEnd)] !== ':') return undefined;
      key = unescape(text.slice(position + 1, keyEnd - 1));
      position = skipSpace(text, skipSpace(text, keyEnd) + 1);
    }
    const end = endOfValue(text, position);
    if (end < 0) return undefined;
    fields.push(fieldAt(key, text, position, end));
    position = skipSpace(text, end);
    if (text[position] === ',') position = skipSpace(text, position + 1);
    else if (text[position] !== closer) return undefined;
  }
  return { fields, end: position + 1 };
}

/** The `key=value` pairs in a line after `from`, and whether it has nothing else. */
export function logfmtFields(text: string, from = 0): { fields: Field[]; isWhole: boolean } {
  const fields: Field[] = [];
  let isWhole = true;
  for (let position = skipSpace(text, from); position < text.length;) {
    const key = matchAt(LOGFMT_KEY, text, position);
    const start = position + (key?.[0].length ?? 0);
    const closed = key && text[start] === '"' ? endOfString(text, start) : -1;
    const end = closed < 0 ? start + (matchAt(BARE_VALUE, text, start)?.[0].length ?? 0) : closed;
    if (key?.[1])
      fields.push(
        closed < 0 ? { key: key[1], start, end, quoted: false } : fieldAt(key[1], text, start, end),
      );
    else isWhole = false;
    position = skipSpace(text, end);
  }
  return { fields, isWhole };
}

/** The pairs in a sentence, as in `gave up (code=500, tries=2)`. Its punctuation is no part of them. */
export function pairsInSentence(text: string): Field[] {
  // A blank takes the place of a bracket before a key, so that all positions stay the same.
  const { fields } = logfmtFields(text.replace(/(?<!\S)[([](?=[A-Za-z_][\w.-]{0,64}=)/g, ' '));
  return fields.map((field) => {
    if (field.quoted) return field;
    const value = text.slice(field.start, field.end);
    const punctuation = /[([{]/.test(value) ? /[,;]$/ : /[)\]][,;:.]?$|[,;]$/;
    return { ...field, end: field.end - (punctuation.exec(value)?.[0].length ?? 0) };
  });
}

/** The text of a JSON string, given without its quotes. */
export function unescape(quoted: string): string {
  try {
    return quoted.includes('\\') ? String(JSON.parse(`"${quoted}"`)) : quoted;
  } catch {
    return quoted;
  }
}

export function valueOf(text: string, { start, end, quoted }: Field): string {
  return quoted ? unescape(text.slice(start, end)) : text.slice(start, end);
}

/** The field at a dotted path, among some fields of a text or within them. */
export function fieldAtPath(text: string, fields: Field[], path: string): Field | undefined {
  for (const field of fields) {
    if (field.key === path) return field;
    // A key may have dots of its own, as `service.name` does.
    if (field.quoted || path[field.key.length] !== '.' || !path.startsWith(field.key)) continue;
    const members = jsonMembers(text, field.start)?.fields ?? [];
    const found = fieldAtPath(text, members, path.slice(field.key.length + 1));
    if (found) return found;
  }
  return undefined;
}
