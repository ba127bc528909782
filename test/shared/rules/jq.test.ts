import fc from 'fast-check';
import { loadJq } from 'jq-wasm';
import { expect, test } from 'vitest';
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
