import { MAX_LINE_LENGTH } from '../../shared/limits.ts';
import { StyledText, visibleText } from '../../shared/log/styled-text.ts';
import type { RegexEngine } from '../../shared/regex/engine.ts';
import { Pattern } from '../../shared/regex/pattern.ts';
import { unfinishedMatchSource } from '../../shared/regex/unfinished-match.ts';
import { hideRanges, type Range } from './secrets/hide-ranges.ts';
import { dropSecretLinks } from './secrets/secret-links.ts';
import { SecretTexts } from './secrets/secret-texts.ts';

/**
 * How many characters of a token an unfinished line may end in. So few give nothing away, and many
 * a prompt ends in one by chance.
 */
const SHOWN_OF_TOKEN = 3;

export interface Redaction {
  /** The patterns to redact. One with no `source` applies to every source. */
  patterns: { source?: string; pattern: string }[];
  secrets: string[];
}

interface RedactPattern {
  source?: string;
  whole: Pattern;
  unfinished: () => Pattern;
}

/**
 * Takes secrets out of lines. It looks at their visible text, so colour codes cannot hide one,
 * and at the targets of their links.
 */
export class Redactor {
  private readonly secrets = new SecretTexts();
  private patterns: RedactPattern[] = [];
  /** The patterns of an earlier config, for the sources whose runs it started. */
  private readonly kept = new Map<string, RedactPattern[]>();

  configure({ patterns, secrets }: Redaction, engine: RegexEngine): void {
    for (const secret of secrets) this.secrets.add(secret);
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
    this.secrets.add(token, SHOWN_OF_TOKEN);
  }

  /**
   * Keeps a source's current patterns past the next config, to cover what it prints while it stops.
   */
  keepPatternsFor(source: string): void {
    this.kept.set(source, this.patternsFor(source));
  }

  /** Drops those kept patterns when a new run begins, for which only the present config counts. */
  dropKeptPatterns(source: string): void {
    this.kept.delete(source);
  }

  /** Redacts whole lines, joined by `\n`. Nearly always, one scan of them all finds nothing. */
  lines(source: string, written: string): string {
    const coded = this.withSafeLinks(source, written);
    const text = visibleText(coded);
    const mayHaveAny =
      this.secrets.occurIn(text) ||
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
    return !encoded.some((bytes) => this.secrets.occurIn(bytes));
  }

  /**
   * Redacts a line that has not ended, and leaves off any ending that could yet become a secret.
   */
  unfinished(source: string, written: string): string {
    const coded = this.withSafeLinks(source, written);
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
    // A secret that fills most of the line cannot be carried over for ever. It is redacted as far
    // as it goes.
    if (cut === line.text.length || line.text.length - cut > MAX_LINE_LENGTH / 2)
      return [coded, ''];
    return [line.slice(0, cut).encode(), line.slice(cut).encode()];
  }

  private patternsFor(source: string): RedactPattern[] {
    const present = this.patterns.filter((each) => (each.source ?? source) === source);
    return present.concat(this.kept.get(source) ?? []);
  }

  private withSafeLinks(source: string, coded: string): string {
    return dropSecretLinks(coded, (target) => this.rangesIn(source, target).length > 0);
  }

  private line(source: string, coded: string, until = Infinity): string {
    return hideRanges(coded, this.rangesIn(source, visibleText(coded)), until);
  }

  /**
   * The ranges to hide, in order of their starts; they may overlap. If a pattern cannot be run, the
   * whole line is hidden.
   */
  private rangesIn(source: string, text: string): Range[] {
    const ranges = this.secrets.rangesIn(text);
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
    const from = this.secrets.unfinishedFrom(text);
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
