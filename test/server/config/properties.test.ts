import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect } from 'vitest';
import { ConfigError } from '../../../server/config/config-error.ts';
import { printValue } from '../../../server/config/print.ts';
import { fromJson, toJson } from '../../../shared/hcl/json.ts';
import { printString } from '../../../shared/hcl/printer.ts';
import { evaluated, load, seeded, test, valueIn } from '../../support/fixtures.ts';
import { FUNCTION_CASES } from '../../support/function-cases.ts';
import { ROOT } from '../../support/sandbox.ts';

const awkward = fc.constantFrom(
  '$',
  '%',
  '{',
  '}',
  '${',
  '"',
  "'",
  '\\',
  '\n',
  '\x1b',
  'é',
  '🚀',
  'a',
  '1',
  ' ',
  'for',
  '__proto__',
);
const text = fc.string({ unit: awkward, maxLength: 6 });
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((each) => each + 0);
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    text,
    number,
    fc.boolean(),
    fc.constant(null),
    fc.array(tie('data'), { maxLength: 3 }),
    fc.dictionary(text, tie('data'), { maxKeys: 3 }),
  ),
}));

test('printing a value and then parsing it gives the same value', async ({ sandbox }) => {
  await fc.assert(
    fc.asyncProperty(data, async (written) => {
      const value = fromJson(written);
      expect(JSON.stringify(await valueIn(sandbox, printValue(value)))).toBe(
        JSON.stringify(toJson(value)),
      );
    }),
    seeded(400),
  );
});

test('a config means the same in HCL and in JSON', async ({ sandbox }) => {
  const source = fc.record({
    word: text,
    count: fc.nat(2),
    tty: fc.boolean(),
    env: fc.dictionary(fc.constantFrom('A', 'constructor', '__proto__'), text),
  });
  const literal = (value: string) => value.replace(/[$%](?=\{)/g, '$&$&');
  await fc.assert(
    fc.asyncProperty(source, fc.boolean(), async ({ word, count, tty, env }, asLists) => {
      const body = (object: object) => (asLists ? [object] : object);
      const json = {
        variable: {
          v: body({
            type: 'list(string)',
            default: [literal(word)],
            validation: { condition: '${length(var.v) == 1}', error_message: 'One.' },
          }),
        },
        locals: body({ n: `\${${count} + 1}` }),
        function: { tag: { params: ['x'], result: '<${x}>' } },
        process: body({
          p: body({
            count: '${local.n}',
            command: ['echo', '${tag(var.v[0])}', '${count.index}'],
            tty,
            env: Object.fromEntries(
              Object.entries(env).map(([key, value]) => [key, literal(value)]),
            ),
          }),
        }),
      };
      sandbox.write({
        'a.json': JSON.stringify(json),
        'a.hcl': `variable "v" {
            type    = list(string)
            default = [${printString(word)}]
            validation { condition = length(var.v) == 1, error_message = "One." }
          }
          locals { n = ${count} + 1 }
          function "tag" { params = [x], result = "<\${x}>" }
          process "p" {
            count   = local.n
            command = ["echo", tag(var.v[0]), count.index]
            tty     = ${tty}
            env ${printValue(fromJson(env))}
          }`,
      });
      const fromHcl = await evaluated(sandbox, { files: ['a.hcl'] });
      expect(fromHcl.process[`p.${count}`].command).toEqual(['echo', `<${word}>`, String(count)]);
      expect(JSON.stringify(await evaluated(sandbox, { files: ['a.json'] }))).toBe(
        JSON.stringify(fromHcl),
      );
    }),
    seeded(100),
  );
});

test('a mutated config loads or is refused, and never crashes the loader', async ({ sandbox }) => {
  const example = (name: string) =>
    readFileSync(join(ROOT, 'examples', name, 'jaffle.hcl'), 'utf8');
  sandbox.write({
    'services/catalog/jaffle.hcl': example('monorepo/services/catalog'),
    'services/pricing/jaffle.hcl': example('monorepo/services/pricing'),
  });
  const calls = FUNCTION_CASES.filter(([each]) => !each.includes('exec(')).map(
    ([each]) => `locals { a = ${each} }`,
  );
  const originals = fc.oneof(
    fc.constantFrom(
      ...['shop', 'monorepo', 'monorepo/services/catalog', 'monorepo/services/pricing'].map(
        example,
      ),
    ),
    fc.constantFrom(...calls),
  );
  const values = [
    'null',
    '[]',
    '{}',
    '""',
    '-1',
    '1e99',
    '0.5',
    'self',
    '[null]',
    '[[]]',
    'sensitive("s")',
    'sensitive([1])',
    'process',
    '"\\x00"',
    '"\\ud800"',
    '"__proto__"',
  ];
  const edit = fc.tuple(
    fc.nat(),
    fc.oneof(
      fc.constantFrom(...values),
      fc.constantFrom(...values),
      fc.nat(),
      fc.constantFrom('', '{', '}', '"', '[', '='),
    ),
  );
  await fc.assert(
    fc.asyncProperty(
      originals,
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async (original, edits) => {
        // Every other piece is a string, a number or a name.
        const pieces = original.split(/("[^"\n]*"|'[^'\n]*'|[\w.]+(?![\w.(]))/);
        for (const [at, by] of edits) {
          const place = (n: number) => (n % (pieces.length >> 1)) * 2 + 1;
          pieces[place(at)] = typeof by === 'number' ? pieces[place(by)] : by;
        }
        const outcome = await load(sandbox.config(pieces.join(''))).then(
          (loaded) => JSON.stringify(loaded.shown()),
          (error) => (error instanceof ConfigError ? error.message : error),
        );
        expect(outcome).toEqual(expect.any(String));
      },
    ),
    seeded(1500),
  );
});
