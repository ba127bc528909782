import { describe, expect } from 'vitest';
import { printConfig } from '../../../server/config/print.ts';
import { describeConfig } from '../../../server/config/schema/describe.ts';
import { evaluated, load, loadError, test, valueIn } from '../../support/fixtures.ts';

describe('a sensitive value', () => {
  const config = `variable "key" {
      default   = "opensesame"
      sensitive = true
    }
    variable "logins" {
      default   = { opensesame = 4711 }
      sensitive = true
    }
    locals { db = { host = "h", key = var.key } }
    function "twice" {
      params = [x]
      result = [x, "plain"]
    }\n`;

  test.for([
    ['upper(var.key)', '[redacted]'],
    ['"a ${var.key} b"', 'a [redacted] b'],
    [
      '[local.db.host, local.db.key, merge(local.db, {}).host, length(local.db)]',
      ['h', '[redacted]', 'h', 2],
    ],
    [
      '[length(var.key), var.key[0], var.key[:2], var.key == "x", var.key == "x" ? 1 : 2, -var.logins.opensesame]',
      Array(6).fill('[redacted]'),
    ],
    [
      '[keys(var.logins), [for k, v in var.logins : 1], {(var.key) = 1}, var.logins[*], jsonencode(local.db)]',
      Array(5).fill('[redacted]'),
    ],
    [
      '[[for x in [1] : x if var.key != ""], { opensesame = 1 }[var.key], max(values(var.logins)...)]',
      Array(3).fill('[redacted]'),
    ],
    [
      '[twice(var.key), try(var.key), var("key"), templatestring(\'${a}!\', { a = var.key })]',
      [['[redacted]', 'plain'], '[redacted]', '[redacted]', '[redacted]!'],
    ],
    [
      '[can(regex("^o", var.key)), can(regex("^x", var.key)), can(var.key == "" ? 1 : {}.a), can([for k in var.logins : {}.a]), try(var.logins.nope, 1)]',
      Array(5).fill('[redacted]'),
    ],
    ['[can(local.db), can(local.db.nope), try(local.db.nope, 1)]', [true, false, 1]],
    [
      '[flatten([[local.db], 1]), tomap(local.db), tolist([1, var.key]), zipmap(["a", "b"], [1, var.key]), setproduct([1], [2, var.key])]',
      [
        [{ host: 'h', key: '[redacted]' }, 1],
        { host: 'h', key: '[redacted]' },
        ['1', '[redacted]'],
        { a: 1, b: '[redacted]' },
        [
          [1, '2'],
          [1, '[redacted]'],
        ],
      ],
    ],
    [
      '[flatten([1, keys(var.logins)]), zipmap([var.key], [1]), setproduct(toset([1]), [var.key])]',
      Array(3).fill('[redacted]'),
    ],
    [
      'nonsensitive([flatten([1, keys(var.logins)]), tolist(["a", var.logins.opensesame])])',
      [
        [1, 'opensesame'],
        ['a', '4711'],
      ],
    ],
    ['nonsensitive(upper(var.key))', 'OPENSESAME'],
  ] as const)('spreads through %s', async ([expression, expected], { sandbox }) => {
    expect(await valueIn(sandbox.config(config), expression)).toEqual(expected);
  });

  test.for([
    'process "p" { command = "x", port = strrev(var.key) }',
    'process "p" { command = "x", restart = var.key[1:] }',
    'process "p" { command = exec("echo ${upper(var.key)} >&2; false") }',
    'process "p" { command = "x", for_each = var.logins }',
    'process "p" { command = var.logins.nope }',
    'process "p" { command = "x", depends_on = [var.key[4:]] }',
    'process "p" { command = "x", env_file = var.key[4:] }',
    'process "p" { command = "x", ready = var.logins }',
    'process "p" { command = "x", ready = { (var.key[4:]) = 1 } }',
    'process = { (var.key[4:]) = { command = "" } }',
    'job "${var.key[4:]}" { command = "" }',
    'locals = { (var.key[4:]) = local.nope }',
    'module "m" { source = var.key[4:] }',
    'locals { a = bcrypt("x", var.logins.opensesame + 0), b = format("%.${var.logins.opensesame}f", 1) }',
    'variable "n" { default = "sesame1" }\nvariable "n" { default = "sesame2", sensitive = true }',
    'locals { a = jsondecode(var.key), b = 1 + upper(var.key), c = {}[var.key], d = file(var.key) }',
    'variable "n" { default = "OpenSesame", type = number, sensitive = true }',
    'variable "n" { default = var.key, validation { condition = false, error_message = "${var.n[1:]}" } }',
  ])('is not in the error for %s', async (text, { sandbox }) => {
    const message = await loadError(sandbox.config(config + text));
    expect(message).toMatch(/^jaffle.hcl:\d+:\d+: error:/);
    expect(message).not.toMatch(/sesame|emases|4711/i);
  });

  test('is masked in the config, and what is made from it is redacted from the log', async ({
    sandbox,
  }) => {
    sandbox.config(`${config}process "p" {
      command = "echo $AUTH $SHORT"
      env     = { AUTH = "Basic \${base64encode(var.key)}", SHORT = length(var.key) }
      port    = var.logins.opensesame
    }`);
    expect((await evaluated(sandbox)).process.p).toEqual({
      command: 'echo $AUTH $SHORT',
      env: { AUTH: 'Basic [redacted]', SHORT: '[redacted]' },
      port: '[redacted]',
    });
    const printed = (await sandbox.run(['config'])).stdout;
    expect(printed).toContain('[redacted]');
    expect(printed).not.toMatch(/sesame|4711|b3Blb/);
    await sandbox.runToEnd();
    expect(await sandbox.output()).toEqual(['Basic [redacted] 10']);
  });

  test.for([
    ['default = sesame', {}, /There is nothing of this name/],
    ['default = "a${sesame}"', {}, /literal \$\{/],
    ['default = file("gone")', {}, /There is no file gone/],
    ['', { file: 'v = sesame' }, /This needs quotes/],
    ['', { file: 'v = open sesame' }, /Expected the end of the line/],
    ['', { file: 'v = 47114711471147114711' }, /too large/],
    ['type = map(number)', { file: 'v = { sesame = "x" }' }, /Expected a number[^]*var\.v\[…\]/],
    ['type = map(number)', { text: '{ sesame = "x" }' }, /Expected a number[^]*var\.v\[…\]/],
    ['type = list(string)', { text: '["sesame' }, /not valid HCL or JSON/],
    [
      'type = object({ pin = string })',
      { file: 'v = { pni = "sesame" }' },
      /lacks its attribute "pin"/,
    ],
  ] as const)(
    'with %s, set by %j, has its fault explained',
    async ([fields, given, cause], { sandbox }) => {
      sandbox.config(`variable "v" {\nsensitive = true\n${fields}\n}`);
      if (given.file) sandbox.write({ 'a.auto.vars.hcl': given.file });
      const message = await loadError(sandbox, { variables: given.text ? { v: given.text } : {} });
      expect(message).toMatch(cause);
      expect(message).not.toMatch(/sesame|4711/);
    },
  );

  test.for([
    ['locals { a = replace(var.key, "a") }', /replace\(\) is missing its/],
    ['process "p" { command = "x", restart = var.key }', /Choose from: never, on_failure, always/],
    ['module "m" { source = "./m", tokn = "sesame" }', /Did you mean "token"/],
  ] as const)('does not keep %s from being explained', async ([text, cause], { sandbox }) => {
    sandbox
      .config(config + text)
      .write({ 'm/jaffle.hcl': 'variable "token" { sensitive = true }' });
    const message = await loadError(sandbox);
    expect(message).toMatch(cause);
    expect(message).not.toContain('sesame');
  });

  test('is not quoted from a variable file: overridden, repeated or misspelt', async ({
    sandbox,
  }) => {
    sandbox.config(config).write({
      'a.auto.vars.json': '{ "key": "sesame1", "kye": "sesame2" }',
      'b.auto.vars.hcl': 'key = "sesame3"\nkey = "sesame4"',
    });
    for (const message of [await loadError(sandbox), (await valueIn(sandbox, '1')).message]) {
      expect(message).toMatch(/no variable "kye"[^]*"key" is defined twice/);
      expect(message).not.toContain('sesame');
    }
  });

  test("leaves a plain value's error as it is, beside one in the same map", async ({ sandbox }) => {
    sandbox.config(`${config}locals { env = { KEY = var.key, HOSTS = [] } }
      process "p" { command = "x", env = local.env }`);
    expect(await loadError(sandbox)).toContain('Expected a string, found a list');
  });

  test('may be very long', async ({ sandbox }) => {
    const long = `${config}locals { long = sensitive("sesame" * 1e5) }\n`;
    sandbox.config(`${long}process "p" { command = "x \${nonsensitive(local.long)}" }`);
    expect((await evaluated(sandbox)).process.p.command).toBe('x [redacted]');
    expect(await loadError(sandbox.config(`${long}job "j" {}`))).toContain('"command" is missing');
  });

  test('that is short does not mask what happens to equal it', async ({ sandbox }) => {
    const short = 'variable "n" { default = 1, sensitive = true }\n';
    sandbox.config(`${short}process "p" {
      command      = "serve :3001"
      stop_timeout = var.n
      ready { timeout = 1 }
    }`);
    expect((await evaluated(sandbox)).process.p).toEqual({
      command: 'serve :3001',
      stop_timeout: '[redacted]',
      ready: { timeout: 1 },
    });
    sandbox.config(`${short}process "p1" { command = "x", port = 0 }`);
    expect(await loadError(sandbox)).toMatch(/process "p1"[^]*from 1 to 65535/);
  });

  test('that is short is taken out of a rule wherever the feed takes it out', async ({
    sandbox,
  }) => {
    sandbox.config(`variable "pin" { default = "7x9", sensitive = true }
      logger { suppress_regex = ["^pin7x9$"] }`);
    expect((await load(sandbox)).project.rules.root.suppress).toEqual(['^pin\\[redacted\\]$']);
  });

  test('is masked where it has come by another way, as a private key is', async ({ sandbox }) => {
    sandbox.config(`${config}locals { pem = "-----BEGIN PRIVATE KEY-----" }
      process "p" { command = "login \${env("KEY")}", connection { host = "h", private_key = local.pem } }`);
    const { locals, process } = await evaluated(sandbox, { env: { KEY: 'opensesame' } });
    expect([locals.pem, process.p.connection.private_key, process.p.command]).toEqual([
      '[redacted]',
      '[redacted]',
      'login [redacted]',
    ]);
  });
});

describe('the printed config is the same whatever a sensitive switch is', () => {
  const SWITCH = 'variable "s" { type = bool, sensitive = true }\n';
  const OTHERS = 'kernel "k" {}\njob "a" { command = "a" }\n';

  async function expectNoTrace(sandbox, text: string) {
    sandbox.config(SWITCH + OTHERS + text);
    const [on, off] = [
      (await load(sandbox, { variables: { s: 'true' } })).shown(),
      (await load(sandbox, { variables: { s: 'false' } })).shown(),
    ];
    expect(JSON.stringify(on), text).toBe(JSON.stringify(off));
    expect(printConfig(on), text).toBe(printConfig(off));
  }

  const BY_TYPE = { bool: 'true', number: '22', string: '"a"', list: '["a"]', map: '{ a = "a" }' };
  const BY_NAME = {
    command: '"a"',
    stop_command: '"a"',
    port: '22',
    groups: '["g"]',
    options: '{ a = true }',
    level: '"error"',
    stderr_level: '"info"',
    encoding: '"latin1"',
    restart: '"on_failure"',
    stop_signal: '"INT"',
    http: '"http://localhost"',
    class: '"a.A"',
    kernel: '"k"',
    type: '"ssh"',
    allowed_origins: '["http://a"]',
    endpoint: '"http://localhost"',
    max_size: '"5MB"',
    env_file: '["a.env"]',
  };
  /** They are refused, are never sensitive, or are blocks of the language and not of the result. */
  const LEFT_OUT =
    /^(?:count|for_each|.*password|variable|locals|function|module|output|dotenv|ports|format_regex)$/;

  function sampleOf(name: string, { type }) {
    if (/timeout|debounce|throttle|every/.test(name)) return '5';
    if (name.endsWith('private_key')) return '"-----BEGIN PRIVATE KEY-----"';
    if (name.endsWith('host_key')) return '"ssh-ed25519 AAAA"';
    return BY_NAME[name] ?? BY_TYPE[[type].flat()[0]];
  }

  /** A body for each attribute and block within `block`, in which the switch decides that one. */
  function bodiesOf({ attributes, block_types: blocks }): string[] {
    const body = (name: string, value: string) =>
      `{ ${[...requiredIn(attributes, name), `${name} = ${value}`].join(', ')} }`;
    const wanted = (fields) => Object.entries(fields).filter(([name]) => !LEFT_OUT.test(name));
    return [
      ...wanted(attributes).map(([name, attribute]) => {
        const sample = sampleOf(name, attribute);
        const other = attribute.required ? sample.replace('a', 'b') : 'null';
        return body(name, `var.s ? ${sample} : ${other}`);
      }),
      ...wanted(blocks).flatMap(([name, { nesting_mode: nesting, block }]) => {
        const least = `{ ${requiredIn(block.attributes).join(', ')} }`;
        const more = least.includes('=') ? least.replace('"a', '"b') : 'null';
        const place = (inner: string) => body(name, nesting === 'map' ? `{ x = ${inner} }` : inner);
        return [`var.s ? ${least} : ${more}`, ...bodiesOf(block)].map(place);
      }),
    ];
  }

  const requiredIn = (attributes, except = '') =>
    Object.entries(attributes)
      .filter(([name, { required }]) => required && name !== except)
      .map(([name, attribute]) => `${name} = ${sampleOf(name, attribute)}`);

  test('for every attribute and block of the schema', async ({ sandbox }) => {
    sandbox.write({ 'a.env': '' });
    const texts = bodiesOf(describeConfig()).map((body) => body.slice(1, -1));
    expect(texts.length).toBeGreaterThan(150);
    for (const text of texts) await expectNoTrace(sandbox, text);
  });

  test.for([
    'process "p" { command = "x", tty = var.s }',
    'process "p" { command = "x", ports = { a = var.s ? 22 : 23 } }',
    'process "p" { command = ["x", var.s], env = { A = var.s ? 1 : null, B = 2 } }',
    'process "p" { command = "x", env = { (var.s ? "A" : "B") = 1 } }',
    'process "p" { command = "x", depends_on = ["k", var.s ? "a" : null] }',
    'process "p" { command = "x", watch { patterns = [var.s ? "a" : null, "b"] } }',
    'process "p" { command = "x", port = var.s ? 80 : null }\nlocals { p = process.p }',
    'filter "f" { sources = [var.s ? "a" : "k"], suppress_regex = [var.s] }',
    `logger { replace_regex = [{ from = "(a)", to = "\\\\1 \${var.s}" }] }`,
    `logger { replace_regex = [{ from = "(a)", to = "\${var.s ? '\\\\1' : upper('\\\\1')}" }] }`,
    'app "w" { class = "jaffle.app.watchdog.WatchdogApp", options { handlers = [{ case_sensitive = var.s, jobs = var.s ? ["a"] : [] }] } }',
    'app "t" { class = "jaffle.app.tornado.TornadoBridgeApp", options = var.s ? { threaded = true } : {} }',
    'module "m" { source = "./m", s = var.s, depends_on = var.s ? ["a"] : [] }',
  ])('for %s', async (text, { sandbox }) => {
    sandbox.write({
      'm/jaffle.hcl': `variable "s" {}
        logger { level = var.s ? "error" : null, redact_regex = var.s ? ["a"] : [] }
        process "p" { command = "x", cwd = var.s ? "a" : null, logger { redact_regex = ["b"] } }`,
    });
    await expectNoTrace(sandbox, text);
  });

  test('and masks no more than the switch decides, in both forms', async ({ sandbox }) => {
    sandbox.config(`${SWITCH}dashboard = var.s ? { port = 0 } : null
      process "p" { command = ["x", var.s], tty = var.s, autostart = true, env { A = var.s, B = true } }`);
    const { stdout } = await sandbox.run(['config', '--json', '--var', 's=true']);
    expect(JSON.parse(stdout)).toMatchObject({
      dashboard: '[redacted]',
      process: {
        p: {
          command: ['x', '[redacted]'],
          tty: '[redacted]',
          autostart: true,
          env: { A: '[redacted]', B: 'true' },
        },
      },
    });
    expect((await sandbox.run(['config', '--var', 's=true'])).stdout).toMatch(
      /tty = "\[redacted\]"\n {2}autostart = true\n[^]*\ndashboard = "\[redacted\]"\n/,
    );
    const { project } = await load(sandbox, { variables: { s: 'true' } });
    expect(project.sources[0].launch).toMatchObject({ command: ['x', 'true'], tty: true });
  });
});
