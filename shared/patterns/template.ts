import { presentedText } from '../records/presentation.ts';
import { MESSAGE_KEYS } from '../records/structure.ts';
import { escapeRegex } from '../regex/escape.ts';

/** A longer line is known by its start. */
const MAX_LENGTH = 1000;

/** Splitting by this leaves words at the even places, and what separates them at the odd ones. */
const SEPARATORS = /([ \t,;=&?"'()[\]{}]+:?[" \t[{]*)/;

/** An id is hexadecimal, with a digit and a letter in it; any other run of digits is a number. */
const VARIABLE = /\b(?=[\da-f-]*\d)(?=[\d-]*[a-f])[\da-f]{7,}(?:-[\da-f]{4,})*\b|\d+(?:\.\d+)*/g;

/** The feed has no control characters, so these stand for what varies. */
const NUMBER = '\x01';
const DECIMAL = '\x02';
const ID = '\x03';
const ANY = '\x04';

const HOLE = /[\x01-\x04]/g;

const HOLES: Record<string, { label: string; regex: string }> = {
  [NUMBER]: { label: '<n>', regex: '\\d+' },
  [DECIMAL]: { label: '<n>', regex: '[\\d.]+' },
  [ID]: { label: '<id>', regex: '[\\da-f-]+' },
  [ANY]: { label: '<*>', regex: '\\S*' },
};

/** Two lines are of one kind if more than this share of their telling words agree. */
const SIMILARITY = 0.6;

const hasLetter = (word: string): boolean => /\p{L}/u.test(word);

export interface Tokens {
  parts: string[];
  /** `parts` with numbers and ids masked. */
  shapes: string[];
  isCut: boolean;
  /** Lines that differ in this are never of one kind. */
  key: string;
}

function shapeOf(word: string): string {
  return /\d/.test(word)
    ? word.replace(VARIABLE, (found) => (/[a-f]/.test(found) ? ID : NUMBER))
    : word;
}

const isKeyBefore = (separator: string | undefined): boolean =>
  separator !== undefined && /^=|^["']:/.test(separator);

/** A level or an HTTP status: to hide the successes is not to hide the failures. */
function isOutcome(parts: string[], index: number): boolean {
  const [before = '', word = ''] = [parts[index - 2], parts[index]];
  if (/^(?:level|lvl|severity)$/.test(before) && isKeyBefore(parts[index - 1])) return true;
  return (
    word.length === 3 && /^[1-5]\d\d$/.test(word) && /^\/|^HTTP\/|^(?:status|code)/i.test(before)
  );
}

/**
 * Drain's first step is to sort lines by length and by first word. Separators, field names, the
 * start of a path and a record's message count here too: to hide /health is not to hide /users.
 */
export function tokenize(text: string): Tokens {
  const isCut = text.length > MAX_LENGTH;
  const parts = text.slice(0, MAX_LENGTH).split(SEPARATORS);
  if (isCut && parts.length > 2) parts.length -= 2;
  const shapes = parts.map((part, index) => {
    if (index % 2) return part.replace(/[ \t]+/g, ' ');
    return isOutcome(parts, index) ? part : shapeOf(part);
  });
  const firstWord = shapes.findIndex((shape, index) => index % 2 === 0 && /\p{L}{2}/u.test(shape));
  const anchors = shapes.map((shape, index) => {
    if (
      index % 2 ||
      index === firstWord ||
      isOutcome(parts, index) ||
      isKeyBefore(parts[index + 1])
    )
      return shape;
    if (isKeyBefore(parts[index - 1]) && MESSAGE_KEYS.includes(parts[index - 2] ?? ''))
      return shape;
    return /^(?:\/(?:api|v\x01))*\/[^/]*/.exec(shape)?.[0] ?? '';
  });
  return { parts, shapes, isCut, key: `${isCut}${anchors.join('\n')}` };
}

/**
 * One kind of line: what its lines share, with holes where they differ. Every number is a hole from
 * the start, or a rule made from it would stop working at the next pid or the next day.
 */
export class Template {
  count = 0;
  private readonly shapes: string[];
  /** Which words have had a fraction, and which separators more or less space than one blank. */
  private readonly loose = new Set<number>();
  private readonly isCut: boolean;

  constructor(
    readonly source: string,
    tokens: Tokens,
  ) {
    [this.shapes, this.isCut] = [[...tokens.shapes], tokens.isCut];
    this.add(tokens);
  }

  /** From 0 to 1, or -1 if the line is of another kind. */
  similarity({ parts, shapes }: Tokens): number {
    let [telling, same, holes] = [0, 0, 0];
    for (let index = 0; index < shapes.length; index += 2) {
      const [mine = '', theirs] = [this.shapes[index], shapes[index]];
      // The names of fields agree already, and their values are there to vary.
      const isField = isKeyBefore(parts[index + 1]) || isKeyBefore(parts[index - 1]);
      if (isField || (mine === theirs && !hasLetter(mine))) continue;
      telling++;
      if (mine === theirs) same++;
      else if (mine === ANY) holes++;
    }
    // Holes match anything, so they must not make it ever easier to add more.
    if (same + holes === telling) return 1;
    return same / telling > SIMILARITY ? same / telling : -1;
  }

  add({ parts, shapes }: Tokens): void {
    this.count++;
    for (const [index, part] of parts.entries()) {
      if (this.shapes[index] !== shapes[index]) this.shapes[index] = ANY;
      else if (part !== shapes[index] && (index % 2 === 1 || /\d\.\d/.test(part)))
        this.loose.add(index);
    }
  }

  /** Such as `GET /users/<n> 200 <n>ms`. A record reads as it does in the log, message first. */
  get label(): string {
    // For a moment the holes are numbers, so that JSON with holes in it is still JSON.
    const text = this.shapes.join('').replace(HOLE, (hole) => `-0.${hole.charCodeAt(0)}e0`);
    const label = (presentedText(text)?.[0] ?? text).replace(
      /-0\.([1-4])e0/g,
      (_, code) => HOLES[String.fromCharCode(code)]?.label ?? '',
    );
    return this.isCut ? `${label} …` : label;
  }

  /** Matches every line that has been added. */
  get regex(): string {
    const pieces = this.shapes.map((shape, index) => {
      const escaped = escapeRegex(shape);
      if (!this.loose.has(index)) return escaped;
      return index % 2 ? escaped.replaceAll(' ', '\\s+') : escaped.replaceAll(NUMBER, DECIMAL);
    });
    return `^${pieces.join('').replace(HOLE, (hole) => HOLES[hole]?.regex ?? '')}${this.isCut ? '' : '$'}`;
  }
}
