import type { Range } from './hide-ranges.ts';

/** One line of a secret that has several, such as a key, is a secret if it is at least this long. */
const SHORTEST_PART = 4;

/** A secret as a program is likely to print it: as it is, in JSON, and in a URL. */
export function spellingsOf(secret: string): string[] {
  const lines = secret.split(/[\r\n]+/).map((line) => line.trim());
  const shortest = lines.filter(Boolean).length > 1 ? SHORTEST_PART : 1;
  const parts = lines.filter(({ length }) => length >= shortest);
  return [
    ...new Set(
      parts.flatMap((part) => [
        part,
        JSON.stringify(part).slice(1, -1),
        encodeURIComponent(part.toWellFormed()),
      ]),
    ),
  ];
}

/** Finds secrets whose text is known. None is ever dropped, because a process may still have it. */
export class SecretTexts {
  /** Each spelling, with how many of its first characters an unfinished line may show. */
  private readonly spellings = new Map<string, number>();

  /** The spellings as UTF-8 read as Latin-1, with one character for each byte. */
  private readonly asBytes = new Set<string>();

  add(secret: string, shown = 0): void {
    for (const spelling of spellingsOf(secret)) {
      this.spellings.set(spelling, shown);
      this.asBytes.add(Buffer.from(spelling).toString('latin1'));
    }
  }

  occurIn(text: string | Buffer): boolean {
    for (const spelling of this.spellings.keys()) if (text.includes(spelling)) return true;
    return false;
  }

  /** `bytes` is UTF-8 that has been read as Latin-1, which is much quicker than decoding it. */
  occurInBytes(bytes: string): boolean {
    for (const spelling of this.asBytes) if (bytes.includes(spelling)) return true;
    return false;
  }

  /** Where the secrets occur in a text. The ranges are in no order, and may overlap. */
  rangesIn(text: string): Range[] {
    const ranges: Range[] = [];
    for (const spelling of this.spellings.keys()) {
      for (let at = text.indexOf(spelling); at >= 0; at = text.indexOf(spelling, at + 1))
        ranges.push([at, at + spelling.length]);
    }
    return ranges;
  }

  /** Where the end of a text could be the start of a secret, or else the text's length. */
  unfinishedFrom(text: string): number {
    let from = text.length;
    for (const [spelling, shown] of this.spellings) {
      let at = Math.max(0, text.length - spelling.length + 1);
      while (at < from && !spelling.startsWith(text.slice(at))) at++;
      if (text.length - at > shown) from = Math.min(from, at);
    }
    return from;
  }
}
