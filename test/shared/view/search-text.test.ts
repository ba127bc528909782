import fc from 'fast-check';
import { expect, test } from 'vitest';
import { linesOf, toSearchText, visitCandidates } from '../../../shared/view/search-text.ts';
import { seeded } from '../../support/fixtures.ts';

test('setting wide lines apart loses none, and each candidate is visited once', () => {
  const line = fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom('', 'hit', 'a hit hit', 'miss') },
    fc.constantFrom('🚀 hit', 'é', '\ufeffhit'),
  );
  let setApart = 0;
  const property = fc.property(
    fc.array(line, { minLength: 1, maxLength: 60, size: 'max' }),
    fc.constantFrom(/hit/giu, undefined),
    (lines, clue) => {
      const text = toSearchText(lines);
      if (text.wide) setApart++;
      expect(linesOf(text)).toEqual(lines);
      const visited: [number, string][] = [];
      visitCandidates(text, clue, (...found) => visited.push(found));
      const wanted = (all) => all.filter(([, each]) => !clue || each.includes('hit'));
      expect(wanted(visited).sort(([a], [b]) => a - b)).toEqual(wanted([...lines.entries()]));
    },
  );
  fc.assert(property, seeded(500));
  expect(setApart).toBeGreaterThan(100);
});
