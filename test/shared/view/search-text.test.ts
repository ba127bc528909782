import fc from 'fast-check';
import { expect, test } from 'vitest';
import { visibleText } from '../../../shared/log/styled-text.ts';
import {
  linesOf,
  searchTextOf,
  visitCandidates,
  withLines,
} from '../../../shared/view/held/search-text.ts';
import { seeded } from '../../support/fixtures.ts';

test('the text made from bytes has the visible lines, and each candidate is visited once', () => {
  const narrow = fc.constantFrom('', 'hit', 'a hit hit', 'miss', 'h\x1b[1;31mi\x1b[mt', 'data: m');
  const line = fc.oneof(
    { weight: 6, arbitrary: narrow },
    fc.constant('h\x1b]8;;http://m/hit\x1b\\i\x1b]8;;\x1b\\t m'),
    fc.constantFrom('🚀 \x1b[2mhit\x1b[0m', 'é', '\ufeffhit'),
  );
  let setApart = 0;
  const property = fc.property(
    fc.array(line, { minLength: 1, maxLength: 60, size: 'max' }),
    fc.constantFrom(/hit/giu, undefined),
    fc.nat(),
    (raw, clue, place) => {
      const original = searchTextOf({
        count: raw.length,
        text: raw.join('\n'),
        encoded: new TextEncoder().encode(raw.join('\ndata: ')),
      });
      if (original.wide) setApart++;
      expect(linesOf(original)).toEqual(raw.map(visibleText));

      const text = withLines(original, new Map([[place % raw.length, 'new hit']]));
      const lines = raw.map(visibleText).with(place % raw.length, 'new hit');
      const visited: [number, string][] = [];
      visitCandidates(text, clue, (...found) => visited.push(found));
      const wanted = (all) => all.filter(([, each]) => !clue || each.includes('hit'));
      expect(wanted(visited).sort(([a], [b]) => a - b)).toEqual(wanted([...lines.entries()]));
    },
  );
  fc.assert(property, seeded(500));
  expect(setApart).toBeGreaterThan(100);
});
