// This folder finds secrets in text and hides them. Start with `SecretScreen`, here, which combines
// known values (`secret-texts.ts`) with guesses from how text looks (`shapes.ts`). `variables.ts`
// picks the variables whose values count as secrets, and `screened-feed.ts` applies the screen to a
// viewer's frames. The feed's `Redactor` shares `secret-texts.ts`, `secret-links.ts` and
// `hide-ranges.ts`.

import { hasLinks } from '../../../shared/log/link.ts';
import { visibleText } from '../../../shared/log/styled-text.ts';
import { hideRanges, type Range } from './hide-ranges.ts';
import { dropSecretLinks } from './secret-links.ts';
import { SecretTexts } from './secret-texts.ts';
import { mayHaveShapes, shapesIn } from './shapes.ts';

/** Text that completes any token or URL of which an unfinished line has the start. */
const COMPLETION = `${'A1'.repeat(20)}.${'A1'.repeat(10)}.A1@host`;

/** An unfinished line may end in this many characters of a secret, as many a prompt does by chance. */
const SHOWN_OF_VALUE = 2;

const inOrder = (ranges: Range[]): Range[] => ranges.sort(([a], [b]) => a - b);

/**
 * Hides likely secrets in text that leaves the owner's hands. Redaction removes declared secrets
 * before they are stored. Screening guesses, so it changes nothing that is stored.
 */
export class SecretScreen {
  /** The values of secret-looking variables. One that a reload drops may still be in the log. */
  readonly values = new Set<string>();
  private readonly texts = new SecretTexts();

  /** A screen like another thread's, from that one's `values`. */
  static of(values: string[]): SecretScreen {
    const screen = new SecretScreen();
    screen.add(values);
    return screen;
  }

  add(values: string[]): void {
    for (const value of values) {
      this.values.add(value);
      this.texts.add(value, SHOWN_OF_VALUE);
    }
  }

  /** Whether encoded lines certainly have no secret. For most it can tell far more quickly than `text` could. */
  isClean(lines: Buffer): boolean {
    const coded = lines.toString('latin1');
    if (hasLinks(coded)) return false;
    const visible = visibleText(coded);
    return !mayHaveShapes(visible) && !this.texts.occurInBytes(visible);
  }

  /** Screens any text. It keeps its colours, and its number of lines. */
  text(written: string): string {
    const coded = this.withSafeLinks(written);
    // Nearly always, one look at all the lines finds nothing.
    const ranges = inOrder(this.rangesIn(visibleText(coded)));
    if (ranges.length === 0) return coded;
    let [lineStart, next] = [0, 0];
    const lines = coded.split('\n').map((line) => {
      const lineEnd = lineStart + visibleText(line).length;
      const own: Range[] = [];
      for (let range; (range = ranges[next]) && range[0] < lineEnd; next++)
        own.push([range[0] - lineStart, range[1] - lineStart]);
      lineStart = lineEnd + 1;
      return hideRanges(line, own);
    });
    return lines.join('\n');
  }

  /** Screens a line that has not ended, and whatever at its end could yet become a secret. */
  unfinished(written: string): string {
    const coded = this.withSafeLinks(written);
    const text = visibleText(coded);
    const begun = shapesIn(text + COMPLETION)
      .filter(([start]) => start < text.length)
      .map(([start, end]): Range => [start, Math.min(end, text.length)]);
    const ranges = inOrder([...this.rangesIn(text), ...begun]);
    return hideRanges(coded, ranges, this.texts.unfinishedFrom(text));
  }

  private withSafeLinks(coded: string): string {
    return dropSecretLinks(coded, (target) => this.rangesIn(target).length > 0);
  }

  private rangesIn(text: string): Range[] {
    return shapesIn(text).concat(this.texts.rangesIn(text));
  }
}
