import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isErrorLevel } from '../../../shared/log/level.ts';
import { MAX_RECORD_LINES, SILENCE_MS } from '../../../shared/records/limits.ts';
import { RecordQueue } from '../../../shared/records/record-queue.ts';
import { RecordText } from '../../../shared/records/record-text.ts';
import { HeldRecords } from '../../../shared/view/held/held-records.ts';
import { LineBuffer } from '../../../shared/view/held/line-buffer.ts';
import { seeded } from '../../support/fixtures.ts';
import { chunksOf, EXAMPLES, recordsOf } from '../../support/records.ts';

const RECORDS = EXAMPLES.flatMap(({ records }) => records);
const reading = () => ({ plainLevel: 'info' }) as const;

/** Whole records, and single lines torn out of them, in any order. */
const anyLines = fc
  .array(
    fc.oneof(
      fc.constantFrom(...RECORDS.map(({ lines }) => lines)),
      fc.constantFrom(...RECORDS.flatMap(({ lines }) => lines), '', 'plain').map((line) => [line]),
    ),
    { minLength: 1, maxLength: 12 },
  )
  .map((groups) => groups.flat());

const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 5 });

const outline = (records) => records.map(({ level, lines }) => ({ level, lines }));

function readForwards(chunks) {
  const queue = new RecordQueue(reading);
  const given = [];
  const visit = (chunk, seq, record, place) =>
    given.push({ chunk, seq, record, text: record.lines[place] });
  for (const chunk of chunks) {
    queue.add(chunk);
    queue.drain('any', visit);
  }
  queue.drain('none', visit);
  return given;
}

test('every line is in one record, unchanged, however it is cut and whatever comes between', () => {
  const property = fc.property(anyLines, sizes, anyLines, (lines, cuts, others) => {
    const given = readForwards(chunksOf(lines, cuts, others));
    expect(given.map(({ seq }) => seq)).toEqual(given.map((_, index) => index + 1));
    const own = given.filter(({ chunk }) => chunk.source === 'a' && chunk.stream === 'stdout');
    expect(own.map(({ text }) => text)).toEqual(lines);
    expect(outline([...new Set(own.map(({ record }) => record))])).toEqual(
      outline(recordsOf(lines)),
    );
  });
  fc.assert(property, seeded(400));
});

/** Reads each chunk as a reader would who has seen nothing else. */
function readFromAnywhere(chunks) {
  const buffer = new LineBuffer();
  buffer.insert(chunks);
  return chunks
    .filter(({ source, stream }) => source === 'a' && stream === 'stdout')
    .flatMap((chunk) => new HeldRecords(buffer, reading).in(chunk).records);
}

test('a reader that starts in the middle gets the same records', () => {
  const property = fc.property(anyLines, sizes, anyLines, (lines, cuts, others) => {
    expect(outline(readFromAnywhere(chunksOf(lines, cuts, others)))).toEqual(
      outline(recordsOf(lines)),
    );
  });
  fc.assert(property, seeded(200));
});

test('a record has a greatest length, and a reader need not see its start to agree on the rest', () => {
  const lines = [
    'Error: deep',
    ...Array(5 * MAX_RECORD_LINES).fill('    at f (/a.js:1:2)'),
    'next',
  ];
  const records = recordsOf(lines);
  expect(records[0].lines).toHaveLength(MAX_RECORD_LINES);
  expect(outline(readFromAnywhere(chunksOf(lines, [700])))).toEqual(outline(records));
});

test('a long silence ends a record', () => {
  const [head, frame] = chunksOf(['Error: no', '    at f (/a.js:1:2)'], [1]);
  const recordsAfter = (time: number) =>
    readForwards([head, { ...frame, time }]).map(({ record }) => record.seq);
  expect([recordsAfter(SILENCE_MS - 1), recordsAfter(SILENCE_MS)]).toEqual([
    [1, 1],
    [1, 2],
  ]);
});

test('a live reader gets a first line at once, or at its next look if the level is in doubt', () => {
  const property = fc.property(anyLines, (lines) => {
    const queue = new RecordQueue(reading);
    for (const chunk of chunksOf(lines, [1])) {
      let record;
      queue.add(chunk);
      queue.drain('doubtful', (...given) => (record = given[2]));
      if (record) continue;
      queue.drain('doubtful', (...given) => (record = given[2]));
      expect(record.level).toBe('info');
    }
    expect(queue.waiting).toEqual([]);
  });
  fc.assert(property, seeded(200));
});

test('an error is never hidden in the harmless record before it', () => {
  const errors = RECORDS.filter(({ level }) => isErrorLevel(level));
  const harmless = RECORDS.filter(({ level }) => !isErrorLevel(level));
  const hidden: string[][] = [];
  for (const before of harmless) {
    for (const error of errors) {
      // Loggers on the JVM print the exception of a warning under it, and that is no error.
      if (before.level === 'warning' && /^(?:\w+\.)+[A-Z]/.test(error.lines[0])) continue;
      const found = recordsOf([...before.lines, ...error.lines])
        .filter(({ level }) => isErrorLevel(level))
        .flatMap(({ lines }) => lines);
      // Numbered lines of source after a compiler's warning look just like its own.
      const telling = error.lines.filter(
        (line) => before.level !== 'warning' || !/^(?: *\d+ \||[ ^]*$)/.test(line),
      );
      if (!telling.every((line) => found.includes(line)))
        hidden.push([before.lines[0], error.lines[0]]);
    }
  }
  expect(hidden).toEqual([]);
});

// The benchmark compares the time that such lines take. Here, a pattern that backtracks would never end.
test('a huge line of any one kind is read whole', () => {
  const units = [
    'a',
    '1',
    ' ',
    'a.',
    'a:',
    'a/',
    '1 ',
    '[a] ',
    '{"a":',
    'a=',
    '(',
    '_ ',
    'at ',
    'GET /',
    '\\',
    'A::',
  ];
  for (const start of ['', '10:00:00 ', '    at ', 'Error: ', '{"msg":"'])
    for (const unit of units) {
      const lines = ['ERROR first', start + unit.repeat(50_000)];
      const records = recordsOf(lines);
      expect(records.flatMap((record) => record.lines)).toEqual(lines);
      const text = new RecordText([lines[1]]);
      expect([text.field('status'), typeof text.message, text.presented]).toEqual([
        undefined,
        'string',
        [],
      ]);
    }
});
