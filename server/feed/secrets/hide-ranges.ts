import { dropLinks } from '../../../shared/log/link.ts';
import { linkOf } from '../../../shared/log/style.ts';
import { StyledText } from '../../../shared/log/styled-text.ts';
import { REDACTED } from '../../../shared/log/redacted.ts';

/** A stretch of a line's visible text, which is the line without its colour codes. */
export type Range = [start: number, end: number];

/**
 * Puts `[redacted]` in the place of each range, and keeps the line's colours. The ranges are in
 * order of their starts, and may overlap. Whatever follows `until` is left out. A link with
 * hidden text is dropped, because its target may say the same in another spelling.
 */
export function hideRanges(coded: string, ranges: Range[], until = Infinity): string {
  if (ranges.length === 0 && until >= coded.length) return coded;
  const line = StyledText.parse(coded);
  if (ranges.length === 0 && until >= line.text.length) return coded;

  const result = new StyledText();
  const spoiltLinks = new Set<string>();
  let position = 0;
  const copyTo = (end: number): void => {
    for (const { text, style } of line.fragments(position, Math.min(end, until)))
      result.append(text, style);
  };
  for (const [start, end] of ranges) {
    if (start > until) break;
    copyTo(start);
    if (start >= position) result.append(REDACTED, line.fragments(start, end)[0]?.style ?? '');
    for (const { style } of line.fragments(Math.max(start, position), end))
      spoiltLinks.add(linkOf(style));
    position = Math.max(position, end);
  }
  copyTo(line.text.length);
  return dropLinks(result.encode(), (target) => spoiltLinks.has(target));
}
