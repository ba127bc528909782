import { COLOR_NAMES } from '../../../shared/hcl/functions/color-names.ts';
import type { Completions } from '../../../shared/view/preview.ts';

const MAX_OFFERED = 40;

export interface Offer {
  text: string;
  /** What takes the place of the `typed` characters before the caret. */
  insert: string;
  typed: number;
}

/** What could come next in a rule's `to`, given the text before the caret. */
export function offersFor(before: string, { groups, jqPaths }: Completions): Offer[] {
  const data = groups.findLast((group) => /^\\[1-9]/.test(group)) ?? '\\0';
  const places: [place: RegExp, options: string[], ending: (option: string) => string][] = [
    [/\b[fb]g\('(\w*)$/, COLOR_NAMES, () => "')}"],
    [/\bjq\w*\('(\.[^\s'|,]*|)$/, jqPaths, () => `', '${data}')}`],
    [/(?<!\\)(\\(?:g<?\w*)?)$/, groups, () => ''],
    [
      /(?<!\$)\$\{(\w*)$/,
      ['jqf', 'jqr', 'jq', 'fg', 'bg', 'reset'],
      (name) => (name === 'reset' ? '()}' : "('"),
    ],
  ];
  for (const [place, options, ending] of places) {
    const typed = place.exec(before)?.[1];
    if (typed === undefined) continue;
    const fitting = options.filter((option) => option.includes(typed.replace(/^\./, '')));
    return fitting
      .slice(0, MAX_OFFERED)
      .map((text) => ({ text, insert: text + ending(text), typed: typed.length }));
  }
  return [];
}
