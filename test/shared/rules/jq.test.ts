import fc from 'fast-check';
import { loadJq } from 'jq-wasm';
import { expect, test } from 'vitest';
import { createJq } from '../../../shared/rules/jq/jq.ts';
import { shortcutFor } from '../../../shared/rules/jq/shortcut.ts';
import { seeded } from '../../support/fixtures.ts';

test('the shortcut gives what jq gives, or nothing', async () => {
  const jq = await loadJq();
  const scalar = fc.constantFrom(
    '1',
    '-0',
    '1.0',
    '1.5',
    '1e3',
    '1e-7',
    '0.00001',
    '12345678901234567890',
    'null',
    'true',
    '"x"',
    '"1.50"',
    '"é\\u0001\\n\\/"',
    '"\\u007f"',
    '"\\ud800"',
  );
  const key = fc.constantFrom('a', 'a', 'b', '1', 'a b', '__proto__', 'length');
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'medium' },
      scalar,
      tie('object'),
      fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${items}]`),
    ),
    object: fc
      .array(fc.tuple(key, tie('value')), { maxLength: 3 })
      .map((members) => `{${members.map(([name, value]) => `"${name}": ${value}`)}}`),
  }));
  const query = fc.constantFrom(
    '.a',
    '.a.b',
    '.a[0]',
    '.a.length',
    '.__proto__',
    '."a b"',
    '.a["1"]',
    '{a, b}',
    '{"a b", x: .a.b}',
    '{__proto__: .a}',
    '{"1": .a, a: .b, a}',
  );

  let answered = 0;
  const property = fc.property(object as fc.Arbitrary<string>, query, (json, source) => {
    const quick = shortcutFor(source)!(JSON.parse(json), json);
    if (quick === undefined) return;
    answered++;
    // jq refuses half a surrogate pair anywhere in its input; we mind only in the result.
    expect(quick).toBe(jq.raw(json.replaceAll('\\ud800', ''), source, ['-c']).stdout);
  });
  fc.assert(property, seeded(1200));
  expect(answered).toBeGreaterThan(600);
});

test.each(['.', '.a | .b', '.a?', '.[]', '[0]', '.a, .b', '{a: 1}', '{$a}', '."\\(.a)"'])(
  '%s is left to jq',
  (query) => {
    expect(shortcutFor(query)).toBeUndefined();
  },
);

test('what a rehearsal works out in one call is what jq gives for each document alone', async () => {
  const jq = await createJq();
  const queries = [
    '.[]',
    '.[0] + 1',
    'length # why',
    'def f: [.]; f, f',
    'empty',
    '"end of results"',
    '1, error("x")',
    '[inputs]',
    '., halt',
    'tostring',
    'select(. != null) | ..',
  ];
  const document = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.stringify(value)),
    fc.constantFrom(
      '[1.50, 12345678901234567890, 1e1000]',
      '"\\u007f\\n\\ud83d\\ude80"',
      "{'a': None}",
      '[\n1]',
    ),
  );
  const outcome = (query: string, text: string, onBusy?) => {
    try {
      return jq.run(query, text, 'first', onBusy);
    } catch (error) {
      return error.message;
    }
  };
  let spared = 0;
  const property = fc.property(
    fc.constantFrom(...queries),
    fc.array(document, { maxLength: 4 }),
    (query, texts) => {
      jq.rehearse(() => undefined);
      const alone = texts.map((text) => outcome(query, text));
      jq.rehearse(() => texts.forEach((text) => outcome(query, text)));
      spared += texts.length;
      expect(texts.map((text) => outcome(query, text, (busy) => busy && spared--))).toEqual(alone);
    },
  );
  fc.assert(property, seeded(150));
  expect(spared).toBeGreaterThan(100);
});
