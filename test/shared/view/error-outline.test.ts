import { expect, test } from 'vitest';
import { RecordText } from '../../../shared/records/record-text.ts';
import { outlineOf } from '../../../shared/view/inspector/error-outline.ts';

test("an error is headed by its message, and dependencies' frames are marked", () => {
  const [{ heading, frames }] = outlineOf(
    new RecordText([
      '2026-01-02 10:20:30 ERROR could not save',
      '    at save (/app/cart.js:3:9)',
      '    at run (/app/node_modules/orm/run.js:1:2)',
      '    at tick (node:internal/timers:5:6)',
    ]),
  );
  expect(heading.fragments.map(({ text }) => text).join('')).toBe('could not save');
  expect(frames.map(({ isForeign }) => isForeign)).toEqual([false, true, true]);
});
