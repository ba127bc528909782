import { describe, expect } from 'vitest';
import { evaluated, load, loadError, test, valueIn } from '../../support/fixtures.ts';
import { WITH_PYTHON } from '../../support/python.ts';

describe('a block that is written twice', () => {
  test('is merged, at any depth', async ({ sandbox }) => {
    sandbox.config(`
      variable "mode" { default = "dev" }
      logger { level = "warning" }
      process "web" { command = "serve \${var.mode}", env { A = 1 } }
      variable "mode" { type = string }
      logger { suppress_regex = ["health"] }
      process "web" { tty = true, env { B = 2 }, env { C = 3 } }`);
    const { logger, process } = await evaluated(sandbox);
    expect(logger).toEqual({ level: 'warning', suppress_regex: ['health'] });
    expect(process.web).toEqual({
      command: 'serve dev',
      tty: true,
      env: { A: '1', B: '2', C: '3' },
    });
  });

  test.for([
    ['logger { level = "info" }\nlogger { level = "error" }', /2:1: .*both set "level"/],
    ['history { max_size = 1 }\nhistory {}\nhistory { max_size = 2 }', /3:11: .*defined twice/],
    ['job "a" { command = "x", env { A = 1 } }\njob "a" { env { A = 2 } }', /2:11: .*both set "A"/],
    ['logger { level = "info" }\nlogger = null', /2:1: .*"logger" is defined twice/],
    ['locals { a = { b = 1, b { c = 2 } } }', /has the name of an attribute/],
  ] as const)('may not set one thing twice: %s', async ([config, error], { sandbox }) => {
    expect(await loadError(sandbox.config(config))).toMatch(error);
  });

  test('keeps a secret that only its other part marks', async ({ sandbox }) => {
    sandbox.config('variable "k" { default = "sesame", x = 1 }\nvariable "k" { sensitive = true }');
    const message = await loadError(sandbox);
    expect(message).toContain('no attribute "x"');
    expect(message).not.toContain('sesame');
  });

  test("is a list in the options of one's own app", async ({ sandbox }) => {
    sandbox.config(`kernel "py" {}
      app "a" { class = "my.App", options { to { n = 1 }, to { n = 2 }, one { n = 3 } } }`);
    const { options } = (await evaluated(sandbox)).app.a;
    expect(options).toEqual({ to: [{ n: 1 }, { n: 2 }], one: { n: 3 } });
  });
});

describe('a key with dots', () => {
  test('is one name', async ({ sandbox }) => {
    const value = await valueIn(sandbox, '{ a.b = 1 c.0.d-e = 2, f.g { h = 3 } }');
    expect(value).toEqual({ 'a.b': 1, 'c.0.d-e': 2, 'f.g': { h: 3 } });
  });

  test('is refused if it looks like a reference', async ({ sandbox }) => {
    const { message } = await valueIn(sandbox, '{ var.name = 1 }');
    expect(message).toContain('Write (var.name) to use its value');
  });

  test('reaches the environment of a command', async ({ sandbox }) => {
    sandbox.config(`process "p" {
      command = "node -p 'process.env[process.argv[1]] + process.argv[2]' log.level \\" it's\\""
      env { log.level = "debug" }
    }`);
    await sandbox.runToEnd();
    expect(await sandbox.output()).toEqual(["debug it's"]);
  });

  test.for(['a | b', 'echo $HOME', 'A=1 b', 'exit 3', 'a\\nb', "echo 'open"])(
    'gets a warning if the command needs a shell: %s',
    async (command, { sandbox }) => {
      sandbox.config(`process "p" { command = "${command}", env { a.b = 1 } }`);
      const { warnings, project } = await load(sandbox);
      expect(warnings).toMatchObject([{ title: expect.stringContaining('may drop') }]);
      expect(project.sources[0].launch).toMatchObject({ command: JSON.parse(`"${command}"`) });
    },
  );
});

test('a pattern in a heredoc matches without its last newline', async ({ sandbox }) => {
  sandbox.config(`logger {
    suppress_regex = [<<A
^ping\\d$
A
    , <<EMPTY

EMPTY
    , "kept\\n"]
    replace_regex {
      from = <<-B
        took (\\d+)
      B
      to = "\\\\1 ms"
    }
  }`);
  const { stdout } = await sandbox.run(['filter'], { input: 'ping1\nkept\ntook 5\n' });
  expect(stdout).toBe('kept\n5 ms\n');
});

describe('an app that shares its name', () => {
  test.for([
    'job "x" { command = "a" }',
    'process "x" { command = "a" }',
    'tail "x" { path = "a" }',
  ])('with %s is app.x, and keeps its variable', async (other, { sandbox }) => {
    sandbox.config(`kernel "py" {}\n${other}
        app "x" { class = "my.App", logger { level = "error" } }
        job "after" { command = "b", depends_on = [app.x] }`);
    const { sources, rules } = (await load(sandbox)).project;
    const named = Object.fromEntries(sources.map((source) => [source.name, source]));
    expect(named['app.x']).toMatchObject({ kind: 'app', launch: { variable: 'x' } });
    expect(named.x.kind).toBe(other.split(' ')[0]);
    expect(named.after.dependsOn).toEqual(['app.x']);
    expect(rules.loggers).toMatchObject([{ source: 'app.x', level: 'error' }]);
  });

  test('with its kernel runs in that kernel', async ({ sandbox }) => {
    sandbox.write({
      'mine.py':
        'from jaffle.app.base import BaseJaffleApp\nclass App(BaseJaffleApp):\n    n = 7\n',
    });
    sandbox.config('kernel "x" {}\napp "x" { class = "mine.App", start = "print(\'n is\', x.n)" }');
    const server = await sandbox.start([], WITH_PYTHON);
    await server.printed('n is 7');
    expect((await server.state()).sources.map(({ name }) => name)).toEqual(['x', 'app.x']);
  });

  test('only with a block that has copies keeps it', async ({ sandbox }) => {
    sandbox.config(
      'kernel "py" {}\njob "x" { command = "a", count = 1 }\napp "x" { class = "a.B" }',
    );
    expect(Object.keys((await evaluated(sandbox)).app)).toEqual(['x']);
  });
});

test('an argument that a shell would expand stays text in quotes or a list', async ({
  sandbox,
}) => {
  sandbox.config(`process "a" { command = "echo '^(a|b)$' '*.hcl'" }
    process "b" { command = ["echo", "^(a|b)$", "*.hcl"] }`);
  await sandbox.runToEnd();
  expect(await sandbox.output()).toEqual(['^(a|b)$ *.hcl', '^(a|b)$ *.hcl']);
});

describe('try and can', () => {
  const config = (expression: string) =>
    `variable "port" { default = 1 }\nlocals { map = {}, a = ${expression} }`;

  test.for([
    ['try(var.prot, 2)', 2, 'Did you mean "port"?'],
    ['can(local.mpa)', false, 'Did you mean "map"?'],
    ['try(lowr("A"), "b")', 'b', 'Did you mean "lower"?'],
    ['try("a".uper(), "b")', 'b', 'Did you mean "upper"?'],
    ['try(vra.port, 2)', 2, 'Did you mean "var"?'],
    ['[for n in [1, 2] : try(var.prot, n)]', [1, 2], 'Did you mean "port"?'],
  ] as const)('warn once of the typo in %s', async ([expression, value, remedy], { sandbox }) => {
    const { warnings } = await load(sandbox.config(config(expression)));
    expect(warnings).toMatchObject([{ severity: 'warning', remedy }]);
    expect((await evaluated(sandbox)).locals.a).toEqual(value);
  });

  test.for(['local.map.key', 'NOT_SET', 'process.other.port', 'tonumber("x")', 'var("other", 1)'])(
    'are silent about %s',
    async (expression, { sandbox }) => {
      expect((await load(sandbox.config(config(`try(${expression}, 2)`)))).warnings).toEqual([]);
    },
  );
});
