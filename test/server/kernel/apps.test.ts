import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { Wire } from '../../../server/kernel/wire.ts';
import { fnmatcher } from '../../../server/watch/fnmatch.ts';
import { isAlive, test } from '../../support/fixtures.ts';
import { PYTHON, watchdog, WITH_PYTHON } from '../../support/python.ts';
import { until } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

const APPS = `
import json, logging, sys
from jaffle.app.base import BaseJaffleApp, capture_method_output, clear_module_cache_once

class Greeter(BaseJaffleApp):
    def greet(self, who):
        print(f"{self.options.get_raw('word', 'hi')} {who}")
        for level in ["debug", "info", "warning", "error", "critical"]:
            getattr(self.log, level)("ERROR is only a word at %s", level)
        logging.getLogger("library").warning("from a library")

    def record(self, *values):
        print(json.dumps(values))

class Caller(BaseJaffleApp):
    def __init__(self, config):
        super().__init__(config)
        self.log.info("made %s", self.app_name)

    @capture_method_output
    @clear_module_cache_once
    async def work(self):
        self.execute_code("greeter.greet({})", self.app_name)
        codes = [await self.execute_job("build"), await self.execute_command("echo by command")]
        print("codes", codes, self.execute_job("biuld").result())
`;

const TWO_APPS = `kernel "py" {}
  app "caller" { class = "apps.Caller", start = "caller.work()" }
  app "greeter" { class = "apps.Greeter", options { word = "hello" } }
  job "build" { command = "echo built; exit 3" }\n`;

test('one app calls another and runs a job, and each has its own lines at their true levels', async ({
  sandbox,
}) => {
  const server = await sandbox.write({ 'apps.py': APPS }).config(TWO_APPS).start([], WITH_PYTHON);
  await server.printed('codes [3, 0] 1');
  expect(await sandbox.output('caller')).toEqual(['made caller', 'by command', 'codes [3, 0] 1']);
  expect(await sandbox.notes('caller')).toContain(
    'there is no job "biuld" to run. Did you mean "build"?',
  );
  expect(await sandbox.output('build')).toEqual(['built']);
  const levels = async (...args: string[]) =>
    (await sandbox.lines('greeter', ...args))
      .filter(({ stream }) => stream !== 'event')
      .map(({ level }) => level);
  expect(await levels('--raw')).toEqual([
    'info',
    'debug',
    'info',
    'warning',
    'error',
    'critical',
    'warning',
  ]);
  expect(await levels()).not.toContain('debug');
  expect(await sandbox.output('py')).toEqual([]);
});

test('a kernel that dies or is restarted comes back with its apps, and leaves nothing at the end', async ({
  sandbox,
}) => {
  const server = await sandbox.write({ 'apps.py': APPS }).config(TWO_APPS).start([], WITH_PYTHON);
  await server.printed('codes');
  const { pid } = await server.source('py');
  expect(await server.printsAfter(() => process.kill(pid, 'SIGKILL'), 'codes')).toContain(
    'the kernel died: ended by SIGKILL',
  );
  await server.printsAfter(() => server.control('py', 'restart'), 'codes');
  await server.control('py', 'stop');
  await server.reaches('caller', 'waiting', ({ detail }) => detail === 'waiting for py (stopped)');
  await server.printsAfter(() => server.control('py', 'start'), 'codes');

  const last = await server.source('py');
  expect(statSync(sandbox.path('.jaffle/kernel-py.json')).mode & 0o777).toBe(0o600);
  expect((await server.stop()).code).toBe(0);
  expect([isAlive(last.pid), existsSync(sandbox.path('.jaffle/kernel-py.json'))]).toEqual([
    false,
    false,
  ]);
});

test("a file's name reaches {event} as data, wherever that stands in the code", async ({
  sandbox,
}) => {
  const blocks = JSON.stringify([
    "greeter.record({event}, {{'k': 1}}, 'in {event[src_path]}')",
    "greeter.record({'own': {event}['event_type']})",
  ]);
  sandbox.write({ 'apps.py': APPS })
    .config(`kernel "py" {}\napp "greeter" { class = "apps.Greeter" }
    ${watchdog(`patterns = ["*.TXT", "*/made"], ignore_patterns = ["*/skip*"], functions = ${blocks}`)}`);
  const server = await sandbox.start([], WITH_PYTHON);
  await server.reaches('greeter', 'ready');
  const name = `a'"); exit() #{event}\\🚀.txt`;
  await server.printsAfter(
    () => sandbox.write({ 'skip.txt': '', [name]: 'x' }),
    '"own": "created"',
  );
  await server.printsAfter(() => rmSync(sandbox.path(name)), '"own": "deleted"');
  await server.printsAfter(() => mkdirSync(sandbox.path('made')), '"is_directory": true');
  const [first, , third] = (await sandbox.output('greeter')).map((line) => JSON.parse(line));
  expect(first).toEqual([
    { event_type: 'created', src_path: name, is_directory: false },
    { k: 1 },
    `in ${name}`,
  ]);
  expect(third[0].src_path).toBe(name);
});

test('an app that cannot be made says why, and is made when its file is mended', async ({
  sandbox,
}) => {
  sandbox
    .write({ 'mine.py': 'class App(:\n' })
    .config('kernel "py" {}\napp "a" { class = "mine.App" }\napp "b" { class = "absent.App" }');
  const server = await sandbox.start([], WITH_PYTHON);
  await server.reaches('a', 'failed');
  expect(await sandbox.output('a')).toContainEqual(expect.stringContaining('mine.py", line 1'));
  expect((await server.reaches('b', 'failed')).detail).toMatch(
    /no module "absent".* -m pip install absent/,
  );
  sandbox.write({ 'mine.py': 'class Ap:\n    pass\n' });
  await server.reaches('a', 'failed', ({ detail }) =>
    detail.includes('mine has no class "App". Did you mean "Ap"?'),
  );
  sandbox.write({ 'mine.py': 'class App:\n    def __init__(self, config): pass\n' });
  await server.reaches('a', 'ready');
});

describe('a kernel that cannot start names the fix, and the rest runs', () => {
  test.for([
    ['', { PATH: '/nowhere' }, /no python3 on PATH.*apt install python3/],
    ['python = "./bare"', {}, /bare has no ipykernel. Run: \S+bare -m pip install ipykernel/],
    [
      'kernel_name = "mien"',
      { JUPYTER_PATH: 'data' },
      /no kernelspec "mien". Did you mean "mine"\?.* -m ipykernel install --user --name mien/,
    ],
  ] as const)('%s %o', async ([setting, env, message], { sandbox }) => {
    sandbox.write({
      bare: `#!/bin/sh\nexec ${PYTHON} -S -E "$@"\n`,
      'data/kernels/mine/kernel.json': '{}',
    });
    chmodSync(sandbox.path('bare'), 0o755);
    sandbox.config(
      `kernel "py" { ${setting} }\napp "a" { class = "a.A" }\nprocess "other" { command = "echo runs; read x" }`,
    );
    const server = await sandbox.start([], { env: { ...WITH_PYTHON.env, ...env } });
    expect((await server.reaches('py', 'failed')).detail).toMatch(message);
    expect((await server.source('a')).detail).toBe('waiting for py (failed)');
    await server.reaches('other', 'ready');
  });
});

test('a named kernelspec is started with its environment, and interrupted by message', async ({
  sandbox,
}) => {
  const argv = [PYTHON, '-m', 'ipykernel_launcher', '-f', '{connection_file}'];
  sandbox.write({
    'data/kernels/mine/kernel.json': JSON.stringify({
      argv,
      env: { FROM: 'spec' },
      interrupt_mode: 'message',
    }),
  });
  await sandbox
    .config('kernel "py" { kernel_name = "mine" }')
    .start([], { env: { JUPYTER_PATH: sandbox.path('data') } });
  const prompt = sandbox.spawn(['console', 'py'], {
    input: 'import os, time\nprint(os.environ["FROM"], flush=True); time.sleep(600)\n',
  });
  await prompt.printed('spec');
  await sandbox.run(['interrupt', 'py']);
  expect(await prompt.ended).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('KeyboardInterrupt'),
  });
});

test('the console starts an idle kernel, and has blocks, input, completion and Ctrl-C', async ({
  sandbox,
}) => {
  await sandbox.config('kernel "py" {}').start([], WITH_PYTHON);
  const terminal = onTerminal(sandbox, ['console', 'py']);
  const enter = async (keys: string, ending: string) => {
    terminal.type(keys);
    await until(ending, () =>
      terminal.screen().replace(/ +$/gm, '').trimEnd().endsWith(ending),
    ).catch(() => expect(terminal.screen()).toBe(ending));
  };
  await enter('', '>>>');
  await enter('def double_it(n):\r', '...');
  await enter('\treturn n * 2\r', 'n * 2\n...');
  await enter('\r', '...\n>>>');
  await enter('"🚀", double_\t', 'double_it');
  await enter('(input("n? "))\r', 'n?');
  await enter('ab\r', "('🚀', 'abab')\n>>>");
  await enter('len(__import__("getpass").getpass("key? "))\r', 'key?');
  await enter('hunter2\r', 'key?\n7\n>>>');
  // The up arrow brings back the call, and not the password.
  await enter('\x1b[A', '"key? "))');
  expect(terminal.written()).not.toContain('hunter2');
  await enter('\x15', '7\n>>>');
  await enter('print("busy", flush=True); __import__("time").sleep(600)\r', 'busy');
  await enter('\x03', 'KeyboardInterrupt:\n>>>');
  terminal.type('\x04');
  expect(await terminal.ended).toBe(0);
});

test("Jupyter's own client can attach, and sees the apps", async ({ sandbox }) => {
  const server = await sandbox.write({ 'apps.py': APPS }).config(TWO_APPS).start([], WITH_PYTHON);
  await server.printed('codes');
  const script = `from jupyter_client import BlockingKernelClient as C
c = C(connection_file=".jaffle/kernel-py.json"); c.load_connection_file(); c.start_channels(); c.wait_for_ready(30)
c.execute_interactive("greeter.record(1)")`;
  expect(execFileSync(PYTHON, ['-c', script], { cwd: sandbox.directory, encoding: 'utf8' })).toBe(
    '[1]\n',
  );
});

test('a message counts only with the right signature', () => {
  const frames = new Wire('key')
    .encode('status', { a: 1 })
    .frames.map((frame) => Buffer.from(frame));
  expect(new Wire('key').decode([Buffer.from('topic'), ...frames])?.content).toEqual({ a: 1 });
  expect(new Wire('other').decode(frames)).toBeUndefined();
  expect(new Wire('key').decode(frames.with(-1, Buffer.from('{"a":2}')))).toBeUndefined();
});

test.for([
  ['*/docs/*.*', '/p/docs/a/b.rst', true],
  ['docs/*', '/p/docs/a', false],
  ['*/a?[!0-9].py', '/p/A.x.PY', true],
  ['*[z-a]', '/p/a', false],
  ['*[', '/p/[', true],
] as const)('%s against %s', ([pattern, path, expected]) => {
  expect(fnmatcher([pattern], false)(path)).toBe(expected);
});
