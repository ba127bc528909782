import fc from 'fast-check';
import { expect, test } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { LineBuffer } from '../../../shared/view/line-buffer.ts';
import { Search } from '../../../shared/view/search.ts';
import { Selection } from '../../../shared/view/selection.ts';
import { seeded } from '../../support/fixtures.ts';

const chunk = (seq: number, source: string, lines: string[]) =>
  ({
    seq,
    count: lines.length,
    time: 0,
    source,
    stream: 'stdout',
    text: lines.join('\n'),
  }) as const;

test('a chatty source does not push a quiet one out of the buffer', () => {
  const buffer = new LineBuffer(50_000);
  buffer.append(chunk(1, 'quiet', ['once']));
  for (let seq = 2; seq <= 1000; seq++) {
    buffer.append(chunk(seq, 'chatty', ['x'.repeat(800)]));
    buffer.evict();
  }
  expect(buffer.blocks[0]).toMatchObject({ text: 'once' });
  expect(buffer.blocks.at(-1)!.seq).toBe(1000);
  expect(buffer.lineCount).toBeLessThanOrEqual(51);
});

test('a selection built in steps, while lines come and go, equals one made at the end', async () => {
  const pipeline = await Pipeline.compile(
    { ...NO_RULES, root: { suppress: ['noise'], replace: [] } },
    { engines, switchedOff: new Set(), observer: { failed: expect.unreachable, running() {} } },
  );
  const lines = fc.array(fc.constantFrom('hit', 'miss', 'noise hit'), {
    minLength: 1,
    maxLength: 4,
  });
  const action = fc.tuple(
    fc.constantFrom('append', 'prepend', 'step', 'restart'),
    fc.constantFrom('a', 'b'),
    lines,
  );

  const property = fc.property(fc.array(action, { maxLength: 60, size: 'max' }), (actions) => {
    const buffer = new LineBuffer(2500);
    const select = () => new Selection(buffer, { pipeline, search: new Search('HIT') });
    let selection = select();
    let [oldest, next] = [1000, 1000];
    for (const [kind, source, texts] of actions) {
      if (kind === 'append')
        buffer.append(chunk((next += texts.length) - texts.length, source, texts));
      else if (kind === 'prepend') buffer.prepend([chunk((oldest -= texts.length), source, texts)]);
      else if (kind === 'step') selection.step();
      else selection = select();
      selection.forget(buffer.evict());
    }
    while (!selection.isComplete) selection.step();

    const held = buffer.blocks.flatMap((block) =>
      block.text.split('\n').map((text, index) => ({ text, seq: block.seq + index })),
    );
    expect(selection.rows(0, 1000).map(({ seq }) => seq)).toEqual(
      held.filter(({ text }) => text === 'hit').map(({ seq }) => seq),
    );
    expect(selection.hidden).toBe(held.filter(({ text }) => text === 'noise hit').length);
  });
  fc.assert(property, seeded(500));
});
