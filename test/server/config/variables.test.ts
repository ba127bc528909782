import { describe, expect } from 'vitest';
import { load, loadError, test, valueIn } from '../../support/fixtures.ts';

const declare = (body: string) => `variable "v" {\n${body}\n}`;
const setTo = (text: string) => ({ assignments: [{ name: 'v', text }] });

describe('types', () => {
  const service =
    'type = list(object({ name = string, port = optional(number, 80), tls = optional(object({ on = optional(bool, true) }), {}), note = optional(string) }))';
  test.for([
    ['type = "int"', '007', 7],
    ['type = "str"', '[1]', '[1]'],
    ['type = any', '1', '1'],
    ['type = "dict"', "{'a': True}", { a: true }],
    ['type = set(number)', '["2", 1, 2]', [1, 2]],
    ['type = "map(list(string))"', '{ a = [1] }', { a: ['1'] }],
    ['type = list(any)', '[1, "a"]', ['1', 'a']],
    ['type = tuple([bool, any])', '["true", {}]', [true, {}]],
    [
      service,
      '[{ name = 1, extra = 2 }]',
      [{ name: '1', port: 80, tls: { on: true }, note: null }],
    ],
    ['default = [1]', '[2]', [2]],
    [
      service,
      '[{ name = "a" }, { name = "b", port = "x" }]',
      /--var v does not fit[^]*var\.v\[1\]\.port/,
    ],
    [service, '[{}]', /var\.v\[0\] lacks its attribute "name"/],
    ['type = tuple([bool])', '[]', /var\.v has 0 elements/],
    [
      'type = list(string)',
      '[a]',
      /jaffle.hcl:1:10: error: --var v does not fit this variable. "a" needs quotes/,
    ],
    ['type = list(string)', '[exec("id")]', /There is no function "exec"/],
    ['type = list(strng)', '[]', /2:13: error: There is no type "strng"[^]*Did you mean "string"/],
    ['type = optional(string)', '', /only for the attributes of an object/],
  ] as const)('%s reads %s', async ([body, text, expected], { sandbox }) => {
    const value = await valueIn(sandbox.config(declare(body)), 'var.v', setTo(text));
    if (expected instanceof RegExp) expect(value.message).toMatch(expected);
    else expect(value).toEqual(expected);
  });
});

test('null stands for the default only where the variable is not nullable', async ({ sandbox }) => {
  sandbox.write({ 'a.auto.vars.hcl': 'v = null' });
  expect(await valueIn(sandbox.config(declare('default = 1')), 'var.v')).toBe(null);
  expect(await valueIn(sandbox.config(declare('default = 1\nnullable = false')), 'var.v')).toBe(1);
  expect(await loadError(sandbox.config(declare('nullable = false')))).toMatch(
    /a.auto.vars.hcl:1:5: error: The variable "v" cannot be null/,
  );
});

test('every validation that fails is reported, and nothing runs with the value', async ({
  sandbox,
}) => {
  const rule = (condition: string, message: string) =>
    `validation {\ncondition = ${condition}\nerror_message = "${message}"\n}`;
  sandbox.config(`${declare(`default = 5
    ${rule('var.v > local.least', 'Above ${local.least}, not ${var.v}.')}
    ${rule('var.v % 2 == 0', 'Even.')}`)}
    locals { least = 10 }
    process "p" { command = exec("touch ran \${var.v}") }`);
  const message = await loadError(sandbox);
  expect(message).toMatch(/"v" is not valid[^]*Above 10, not 5\.[^]*Even\./);
  expect(message.match(/error:/g)).toHaveLength(2);
  expect(await valueIn(sandbox, 'exist("ran")')).toBe(false);
  expect(await valueIn(sandbox, 'var.v', setTo('12'))).toBe(12);
});

test('each source of values beats those before it, and the command line goes in order', async ({
  sandbox,
}) => {
  sandbox.config(declare('default = "default"'));
  const env = { J_VAR_v: 'environment' };
  const value = async (...args: string[]) =>
    JSON.parse((await sandbox.run(['eval', 'var.v', '--json', ...args], { env })).stdout);
  expect(await value()).toBe('environment');
  sandbox.write({
    'b.auto.vars.hcl': '\ufeffv = "b"\r\n',
    'a.auto.vars.json': '{"v": "a"}',
    'f.json': '{"v": "${file}"}',
  });
  expect(await value()).toBe('b');
  expect(await value('--var', 'v=1', '--var-file', 'f.json')).toBe('${file}');
  expect(await value('--var-file', 'f.json', '--variables', '["v=2"]', '--var', 'v=3')).toBe('3');
});

test('an undeclared variable is an error, a warning or nothing, by where it is set', async ({
  sandbox,
}) => {
  sandbox.config('variable "port" { default = 1 }');
  expect(await loadError(sandbox, { variables: { prot: '2' } })).toMatch(
    /no variable "prot" for --var[^]*Did you mean "port"/,
  );
  expect((await load(sandbox, { env: { J_VAR_prot: '2' } })).warnings).toEqual([]);
  const { code, stderr } = await sandbox.write({ 'x.auto.vars.hcl': 'prot = 2' }).run(['check']);
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/x.auto.vars.hcl:1:1: warning: There is no variable "prot"/),
  ]);
});

test('a variable file that appears, or a file that a function read, reloads the project', async ({
  sandbox,
}) => {
  sandbox.write({ name: 'one' }).config(`${declare('default = "first"')}
    process "p" { command = "echo \${var.v} \${file("name")}; sleep 600" }`);
  const server = await sandbox.start();
  await server.printed('first one');
  sandbox.write({ 'mine.auto.vars.hcl': 'v = "second"' });
  await server.printed('second one');
  sandbox.write({ name: 'two' });
  await server.printed('second two');
  expect(await sandbox.output()).toEqual(['first one', 'second one', 'second two']);
});

test('a variable with no value has one error, at its cause', async ({ sandbox }) => {
  const misspelt = await loadError(sandbox.config('variable "v" { defualt = 1 }'));
  expect(misspelt.match(/error: .*/g)).toEqual([
    'error: There is no attribute "defualt" in a variable',
  ]);
  sandbox.config('variable "v" {}');
  expect(await loadError(sandbox, { env: { TF_VAR_v: '1' } })).toContain('TF_VAR_v is not read');
});
