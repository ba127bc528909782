import { expect, test } from 'vitest';
import { mine, recordOf } from './mining.ts';
import { PREFIXES, seededLog } from './seeded-logs.ts';
import { HELD_OUT, TUNING } from './templates.ts';

const LINES = 1000;

/** The share of lines whose pattern has all the lines of their template, and no others. */
function accuracyOf(log: { template: string; line: string }[]): number {
  const { patterns } = mine(log.map(({ line }) => recordOf(line)));
  let right = 0;
  for (const template of new Set(log.map((each) => each.template))) {
    const own = patterns.filter((_, index) => log[index].template === template);
    if (own.every(({ id, count }) => id === own[0].id && count === own.length)) right += own.length;
  }
  return right / log.length;
}

test.each([
  { name: 'for tuning', templates: TUNING },
  { name: 'held out', templates: HELD_OUT },
])('lines are grouped exactly, for the templates $name', ({ templates }) => {
  const figures = Object.values(PREFIXES).map((prefix, seed) =>
    accuracyOf(seededLog(templates, prefix, seed, LINES)),
  );
  const mean = figures.reduce((sum, each) => sum + each) / figures.length;
  expect(mean).toBeGreaterThanOrEqual(0.95);
  expect(Math.min(...figures)).toBeGreaterThanOrEqual(0.85);
});
