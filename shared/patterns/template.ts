import { MESSAGE_KEYS } from '../log/fields.ts';
import { escapeRegex } from '../regex/escape.ts';

/** A longer line is known by its start. */
const MAX_LENGTH = 400;

/** Splitting by this leaves words at the even places, and what separates them at the odd ones. */
const SEPARATORS = /([ \t,;=&?"'()[\]{}]+:?[" \t[{]*)/;

/** An id is hexadecimal, with a digit and a letter in it; any other run of digits is a number. */
const VARIABLE = /\b(?=[\da-f-]*\d)(?=[\d-]*[a-f])[\da-f]{7,}(?:-[\da-f]{4,})*\b|\d+(?:\.\d+)*/g;

/** The feed has no control characters, so these stand for what varies. */
const NUMBER = '\x01';
const DECIMAL = '\x02';
const ID = '\x03';
const ANY = '\x04';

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

/**
 * Drain's first step is to sort lines by length and by first word. Separators, field names, the
 * start of a path and a record's message count here too: to hide /health is not to hide /users.
 */
export function tokenize(text: string): Tokens {
  const isCut = text.length > MAX_LENGTH;
  const parts = text.slice(0, MAX_LENGTH).split(SEPARATORS);
  if (isCut && parts.length > 2) parts.length -= 2;
  const shapes = parts.map((part, index) =>
    index % 2 ? part.replace(/[ \t]+/g, ' ') : shapeOf(part),
  );
  const firstWord = shapes.findIndex((shape, index) => index % 2 === 0 && /\p{L}{2}/u.test(shape));
  const anchors = shapes.map((shape, index) => {
    if (index % 2 || index === firstWord || isKeyBefore(parts[index + 1])) return shape;
    if (isKeyBefore(parts[index - 1]) && MESSAGE_KEYS.includes(parts[index - 2] ?? ''))
      return shape;
    return /^(?:\/(?:api|v\x01))*\/[^/]*/.exec(shape)?.[0] ?? '';
  });
  return { parts, shapes, isCut, key: `${isCut}${anchors.join('\n')}` };
}

/** One kind of line: what its lines share, with holes where they differ. */
export class Template {
  count = 1;
  private readonly parts: string[];
  private readonly shapes: string[];
  private readonly isCut: boolean;

  constructor(
    readonly source: string,
    { parts, shapes, isCut }: Tokens,
  ) {
    [this.parts, this.shapes, this.isCut] = [[...parts], [...shapes], isCut];
  }

  /** From 0 to 1, or -1 if the line is of another kind. */
  similarity({ parts, shapes }: Tokens): number {
    let [telling, same] = [0, 0];
    for (let index = 0; index < shapes.length; index += 2) {
      const [mine = '', theirs = ''] = [this.shapes[index], shapes[index]];
      if (isKeyBefore(parts[index + 1]) || (mine === theirs && !hasLetter(mine))) continue;
      telling++;
      if (mine === theirs || mine === ANY) same++;
    }
    const holes = this.shapes.filter((shape) => shape === ANY).length;
    const share = telling === 0 ? 1 : same / telling;
    // Holes match anything, so they must not make it ever easier to add more.
    return same === telling || (same - holes) / telling > SIMILARITY ? share : -1;
  }

  add({ parts, shapes }: Tokens): void {
    this.count++;
    for (const [index, part] of parts.entries()) {
      const [mine = '', shape = ''] = [this.parts[index], shapes[index]];
      if (mine === part) continue;
      if (index % 2) this.parts[index] = shape.replaceAll(' ', '\n');
      else if (this.shapes[index] !== shape) this.parts[index] = this.shapes[index] = ANY;
      else
        this.parts[index] = /\d\.\d|\x02/.test(`${mine} ${part}`)
          ? shape.replaceAll(NUMBER, DECIMAL)
          : shape;
    }
  }

  /** Such as `GET /users/<n> 200 <n>ms`. */
  get label(): string {
    const text = this.settled()
      .replaceAll('\n', ' ')
      .replace(/[\x01-\x04]/g, (hole) => HOLES[hole]?.label ?? '');
    return this.isCut ? `${text} …` : text;
  }

  /** Matches every line that has been added. */
  get regex(): string {
    const body = escapeRegex(this.settled())
      .replace(/[\x01-\x04]/g, (hole) => HOLES[hole]?.regex ?? '')
      .replaceAll('\n', '\\s+');
    return `^${body}${this.isCut ? '' : '$'}`;
  }

  /** One line alone does not show what varies, so all its numbers are taken to. */
  private settled(): string {
    if (this.count > 1) return this.parts.join('');
    const loosened = (part: string, index: number): string => {
      const shape = this.shapes[index] ?? '';
      return index % 2 ? part : /\d\.\d/.test(part) ? shape.replaceAll(NUMBER, DECIMAL) : shape;
    };
    return this.parts.map(loosened).join('');
  }
}
