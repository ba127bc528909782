import { MAX_LINE_LENGTH } from '../../shared/limits.ts';
import { StyledText, visibleText } from '../../shared/log/styled-text.ts';
import type { RegexEngine } from '../../shared/regex/engine.ts';
import { Pattern } from '../../shared/regex/pattern.ts';
import { unfinishedMatchSource } from '../../shared/regex/unfinished-match.ts';
import { REDACTED } from '../../shared/redacted.ts';

/** One line of a secret that has several, such as a key, is a secret if it is at least this long. */
const SHORTEST_PART = 4;

/** A few characters of a random token give nothing away, and many a prompt ends in one of them. */
const SHOWN_OF_TOKEN = 3;

export interface Redaction {
  /** Those with no source are for all. */
  patterns: { source?: string; pattern: string }[];
  secrets: string[];
}

type Range = [start: number, end: number];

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

/** Takes secrets out of lines. It looks at their visible text, so colour codes cannot hide one. */
export class Redactor {
  /** Each with how much of its start may be shown. One is never dropped: a process may still have it. */
  private readonly secrets = new Map<string, number>();
  private patterns: { source?: string; whole: Pattern; unfinished: () => Pattern }[] = [];

  configure({ patterns, secrets }: Redaction, engine: RegexEngine): void {
    for (const spelling of secrets.flatMap(spellingsOf)) this.secrets.set(spelling, 0);
    this.patterns = patterns.map(({ source, pattern }) => {
      const whole = new Pattern(engine, pattern);
      let unfinished: Pattern | undefined;
      return {
        source,
        whole,
        unfinished: () =>
          (unfinished ??= new Pattern(engine, unfinishedMatchSource(whole.syntax.root))),
      };
    });
  }

  addToken(token: string): void {
    this.secrets.set(token, SHOWN_OF_TOKEN);
  }

  /** Whole lines, joined by `\n`. Nearly always, one look at all of them finds nothing. */
  lines(source: string, coded: string): string {
    const text = visibleText(coded);
    const mayHaveAny =
      [...this.secrets.keys()].some((secret) => text.includes(secret)) ||
      this.patternsFor(source).some(({ whole }) => whole.prefilter?.test(text) ?? true);
    if (!mayHaveAny) return coded;
    return coded
      .split('\n')
      .map((line) => this.line(source, line))
      .join('\n');
  }

  /** Whether encoded lines certainly have nothing to take out. */
  isClear(source: string, ...encoded: Buffer[]): boolean {
    if (this.patternsFor(source).length > 0) return false;
    return [...this.secrets.keys()].every((secret) =>
      encoded.every((bytes) => !bytes.includes(secret)),
    );
  }

  /** A line that has not ended, without whatever at its end could yet become a secret. */
  unfinished(source: string, coded: string): string {
    return this.line(source, coded, this.unfinishedFrom(source, visibleText(coded)));
  }

  /** Moves the cut in a line that was too long, so that it does not fall within a secret. */
  cutSafely(source: string, coded: string): [kept: string, carried: string] {
    if (coded.length < MAX_LINE_LENGTH - 1) return [coded, ''];
    const line = StyledText.parse(coded);
    const from = this.unfinishedFrom(source, line.text);
    const spoilt = this.rangesIn(source, line.text).find(
      ([start, end]) => start < from && from < end,
    );
    const cut = spoilt?.[0] ?? from;
    // One that runs the whole length cannot be carried for ever. It is redacted as far as it goes.
    if (cut === line.text.length || line.text.length - cut > MAX_LINE_LENGTH / 2)
      return [coded, ''];
    return [line.slice(0, cut).encode(), line.slice(cut).encode()];
  }

  private patternsFor(source: string): Redactor['patterns'] {
    return this.patterns.filter((each) => (each.source ?? source) === source);
  }

  private line(source: string, coded: string, until = Infinity): string {
    const text = visibleText(coded);
    const ranges = this.rangesIn(source, text);
    if (ranges.length === 0 && until >= text.length) return coded;

    const line = StyledText.parse(coded);
    const result = new StyledText();
    let position = 0;
    const copyTo = (end: number): void => {
      for (const { text, style } of line.spans(position, Math.min(end, until)))
        result.append(text, style);
    };
    for (const [start, end] of ranges) {
      if (start > until) break;
      copyTo(start);
      if (start >= position) result.append(REDACTED, line.spans(start, end)[0]?.style ?? '');
      position = Math.max(position, end);
    }
    copyTo(text.length);
    return result.encode();
  }

  /** In order of their starts; they may overlap. If a pattern cannot be run, it is the whole line. */
  private rangesIn(source: string, text: string): Range[] {
    const ranges: Range[] = [];
    for (const secret of this.secrets.keys()) {
      for (let at = text.indexOf(secret); at >= 0; at = text.indexOf(secret, at + 1))
        ranges.push([at, at + secret.length]);
    }
    try {
      for (const { whole } of this.patternsFor(source)) {
        for (const { start, end } of whole.findAll(text))
          if (end > start) ranges.push([start, end]);
      }
    } catch {
      return [[0, text.length]];
    }
    return ranges.sort(([a], [b]) => a - b);
  }

  private unfinishedFrom(source: string, text: string): number {
    let from = text.length;
    for (const [secret, shown] of this.secrets) {
      let at = Math.max(0, text.length - secret.length + 1);
      while (at < from && !secret.startsWith(text.slice(at))) at++;
      if (text.length - at > shown) from = Math.min(from, at);
    }
    try {
      return Math.min(
        from,
        ...this.patternsFor(source).map(
          ({ unfinished }) => unfinished().findAll(text)[0]?.start ?? from,
        ),
      );
    } catch {
      return 0;
    }
  }
}
