import { describe, expect } from 'vitest';
import { printConfig } from '../../../server/config/print.ts';
import { evaluated, load, loadError, test } from '../../support/fixtures.ts';

const rule = (from: string, to: string) =>
  `logger {\nreplace_regex = [{ from = "${from}", to = "${to}" }]\n}`;

describe('merging', () => {
  test('maps and blocks merge deeply, the rest is overwritten, and the local file is last', async ({
    sandbox,
  }) => {
    sandbox.write({
      'a.hcl': `process "api" {
        command = "\${NOT_SET}"
        cwd = "gone"
        env { A = 1, B = 1 }
        logger { suppress_regex = ["a"], level = "info" }
      }`,
      'b.json': '{"process": {"api": {"command": "b", "cwd": null, "env": {"B": 2}}}}',
      'jaffle.local.hcl':
        'process "api" {\n env = { C = true }\n logger { suppress_regex = ["c"] }\n}',
    });
    expect((await evaluated(sandbox, { files: ['a.hcl', 'b.json'] })).process.api).toEqual({
      command: 'b',
      env: { A: '1', B: '2', C: 'true' },
      logger: { suppress_regex: ['c'], level: 'info' },
    });
  });

  test('filters add up, and a later file can change a default', async ({ sandbox }) => {
    sandbox.write({
      'jaffle.hcl':
        'variable "word" { default = "a" }\nfilter "one" { suppress_regex = [var.word] }',
      'jaffle.local.hcl': 'variable "word" { default = "b" }\nfilter "two" { enabled = "0" }',
    });
    expect((await load(sandbox)).project.rules.filters).toMatchObject([
      { name: 'one', enabled: true, suppress: ['b'] },
      { name: 'two', enabled: false },
    ]);
  });
});

describe('values', () => {
  test('a variable is read by its type or its default, and --var beats J_VAR_', async ({
    sandbox,
  }) => {
    sandbox.config(`
      variable "flag" { default = false }
      variable "count" { type = "int" }
      variable "names" { default = ["a"] }
      variable "text" { default = "a" }
      variable "derived" { default = "\${var.count + 1} \${var('absent', 'x')}" }`);
    const env = {
      J_VAR_flag: 'true',
      J_VAR_count: '1',
      J_VAR_names: '["b", 2]',
      J_VAR_text: '${1}',
      J_VAR_other: '',
    };
    expect((await evaluated(sandbox, { env, variables: { count: '7' } })).variable).toEqual({
      flag: { default: true },
      count: { default: 7 },
      names: { default: ['b', 2] },
      text: { default: '${1}' },
      derived: { default: '8 x' },
    });
    expect(await loadError(sandbox, { env: { J_VAR_count: 'many' } })).toContain(
      'J_VAR_count does not fit',
    );
  });

  test('the environment, exec and jq', async ({ sandbox }) => {
    sandbox.write({ 'data.json': '{"a": [1, 2]}' }).config(`process "a" {
      command = [WHO, env.WHO, env("NOBODY", "me"), "\${exec('echo hi') | trim}", jqf(".a", exec("cat data.json"))]
    }`);
    const config = await evaluated(sandbox, { env: { WHO: 'you' } });
    expect(config.process.a.command).toEqual(['you', 'you', 'me', 'hi', '[1, 2]']);
  });

  test('a rule reaches workers with all but the match worked out', async ({ sandbox }) => {
    sandbox.config(
      `variable "on" { default = true }\n${rule('(a)', "${var.on ? '\\\\1' : SECRET} ${exec('printf b')}${env('X')}")}`,
    );
    const [{ to }] = (await load(sandbox, { env: { X: '\\1' } })).project.rules.root.replace;
    expect(JSON.parse(JSON.stringify(to))).toEqual({
      kind: 'template',
      parts: [
        { kind: 'group', index: 1 },
        { kind: 'literal', value: ' b\\1' },
      ],
    });
  });

  test('the printed config loads to the same thing', async ({ sandbox }) => {
    sandbox.config(`variable "v" { default = { "a b" = [1, null] } }
      process "a" { command = "echo \\"$\${X}\\"", env { A = 1 } }
      ${rule('(\\\\d)(.*)', "${fg('red')}\\\\1 \\\\\\\\1 \\\\\\\\n $ ${jqf('.a | test(\"\\\\\\\\d\")', '\\\\2') | trim}")}`);
    const first = await load(sandbox);
    sandbox.config(printConfig(first.shown()));
    expect((await load(sandbox)).project).toEqual(first.project);
  });
});

describe('however an editor saved it', () => {
  const text = 'process "café" {\n\tcommand = <<EOT\necho é\nEOT\n}';
  const utf16 = (value: string) => Buffer.from(value, 'utf16le');
  test.for<[string, string | Buffer]>([
    ['a byte-order mark', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
  ])('%s', async ([, contents], { sandbox }) => {
    sandbox.write({ 'jaffle.hcl': contents });
    expect(await evaluated(sandbox)).toEqual({ process: { café: { command: 'echo é\n' } } });
  });

  test('a legacy code page is named', async ({ sandbox }) => {
    sandbox.write({ 'jaffle.hcl': Buffer.from(text, 'latin1') });
    expect(await loadError(sandbox)).toMatch(/^jaffle.hcl:1:13: .*legacy code page/);
  });
});

describe('errors', () => {
  test.for([
    ['proces "a" {}', /1:1: .*no block "proces"[^]*Did you mean "process"/],
    ['process "a" { comand = "x" }', /^[^\n]*1:15: .*\n.*\n.*\n {2}Did you mean "command"\?$/],
    ['process "a" {}', /"command" is missing[^]*command = "npm run dev"/],
    ['process { command = "x" }', /has one name/],
    ['process "../a" { command = "x" }', /cannot be the name/],
    ['process "a" { command = " " }', /command is empty/],
    [
      'process "a" { command = "x" }\nprocess "a" { command = "y" }',
      /2:9: .*twice[^]*jaffle.hcl:1:9/,
    ],
    ['process "a" { command = "x", tty = "yes" }', /Expected true or false, found "yes"/],
    ['process "a" { command = "x ${PORT}" }', /PORT is not set[^]*Write \$PORT/],
    ['process "a" { command = var.prot }\nvariable "port" { default = 1 }', /Did you mean "port"/],
    [
      'process "a" { command = exec("echo no >&2; exit 3") }',
      /exit 3"\) failed with exit code 3: no/,
    ],
    ['variable "a" {}', /--var a=VALUE or J_VAR_a=VALUE/],
    ['variable "a" { default = var.b }\nvariable "b" { default = var.a }', /var.a → var.b → var.a/],
    ['logger { level = "eror" }', /Did you mean "error"/],
    ['logger { suppress_regex = "a" }', /Expected a list/],
    ['logger { suppress_regex = ["ok", "a(?!b)"] }', /1:34: .*Negative lookahead[^]*group instead/],
    ['history { max_size = "lots" }', /like "500MB"/],
    [rule('a', '\\\\1'), /no group 1/],
    [rule('(?P<name>a)', '\\\\g<nme>'), /Did you mean "name"/],
    [rule('a', "${fg('bleu')}"), /Did you mean "blue"/],
    [rule('(a)', "${jqf('.a |', '\\\\1')}"), /not a valid jq query: syntax error/],
    [rule('(a)', "${jqf('.\\\\1', '{}')}"), /query of jqf\(\) cannot depend on the matched text/],
    [rule('(a)', "${exec('echo \\\\1')}"), /exec\(\) cannot depend on the matched text/],
    [
      rule('(a)', "${[for x in ['\\\\1'] : env(x)][0]}"),
      /env\(\) cannot depend on the matched text/,
    ],
    [rule('(a)', "${jqff('.', '\\\\1')}"), /Did you mean "jqf"/],
  ] as const)('%s', async ([text, message], { sandbox }) => {
    expect(await loadError(sandbox.config(text))).toMatch(message);
  });

  test.for([
    [
      'process "a" { command = "x", depends_on = ["bd"] }\njob "db" { command = "x" }\njob "be" { command = "x" }',
      /1:44: .*a → bd/,
    ],
    [
      'process "a" { command = "x", depends_on = ["b"] }\njob "b" { command = "x", depends_on = ["c"] }\njob "c" { command = "x", depends_on = ["b"] }',
      /^jaffle.hcl:3:40: .*: b → c → b\n/,
    ],
    [
      'process "a" { command = "x" }\njob "a" { command = "x" }',
      /"a" is the name of a process already/,
    ],
    ['process "a" { command = "x ${self.port}" }', /"a" has no port/],
    ['process "a" { command = "x", port = process.a.port }', /process.a.port → process.a.port/],
    ['process "a" { command = "x", port = 70000 }', /from 1 to 65535/],
    ['process "a" { command = "x", restart = "on-failure" }', /Did you mean "on_failure"/],
    ['process "a" { command = "x", stop_signal = "SIGTREM" }', /Did you mean "SIGTERM"/],
    ['process "a" { command = "x", stop_timeout = "soon" }', /Expected a duration/],
    ['process "a" { command = "x", ready { http = "localhost:3000" } }', /Expected a URL/],
    ['process "a" { command = "x", env_file = "gone.env" }', /1:41: .*no file gone.env/],
    ['job "a" { command = "x", watch = ["*.js"] }', /Expected a block[^]*It takes: patterns, /],
    ['job "a" { command = "x", watch { map = { "*.js" = "{}/{}" } } }', /more \{\} than/],
  ] as const)('%s', async ([text, message], { sandbox }) => {
    expect(await loadError(sandbox.config(text))).toMatch(message);
  });

  test('all are reported together, in order, and each once', async ({ sandbox }) => {
    sandbox.config(
      'process "a" { command = var.v, tty = 3 }\nprocess "b" { command = var.v }\nvariable "v" {}\nnope = 1',
    );
    expect((await loadError(sandbox)).match(/^jaffle.hcl:\d+/gm)).toEqual([
      'jaffle.hcl:1',
      'jaffle.hcl:3',
      'jaffle.hcl:4',
    ]);
  });

  test('files that are missing or past a limit', async ({ sandbox }) => {
    expect(await loadError(sandbox)).toContain('There is no jaffle.hcl');
    expect(await loadError(sandbox, { files: ['x.hcl'] })).toContain('There is no file x.hcl');
    expect(await loadError(sandbox.config(' '.repeat(6 << 20)))).toContain('larger than 5 MB');
    const many = Array.from(
      { length: 1001 },
      (_, index) => `process "p${index}" { command = "x" }`,
    );
    expect(await loadError(sandbox.config(many.join('\n')))).toContain('more than 1000 sources');
  });
});
