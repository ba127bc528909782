import { expect, test } from 'vitest';
import { stackLines } from '../../../shared/problems/stack.ts';

const shown = (...lines: string[]) =>
  stackLines({ lines, ownPaths: ['/app/a.js'] }).map(({ text }) => text);

test("a runner's prefix is taken off, and a program's own tag is not", () => {
  const lines = ['Error: no', '    at f (/app/a.js:1:2)'];
  expect(shown(...lines.map((line) => `[api] ${line}`))).toEqual(lines);
  expect(shown('[Nest] 7 - Error: no', lines[1])).toEqual(['[Nest] 7 - Error: no', lines[1]]);
});

test("an error's properties are shown once, and not if they are undefined", () => {
  const head = ['Error: no', '    at f (/app/a.js:1:2) {', '  inner: {', "    code: '42P01',"];
  expect(
    shown(...head, '    hint: undefined', '  },', "  code: '42P01',", '  size: 3', '}'),
  ).toEqual([...head, '  },', '  size: 3', '}']);
});
