import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { appendToLocalFile } from '../../../server/config/inputs/local-file.ts';
import { compileFilter } from '../../../shared/filters/compile.ts';
import { filtersNeededBy } from '../../../shared/filters/dependencies.ts';
import { printFilter } from '../../../shared/filters/hcl.ts';
import { importFilters } from '../../../shared/filters/import.ts';
import { highlighting, pickingFields, regexForSelection } from '../../../shared/filters/recipes.ts';
import { firstError } from '../../../shared/filters/written-filter.ts';
import { quoteTerm } from '../../../shared/query/print.ts';
import { RecordText } from '../../../shared/records/record-text.ts';
import { escapeRegex } from '../../../shared/regex/escape.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { dataTreeOf } from '../../../shared/view/inspector/data-tree.ts';
import { load, seeded, test } from '../../support/fixtures.ts';
import { recordsOf, STDOUT } from '../../support/records.ts';
import { ruleHost } from '../../support/rule-host.ts';

async function apply(filter, lines: string[]) {
  const pipeline = await Pipeline.compile({ ...NO_RULES, filters: [filter] }, ruleHost);
  const show = pipeline.showFor(STDOUT);
  return lines.map((line) =>
    show(recordsOf(line.split('\n'))[0])
      ?.coded.filter((each) => each !== undefined)
      .join('\n'),
  );
}

test('a filter does the same in the browser, saved to a config, and imported again', async ({
  sandbox,
}) => {
  const text = fc.string({
    unit: fc.constantFrom(...'a "\'\\$%{}#\t🚀', '${', '$${', '%{ if'),
    minLength: 1,
  });
  const code = [
    '${fg("red")}',
    '${reset()}',
    "${'\\1'.upper()}",
    '${"\\\\1" | trim}',
    "${'\\\\'}",
    "${'1'}",
    '${"a\\"${\'\\1\'}"}',
    "%{ if '\\1' == 'x' }\\\\n%{ else }\"%{ endif }",
    "${jqr('\"\\\\(.)\\\\\\\\\"', '7')}",
  ];
  const to = fc.string({
    unit: fc.constantFrom(...'an1 "\'\\$%{}', '\\1', '\\g<1>', '\\033[1m', '$${', '%%{', ...code),
    maxLength: 8,
  });

  let valid = 0;
  const property = fc.asyncProperty(text, text, to, async (name, literal, template) => {
    const written = {
      name,
      enabled: true,
      suppress: [`^${escapeRegex(literal)}$`],
      suppressQuery: [`gone ${quoteTerm(literal)}`],
      pick: [{ query: quoteTerm(literal), fields: ['kept', name] }],
      replace: [{ from: `<(.*)>${escapeRegex(literal)}`, to: template }],
    };
    const { filter, errors } = await compileFilter(written, ruleHost);
    if (firstError(errors)) return;
    valid++;
    const lines = [
      literal,
      `<x>${literal}!`,
      `<y z>${literal}`,
      `gone ${literal}`,
      `${literal} kept=1 cut=2`,
    ];
    const inBrowser = await apply(filter, lines);
    expect([inBrowser[0], inBrowser[3]]).toEqual([undefined, undefined]);

    const hcl = printFilter(written);
    const [saved] = (await load(sandbox.config(hcl))).project.rules.filters;
    expect([saved.name, await apply(saved, lines)]).toEqual([name, inBrowser]);
    const [imported] = (await importFilters('x.hcl', Buffer.from(hcl), ruleHost)).filters;
    expect(await apply((await compileFilter(imported, ruleHost)).filter, lines)).toEqual(inBrowser);
  });
  await fc.assert(property, seeded(400));
  expect(valid).toBeGreaterThan(250);
});

test.for([
  ['filter "a" {', 'never closed'],
  ['process "a" {}', 'no filter block'],
  ['filter "a" {}\nfilter "b" { suppress_regex = ["("] }', 'x.hcl:2:32'],
  ['filter "a" { replace_regex = [{ from = "a", to = "${exec(\'id\')}" }] }', 'no function "exec"'],
])('importing %s is refused', async ([text, message]) => {
  expect(await importFilters('x.hcl', Buffer.from(text), ruleHost)).toEqual({
    error: expect.stringContaining(message),
  });
});

test.for<[string, (text: string) => Buffer]>([
  ['no last newline', (text) => Buffer.from(text)],
  ['a mark and CRLF', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('saving keeps a file with %s byte for byte', async ([, encode], { sandbox }) => {
  const mine = 'variable   "é" {\n\tdefault = 1 }  # mine';
  sandbox.config('').write({ 'jaffle.local.hcl': encode(mine) });
  appendToLocalFile(sandbox.directory, 'filter "é" {\n}\n');
  expect(readFileSync(sandbox.path('jaffle.local.hcl'))).toEqual(
    encode(`${mine}\n\nfilter "é" {\n}\n`),
  );
  expect((await load(sandbox)).project.rules.filters).toMatchObject([{ name: 'é' }]);
});

test('saving leaves a broken file alone', ({ sandbox }) => {
  sandbox.write({ 'jaffle.local.hcl': 'logger {' });
  expect(() => appendToLocalFile(sandbox.directory, 'filter "a" {}\n')).toThrow('not valid HCL');
  expect(sandbox.read('jaffle.local.hcl')).toBe('logger {');
});

test('picked fields make a rule for lines of that kind only', async () => {
  const line = `12:00 got: {'a': {'id': 1, "it's": [5, 6]}, 'id': 2}`;
  const { query, nodes } = dataTreeOf(new RecordText([line]))!;
  expect(nodes.map(({ path }) => path.join('.'))).toEqual([
    'a',
    'a.id',
    "a.it's",
    "a.it's.0",
    "a.it's.1",
    'id',
  ]);
  const { filter } = await compileFilter(
    pickingFields(query!, [nodes[1].path, nodes[4].path, nodes[5].path], 'a'),
    ruleHost,
  );
  expect(await apply(filter, [line.replace('12', '13'), 'put: {"id": 3}'])).toEqual([
    `13:00 got: {"a.id": 1, "it's": 6, "id": 2}`,
    'put: {"id": 3}',
  ]);
});

test.for([
  ['{"level":30,"msg":"done","user":{"id":7,"name":"A"},"n":1}', '{"msg": "done", "id": 7}'],
  ['api-1  | {"user":{"id":"7"},"status":503}', 'api-1  | {"id": "7", "status": 503}'],
  ['time=1 level=info msg="slow query" status=200 took=3ms', 'msg="slow query" status=200'],
  ['10:00:00 INFO served path=/a status=200', '10:00:00 INFO served status=200'],
  [
    '[10:00:00] INFO (1): done\n    user: {\n      "id": 7\n    }',
    '[10:00:00] INFO (1): done id=7',
  ],
  ['order: {\n  "user": {\n    "id": 7\n  }\n}', 'order: {"id": 7}'],
  ['ERROR no status=500 x=1\n    at f (/a.js:1:2)', 'ERROR no status=500\n    at f (/a.js:1:2)'],
  ['{"other":1}', '{"other":1}'],
])('picking fields of %j', async ([line, picked]) => {
  const filter = {
    enabled: true,
    suppress: [],
    replace: [],
    pick: [{ fields: ['user.id', 'status'] }],
  };
  expect(await apply(filter, [line])).toEqual([picked]);
});

test('a highlight of shown fields finds their parts in the line as it was written', () => {
  const regex = new RegExp(regexForSelection('request done path=/a.b', true), 'g');
  expect('{"path":"/a.b","x":"/axb","msg":"request done"}'.match(regex)).toEqual([
    'path',
    '/a.b',
    'request done',
  ]);
});

test('a filter that is saved takes along the earlier ones whose order matters to it', () => {
  const filter = (name: string, more: object) => ({
    name,
    enabled: true,
    suppress: [],
    replace: [],
    ...more,
  });
  const rewrite = { replace: [{ from: 'a', to: 'b' }] };
  const personal = [
    filter('hides before the rewrite', { suppress: ['a'] }),
    filter('other source', { ...rewrite, sources: ['db'] }),
    filter('off', { ...rewrite, enabled: false }),
    filter('rewrites', { ...rewrite, sources: ['api'] }),
    highlighting('b', 'b'),
    filter('saved', { suppressQuery: ['b'], sources: ['api'] }),
  ];
  const names = (index: number) => filtersNeededBy(personal, index).map(({ name }) => name);
  expect([names(5), names(0)]).toEqual([['hides before the rewrite', 'rewrites'], []]);
});
