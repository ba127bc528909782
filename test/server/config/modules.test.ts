import { describe, expect } from 'vitest';
import { evaluated, load, loadError, test, valueIn } from '../../support/fixtures.ts';

describe('locals and functions', () => {
  test('locals go in any order, however long their chain, and merge across files', async ({
    sandbox,
  }) => {
    const chain = Array.from({ length: 5000 }, (_, n) => `n${n} = local.n${n + 1} + 1`);
    sandbox.config(`locals {\n${chain.join('\n')}\n}\nlocals { n5000 = 0, m = { a = { x = 1 } } }`);
    sandbox.write({ 'jaffle.local.hcl': 'locals { m = { a = { y = 2 } } }' });
    expect(await valueIn(sandbox, '[local.n0, local.m]')).toEqual([5000, { a: { x: 1, y: 2 } }]);
  });

  test('a function recurses, takes any number of arguments, and works on matched text', async ({
    sandbox,
  }) => {
    sandbox.config(`locals { mark = "!" }
      function "fact" { params = [n], result = n < 2 ? 1 : n * fact(n - 1) }
      function "shout" { params = [first], variadic_param = others, result = "\${upper(join("+", [first], others))}\${local.mark}" }
      logger { replace_regex = [{ from = "(a)(b)", to = "\${shout('\\2', '\\1', fact(3))}" }] }`);
    expect(await valueIn(sandbox, '[fact(5), shout("x")]')).toEqual([120, 'X!']);
    expect((await sandbox.run(['filter'], { input: 'ab\n' })).stdout).toBe('B+A+6!\n');
  });
});

test('count and for_each make copies, which can be referred to singly or together', async ({
  sandbox,
}) => {
  sandbox.config(`process "web" { count = 2, command = "web \${self.name}", port = 8000 + count.index }
    job "seed" { for_each = { a = 1, b = 2 }, command = "seed \${each.key} \${each.value}" }
    job "none" { count = 0, command = "x" }
    process "proxy" {
      command    = "proxy \${join(",", process.web[*].port)} \${process.web.1.port} \${process.web[-1].name}"
      depends_on = ["web", job.seed["b"], "none", [for j in job.seed : j if j.name == "seed.a"]]
    }`);
  const { process, job } = await evaluated(sandbox);
  expect(process).toEqual({
    'web.0': { command: 'web web.0', port: 8000 },
    'web.1': { command: 'web web.1', port: 8001 },
    proxy: {
      command: 'proxy 8000,8001 8001 web.1',
      depends_on: ['web.0', 'web.1', 'seed.b', 'seed.a'],
    },
  });
  expect(job).toEqual({ 'seed.a': { command: 'seed a 1' }, 'seed.b': { command: 'seed b 2' } });
});

describe('a module', () => {
  const service = `variable "port" { default = 1000 }
    variable "word" { default = "own" }
    process "db" { command = "db \${file("name")}", env_file = "x.env" }
    process "run" {
      command    = "run \${var.word} \${basename(path.module)}"
      port       = var.port
      depends_on = ["db", "shared"]
      watch { patterns = ["*.js"] }
    }
    logger { suppress_regex = ["noise"] }
    filter "quiet" { level = "error" }
    dashboard { port = 1 }
    output "port" { value = process.run.port }`;
  const files = { 'svc/jaffle.hcl': service, 'svc/name': 'pg', 'svc/x.env': 'X=1' };
  const root = 'process "shared" { command = "x" }\n';

  test('brings in sources under its name, with its own folder, rules and outputs', async ({
    sandbox,
  }) => {
    sandbox.write(files).config(`${root}module "a" { source = "./svc", port = module.b.port + 1 }
      module "b" { source = "./svc", depends_on = [process.shared] }
      job "last" { command = "x \${module.a.port}", depends_on = [module.a] }`);
    const config = await evaluated(sandbox);
    expect(config.process['a.run']).toEqual({
      command: 'run own svc',
      port: 1001,
      depends_on: ['a.db', 'shared'],
      cwd: 'svc',
      watch: { patterns: ['*.js'], dir: 'svc' },
      logger: { suppress_regex: ['noise'] },
    });
    expect(config.process['b.db']).toMatchObject({
      command: 'db pg',
      env_file: ['svc/x.env'],
      depends_on: ['shared'],
    });
    expect(config.job.last).toEqual({ command: 'x 1001', depends_on: ['a.db', 'a.run'] });
    expect(config.filter['b.quiet'].sources).toEqual(['b.db', 'b.run']);
    expect(config.dashboard).toBeUndefined();
  });

  test('has copies, nests, and merges its own personal file', async ({ sandbox }) => {
    sandbox.write({
      ...files,
      'svc/jaffle.local.hcl': 'variable "word" { default = "mine" }',
      'group/jaffle.hcl': `module "s" { source = "../svc", count = 2, port = 10 + count.index }
        output "ports" { value = module.s[*].port }`,
    });
    sandbox.config(`${root}module "g" { source = "./group", for_each = ["x"] }`);
    expect(await valueIn(sandbox, 'module.g.x.ports')).toEqual([10, 11]);
    expect((await evaluated(sandbox)).process['g.x.s.1.run'].command).toBe('run mine svc');
  });

  test('sees the outside only with inherit_variables, and then only for what its block leaves', async ({
    sandbox,
  }) => {
    sandbox.write(files).config(`${root}module "a" { source = "./svc" }`);
    expect(await loadError(sandbox, { variables: { word: 'x' } })).toContain('no variable "word"');
    sandbox.config(`${root}module "a" { source = "./svc" }
      module "b" { source = "./svc", inherit_variables = true, port = 5 }`);
    const { process } = await evaluated(sandbox, {
      variables: { word: 'x' },
      env: { J_VAR_port: '9' },
    });
    expect([process['a.run'], process['b.run']]).toMatchObject([
      { command: 'run own svc', port: 1000 },
      { command: 'run x svc', port: 5 },
    ]);
  });
});

test('kernels and apps are checked, with the options of the classes that come with Jaffle', async ({
  sandbox,
}) => {
  sandbox.config(`kernel "py" {}
    app "web" { class = "jaffle.app.tornado.TornadoBridgeApp", options { threaded = "1", colour = 1 } }
    app "own" { class = "my.App", options { anything { goes = [1] } } }`);
  expect((await evaluated(sandbox)).app).toEqual({
    web: {
      class: 'jaffle.app.tornado.TornadoBridgeApp',
      kernel: 'py',
      options: { threaded: true },
    },
    own: { class: 'my.App', kernel: 'py', options: { anything: { goes: [1] } } },
  });
  expect((await load(sandbox)).warnings).toMatchObject([
    { title: expect.stringContaining('"colour" is not used') },
  ]);
});

describe('an error names its place and its cause', () => {
  const watchdog =
    'kernel "k" {}\napp "w" { class = "jaffle.app.watchdog.WatchdogApp", options { handlers = ';
  const doubling = Array.from(
    { length: 60 },
    (_, n) => `a${n + 1} = [local.a${n}, local.a${n}]`,
  ).join('\n');
  test.for([
    [
      'locals { a = local.b, b = var.c }\nvariable "c" { default = local.a }',
      /var\.c → local\.a → local\.b → var\.c/,
    ],
    ['locals { a = try(local.a, 1) }', /local\.a → local\.a/],
    ['locals { a = 1 }\nlocals { a = 2 }', /2:10: error: "a" is defined twice/],
    ['locals { port = 1, a = port }', /Did you mean "local.port"/],
    ['function "f" { params = [n], result = f(n-1) }\nlocals { a = f(1) }', /use spaces: n - 1/],
    [
      'function "f" { params = [n], result = f(n + 1) }\nlocals { a = try(f(1), 0) }',
      /f\(\) calls itself more than 200 deep/,
    ],
    [
      'function "f" { params = [n], result = n < 2 ? n : f(n - 1) + f(n - 2) }\nlocals { a = f(80) }',
      /takes more than .* to work out/,
    ],
    [
      'function "f" { params = [s], result = f("${s}${s}") }\nlocals { a = f("x") }',
      /more than 16 MB/,
    ],
    [
      'function "f" { params = [s], result = f(s) }\nlogger { replace_regex = [{ from = "(a)", to = "${f(\'\\\\1\')}" }] }',
      /cannot call itself on the matched text/,
    ],
    [
      'function "f" { params = [s], result = exec(s) }\nlogger { replace_regex = [{ from = "(a)", to = "${f(\'\\\\1\')}" }] }',
      /exec\(\) cannot depend on the matched text/,
    ],
    ['locals { a = format("%999999999d", 1) }', /more than 16 MB/],
    ['locals { a = length(urlencode("é" * 3e6)) }', /more than 16 MB/],
    ['locals { a = file(" /" * 7e6) }', /path has more than 4096 characters/],
    ['locals { a = "x ${[1]}" }', /use join\(\)/],
    ['locals { a = merge([{}, {}]) }', /merge\(list\.\.\.\)/],
    ['locals { a = terraform.workspace }', /no workspaces/],
    ['job "j" { command = "x", dynamic "watch" {} }', /Any block can be set to an expression/],
    ['variable "v" { type = boolean }', /Did you mean "bool"/],
    ['locals { a = sensitive(range(1e5)) }', /more than 10000 sensitive strings/],
    [
      'locals { a = setproduct(range(1e3), range(1e3), range(1e3)) }',
      /more than a million elements/,
    ],
    [`locals {\na0 = [1]\n${doubling}\n}`, /more than a million elements/],
    ['locals { a = jsondecode("[" * 1e5 + "]" * 1e5) }', /nested more than 200/],
    ['locals { a = templatefile("loop.tpl", {}) }', /Templates are nested more than 32 deep/],
    ['process "a" { command = "x", count = 1e9 }', /This makes 1000000000 copies/],
    [
      'process "a" { command = "x", count = 600 }\njob "b" { command = "x", count = 600 }',
      /more than 1000 sources/,
    ],
    ['process "a" { command = "x", count = 1, for_each = [] }', /both count and for_each/],
    ['process "a" { command = "x", for_each = ["*"] }', /"a\.\*" cannot be the name of a process/],
    ['process "a" { command = count.index }', /There is no "count" here/],
    [
      'process "a" { command = "x", count = 2 }\nlocals { p = process.a.port }',
      /Pick one with \[0\]/,
    ],
    ['process "a" { command = "x", count = length(process.a) }', /process\.a → process\.a/],
    ['module "m" { source = "./gone" }', /1:23: error: There is no jaffle.hcl in gone/],
    ['module "m" {}', /"source" is missing/],
    [
      'module "m" { source = "./loop" }',
      /loop.jaffle.hcl:1:23[^]*jaffle.hcl → loop.jaffle.hcl → jaffle.hcl/,
    ],
    [
      'module "m" { source = "./broken" }\nlocals { a = module.m.x }',
      /broken.jaffle.hcl:1:\d+: error: Expected a value/,
    ],
    [
      'module "m" { source = "./echo" }',
      /^jaffle.hcl:1:8[^]*in the block of module.m, as input = /,
    ],
    [
      'module "m" { source = "./echo", input = 1, inptu = 1 }',
      /no variable "inptu"[^]*Did you mean "input"/,
    ],
    [
      'module "m" { source = "./echo", input = module.m.back }',
      /module\.m\.var\.input → module\.m\.back → module\.m\.var\.input/,
    ],
    ['app "a" { class = "x.Y" }', /"kernel" is missing/],
    [
      'kernel "py" {}\napp "a" { class = "x.Y", kernel = "pi" }',
      /no source "pi"[^]*Did you mean "py"/,
    ],
    [
      'kernel "k" {}\napp "a" { class = "jaffle.app.pytest.PytestRunnerApp" }',
      /Did you mean "jaffle.app.pytest.PyTestRunnerApp"/,
    ],
    [`${watchdog}[{ pattern = [] }] } }`, /Did you mean "patterns"/],
    [`${watchdog}[{ jobs = ["k"] }] } }`, /"k" is a kernel, and not a job/],
  ] as const)('%s', async ([text, message], { sandbox }) => {
    sandbox.config(text).write({
      'loop/jaffle.hcl': 'module "m" { source = ".." }',
      'broken/jaffle.hcl': 'locals { a = }',
      'echo/jaffle.hcl': 'variable "input" {}\noutput "back" { value = var.input }',
      'loop.tpl': '${templatefile("loop.tpl", {})}',
    });
    const found = await loadError(sandbox);
    expect(found).toMatch(message);
    expect(found).toMatch(/^\S+:\d+:\d+: error: .*\n +\d+ \| .*\n +\| +\^+\n {2}\S.*$/);
  });
});
