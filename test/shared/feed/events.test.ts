import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeEvent, EventDecoder } from '../../../shared/feed/events.ts';
import { seeded } from '../../support/fixtures.ts';

test('events split at any bytes are read as they were written, kept as bytes or not', () => {
  const text = fc.string({
    unit: fc.constantFrom('a', '\n', '\n', '🚀', 'data: ', '\ufeff', 'event: gap', 'x'.repeat(900)),
  });
  const event = fc.oneof(
    text.map((lines) => ({
      type: 'chunk',
      data: { seq: 1, count: 1, time: 0, source: 'é', stream: 'stdout', text: lines },
    })),
    text.map((line) => ({ type: 'unfinished', data: [{ text: line }] })),
    fc.constant({ type: 'gap', data: { seq: 4, count: 2 } }),
  );
  const property = fc.property(
    fc.array(event),
    fc.array(fc.nat(200), { minLength: 1 }),
    fc.boolean(),
    (events, sizes, keepsBytes) => {
      const bytes = new TextEncoder().encode(events.map(encodeEvent).join(''));
      const decoder = new EventDecoder(keepsBytes);
      const read = [];
      for (let [at, turn] = [0, 0]; at < bytes.length; turn++) {
        read.push(
          ...decoder.decode(bytes.subarray(at, (at += sizes[turn % sizes.length] + (turn % 2)))),
        );
      }
      expect(read).toMatchObject(events);
    },
  );
  fc.assert(property, seeded(500));
});
