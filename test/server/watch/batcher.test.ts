import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Batcher } from '../../../server/watch/batcher.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Each batch as "time files". */
function batches(debounceMs: number, throttleMs: number, changes: [at: number, file: string][]) {
  const start = performance.now();
  const delivered: string[] = [];
  const batcher = new Batcher(debounceMs, throttleMs, (files) =>
    delivered.push(`${performance.now() - start} ${files}`),
  );
  for (const [at, file] of changes) setTimeout(() => batcher.add(file), at);
  vi.runAllTimers();
  return delivered;
}

test('debounce waits for a pause', () => {
  expect(
    batches(100, 0, [
      [0, 'a'],
      [60, 'b'],
      [120, 'a'],
      [500, 'c'],
    ]),
  ).toEqual(['220 a,b', '600 c']);
});

test('throttle keeps batches apart, and loses no change', () => {
  expect(
    batches(10, 1000, [
      [0, 'a'],
      [50, 'b'],
      [900, 'c'],
    ]),
  ).toEqual(['10 a', '1010 b,c']);
});

test('a file that never stops changing does not put off the batch for ever', () => {
  const changes = Array.from({ length: 200 }, (_, index): [number, string] => [index * 70, 'a']);
  expect(batches(100, 0, changes)[0]).toBe('5100 a');
});
