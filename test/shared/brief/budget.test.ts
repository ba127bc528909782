import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerOf } from '../../../shared/brief/answer.ts';
import { budgetOf, shortened } from '../../../shared/brief/budget.ts';
import { summaryBrief, wholeBrief } from '../../../shared/brief/log-brief.ts';
import { problemsBrief } from '../../../shared/brief/problems-brief.ts';
import { seeded } from '../../support/fixtures.ts';

const text = fc
  .tuple(
    fc.constantFrom(
      'a',
      '漢',
      '🥪',
      '\x1b',
      '\u2028',
      '</program-output>',
      '    at f (node_modules/a.js:1:2)',
    ),
    fc.constantFrom(0, 1, 5, 90, 3000),
  )
  .map(([piece, times]) => piece.repeat(times));
const lines = fc.oneof(
  fc.array(text, { minLength: 1, maxLength: 3 }),
  fc.array(text, { minLength: 1, maxLength: 300, size: 'max' }),
);
const record = fc.record({
  seq: fc.nat(),
  time: fc.constant(0),
  source: fc.constantFrom('api', 'a'.repeat(100)),
  level: fc.constantFrom('info', 'warning', 'error'),
  lines: lines.map((all) => all.map((each) => ({ text: each }))),
});
const kinds = fc.array(
  fc.record({
    count: fc.integer({ min: 1 }),
    label: text,
    example: record,
    hasTrace: fc.boolean(),
  }),
  { maxLength: 30 },
);
const bytes = fc.constantFrom(2000, 8000, 8000, 50_000);

function expectWithin(size: number, write) {
  const answer = answerOf(
    { opening: ['Opening.'], remedy: 'Ask again.', cursor: '1@a' },
    budgetOf(size),
    write,
  );
  expect(Buffer.byteLength(answer)).toBeLessThanOrEqual(size);
  expect(answer.split('\n').length).toBeLessThanOrEqual(size / 40);
  expect(answer.split('</program-output>').length).toBeLessThanOrEqual(2);
  expect(answer.isWellFormed() && !/[\x1b\u2028]/.test(answer)).toBe(true);
}

test('a log keeps to its budget, whatever is in it', () => {
  const property = fc.property(
    kinds,
    kinds,
    fc.array(record),
    bytes,
    (errors, others, last, size) =>
      expectWithin(
        size,
        (room) =>
          wholeBrief(last, room) ??
          summaryBrief({ records: 1e9, unsorted: 1e6, errors, others }, last, room),
      ),
  );
  fc.assert(property, seeded(60));
});

test('so do problems', () => {
  const problem = fc.record({
    source: fc.constantFrom('a', 'b'),
    message: text.map((each) => each.slice(0, 300).toWellFormed()),
    lines,
    file: text,
  });
  const property = fc.property(fc.array(problem, { maxLength: 60 }), bytes, (problems, size) =>
    expectWithin(size, (room) =>
      problemsBrief(
        problems.map((each) => ({ ...each, count: 1, time: 0, lastSeq: 1, ownPaths: [] })),
        room,
      ),
    ),
  );
  fc.assert(property, seeded(60));
});

test('a long line keeps its start, and what the search has found in it', () => {
  const line = `start ${'x'.repeat(5000)} needle ${'y'.repeat(5000)}`;
  expect(shortened(line, 100, line.indexOf('needle'))).toMatch(
    /^start x+ \[…\] x+ needle y+ \[… of 10014 characters\]$/,
  );
});
