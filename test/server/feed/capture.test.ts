import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineSplitter } from '../../../server/feed/capture/line-splitter.ts';
import { Capture } from '../../../server/feed/capture/capture.ts';
import { frameAround } from '../../../server/feed/frame.ts';
import { Redactor } from '../../../server/feed/redactor.ts';
import { EventDecoder } from '../../../shared/feed/events.ts';
import { MAX_LINE_LENGTH } from '../../../shared/limits.ts';
import { applyCode } from '../../../shared/log/style.ts';
import { StyledText, type Fragment } from '../../../shared/log/styled-text.ts';
import { seeded } from '../../support/fixtures.ts';

function split(parts: (string | Buffer)[], isTerminal = false) {
  const splitter = new LineSplitter(isTerminal);
  const runs = [...parts.flatMap((part) => splitter.write(Buffer.from(part))), ...splitter.end()];
  return runs.flatMap((run) => run.split('\n'));
}

const frame = (...lines: string[]) => lines.map((line) => `\x1b[2K${line}\n`).join('');

test.each<[string, string | Buffer, string[]]>([
  ['no last newline', 'a\n\nb', ['a', '', 'b']],
  ['CRLF', 'a \r\nb\r\r\n', ['a ', 'b']],
  ['a progress bar', '  0%\r 50%\r100%\ndone\n', ['100%', 'done']],
  ['a shorter line over a longer', 'downloading\r\x1b[Kok\nabcd\rX\n', ['ok', 'Xbcd']],
  ['a spinner that wipes itself', '⠋\x1b[1G\x1b[0K⠙\x1b[1G\x1b[0K', []],
  ['backspace', 'ab\bc\n', ['ac']],
  ['colours', '\x1b[1m\x1b[31ma\x1b[39m\x1b[22m b\n', ['\x1b[1m\x1b[31ma\x1b[39m\x1b[22m b']],
  [
    'a colour that spans lines',
    '\x1b[31ma\nb\x1b[0m\nc\n',
    ['\x1b[31ma\x1b[0m', '\x1b[31mb\x1b[0m', 'c'],
  ],
  [
    'titles, clipboards and links to files',
    '\x1b]0;t\x07a\x1b]52;c;eA==\x1b\\b\x1b]8;;file:///x\x07c\x1b]8;;\x07\n',
    ['abc'],
  ],
  ['other controls', '\x1b[?25l\x1b(Ba\0\x07\u009b\tb\x1b[6n\n', ['a\tb']],
  ['an escape that never ends', 'a\x1b]0;title\nb\n\x1b[3', ['a]0;title', 'b', '[3']],
  ['bytes that are not UTF-8', Buffer.from([0x61, 0xe9, 0x0a, 0xf0, 0x9f]), ['a\ufffd', '\ufffd']],
  ['a cleared screen', 'one\n\x1b[2J\x1b[3J\x1b[Htwo\x1bcthree\n', ['one', 'two', 'three']],
  [
    'lines redrawn in place keep their first and last frames',
    [
      frame('a 0%', 'b 0%'),
      frame('a 40%', 'b 10%'),
      frame('a 80%', 'b 60%'),
      frame('a done', 'b done'),
    ].join('\x1b[2A') + 'end\n',
    ['a 0%', 'b 0%', 'a done', 'b done', 'end'],
  ],
])('%s', (_name, output, lines) => {
  expect(split([output])).toEqual(lines);
});

test('on a terminal, blank lines that only scroll the screen clear are dropped', () => {
  const output = `one\r\n\r\ntwo\r\n${'\r\n'.repeat(38)}\x1b[1;1H\x1b[0Jthree\r\n`;
  expect(split([output], true)).toEqual(['one', '', 'two', 'three']);
});

test('a line past the limit is split between characters, with nothing lost', () => {
  const long = `x${'🚀'.repeat(MAX_LINE_LENGTH)}`;
  const lines = split([`${long}\n${'y'.repeat(MAX_LINE_LENGTH)}\n`]);
  expect(lines.map(({ length }) => length)).toEqual([
    MAX_LINE_LENGTH - 1,
    MAX_LINE_LENGTH,
    2,
    MAX_LINE_LENGTH,
  ]);
  expect(lines.slice(0, 3).join('') === long).toBe(true);
});

test.each<[string, (long: string) => string, (long: string) => string]>([
  ['after a carriage return', (long) => `x\r${long}`, (long) => long],
  ['written over at its start', (long) => `${long}\rX`, (long) => `X${long.slice(1)}`],
  ['corrected at its end', (long) => `${long}\b\bX\x1b[K`, (long) => `${long.slice(0, -3)}X`],
  [
    'redrawn many times',
    (long) => long + '\r12\r345'.repeat(20_000),
    (long) => `345${long.slice(3)}`,
  ],
])('a very long line %s', (_name, output, expected) => {
  const long = `${'abcdefghi🚀'.repeat(90_000)}z`;
  const lines = split([`${output(long)}\n`]);
  expect(lines.map((line) => line === expected(long))).toEqual([true]);
});

test('a line that is written over has the same limit as any other', () => {
  const long = `x${'🚀'.repeat(MAX_LINE_LENGTH)}\n`;
  const lengths = (output: string) => split([output]).map(({ length }) => length);
  expect(lengths(`y\r${long}`)).toEqual(lengths(long));
});

test('a line that is written over ends as a plain array of cells would', () => {
  const step = fc.oneof(
    fc.string({ unit: fc.constantFrom('a', 'b', ' ', 'é', '🚀'), minLength: 1, maxLength: 9 }),
    fc.constantFrom('\r', '\b', '\x1b[0K', '\x1b[1K', '\x1b[2K', '\x1b[31m', '\x1b[0m'),
    fc.integer({ min: 1, max: 24 }).map((column) => `\x1b[${column}G`),
  );
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), (steps) => {
    const blank = { text: ' ', style: '' };
    const cells: Fragment[] = [{ text: 'x', style: '' }];
    let [column, style] = [0, ''];
    for (const each of steps) {
      if (each === '\r') column = 0;
      else if (each === '\b') column = Math.max(0, column - 1);
      else if (each === '\x1b[0K') cells.splice(column);
      else if (each === '\x1b[1K') cells.fill(blank, 0, column + 1);
      else if (each === '\x1b[2K') cells.splice(0);
      else if (each.endsWith('m')) style = applyCode(style, each.slice(2, -1));
      else if (each.endsWith('G')) column = parseInt(each.slice(2)) - 1;
      else {
        while (cells.length < column) cells.push(blank);
        for (const text of each) cells[column++] = { text, style };
      }
    }
    while (cells.at(-1)?.text === ' ') cells.pop();
    const expected = new StyledText();
    for (const cell of cells) expected.append(cell.text, cell.style);
    expect(split([`x\rx\r${steps.join('')}\n`])).toEqual([expected.encode()]);
  });
  fc.assert(property, seeded(3000));
});

test('output split at any byte gives the same lines, with only colour codes in them', () => {
  const pieces = [
    'a',
    'word ',
    'é',
    '🚀',
    '\n',
    '\n',
    '\n',
    '\r',
    '\r\n',
    '\b',
    '\t',
    '\x07',
    '\x1b',
    '\x1b[',
    '\x1b]',
    '\x1b\\',
    '\x1bc',
    '\x1b[31m',
    '\x1b[1;4m',
    '\x1b[0m',
    '\x1b[39m',
    '\x1b[K',
    '\x1b[2K',
    '\x1b[A',
    '\x1b[B',
    '\x1b[3C',
    '\x1b[G',
    '\x1b[H',
    '\x1b[J',
    '\x1b]0;title\x07',
  ];
  const piece = fc.oneof(
    { weight: 15, arbitrary: fc.constantFrom(...pieces).map((text) => Buffer.from(text)) },
    { weight: 1, arbitrary: fc.uint8Array({ maxLength: 3 }) },
  );
  const property = fc.property(
    fc.array(piece, { maxLength: 24, size: 'max' }),
    fc.boolean(),
    (parts, isTerminal) => {
      const bytes = Buffer.concat(parts);
      const whole = split([bytes], isTerminal);
      expect(whole.join('').replace(/\x1b\[[\d;:]*m/g, '')).not.toMatch(
        /[\x00-\x08\x0a-\x1f\x7f-\x9f]/,
      );
      expect(
        split(
          [...bytes].map((byte) => Buffer.of(byte)),
          isTerminal,
        ),
      ).toEqual(whole);
      for (let at = 1; at < bytes.length; at++) {
        expect(split([bytes.subarray(0, at), bytes.subarray(at)], isTerminal)).toEqual(whole);
      }
    },
  );
  fc.assert(property, seeded(1500));
});

test('a flood that is passed on as bytes gives the lines, and hides the secrets, that decoding it would', () => {
  const plain = fc.constantFrom(
    'word ',
    'abc',
    'x',
    '\n',
    '\n',
    '\n',
    '\t',
    'é',
    '🚀',
    '\ufeff',
    '\x1b[31mred\x1b[39m',
    '\x1b[1;38:5:9m!\x1b[m',
    'data: ',
    'se',
    '\u00a0',
  );
  const rare = fc.constantFrom(
    '\r',
    '\x7f',
    '\x85',
    '\x00',
    '\x1b[1m',
    '\x1b[0m',
    '\x1b[K',
    '\x1b[1A',
    '\x1b',
    `\x1b[${'0'.repeat(65)}m`,
    'sécret',
    'sé\x1b[1mcr\x1b[0met',
    Buffer.of(0xe9),
    Buffer.of(0xc2),
  );
  const stretch = fc.tuple(
    fc.array(plain, { minLength: 1, maxLength: 12 }),
    fc.integer({ min: 1, max: 600 }),
    fc.option(rare, { freq: 3 }),
  );
  let passedAsBytes = 0;

  const linesOf = (reads: Buffer[], wantsText: boolean) => {
    const redactor = new Redactor();
    redactor.addToken('sécret');
    const lines: string[] = [];
    const feed = {
      redactor,
      setUnfinished() {},
      append: (_origin, text) => lines.push(...redactor.lines('a', text).split('\n')),
      appendPlain(_origin, { data, uncoloured, count }) {
        if (!redactor.isClear('a', data, uncoloured)) return false;
        const [event] = new EventDecoder().decode(frameAround({ seq: 1, count }, data).bytes);
        expect(event.data.text.split('\n')).toHaveLength(count);
        lines.push(event.data.text);
        return ++passedAsBytes;
      },
    };
    const capture = new Capture(feed, { source: 'a' }, { reader: { wantsText, read() {} } });
    for (const bytes of reads) capture.write(bytes);
    capture.end();
    return lines.join('\n');
  };
  const property = fc.property(
    fc.array(stretch, { minLength: 2 }),
    fc.integer({ min: 4096, max: 30_000 }),
    (stretches, size) => {
      const bytes = Buffer.concat(
        stretches
          .flatMap(([pieces, times, odd]) => [pieces.join('').repeat(times), odd ?? ''])
          .map((each) => Buffer.from(each)),
      );
      const reads = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
        bytes.subarray(n * size, (n + 1) * size),
      );
      expect(linesOf(reads, false)).toBe(linesOf(reads, true));
    },
  );
  fc.assert(property, seeded(300));
  expect(passedAsBytes).toBeGreaterThan(100);
});
