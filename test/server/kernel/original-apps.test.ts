import { describe, expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { watchdog, WITH_PYTHON } from '../../support/python.ts';
import type { Sandbox } from '../../support/sandbox.ts';

const CLASSES = `
from jaffle.app.base import BaseJaffleApp
from jaffle.app.pytest import PyTestRunnerApp
from jaffle.app.tornado import TornadoBridgeApp

class Echo(BaseJaffleApp):
    def say(self, text):
        print(self.app_name, "says", text)
    def on_created(self, path):
        print("new file", path)

class ByClass(Echo):
    @classmethod
    def command_to_code(cls, app_name, command):
        return f"{app_name}.say({command!r})"

class ByStatic(Echo):
    @staticmethod
    def command_to_code(app_name, command):
        return f"{app_name}.say({command!r})"

class ByInstance(Echo):
    def command_to_code(self, command, suffix="!"):
        return f"{self.app_name}.say({command + suffix!r})"

class Runner(PyTestRunnerApp):
    @classmethod
    def command_to_code(cls, app_name, command):
        return super().command_to_code(app_name, command.lower())
    def test(self, target):
        print("own test of", target)

class Completing(Echo):
    completer_class = object

class OwnNames(BaseJaffleApp):
    def __init__(self, config):
        super().__init__(config)
        self.jobs, self.conf = ["mine"], "mine too"

class Web(TornadoBridgeApp):
    pass
`;

/** Starts a kernel with these blocks, and waits for the app named "a". */
async function started(sandbox: Sandbox, blocks: string) {
  sandbox.write({ 'own.py': CLASSES }).config(`kernel "py" {}\n${blocks}`);
  const server = await sandbox.start([], WITH_PYTHON);
  await server.reaches('a', 'ready');
  return server;
}

/** Holds what the console prints for each line of Python to the text beside it. */
async function expectAtConsole(sandbox: Sandbox, cases: [code: string, printed: string][]) {
  const input = cases.map(([code]) => `print(${code})\n`).join('');
  const { stdout } = await sandbox.run(['console'], { input });
  expect(stdout.trimEnd().split('\n')).toEqual(cases.map(([, printed]) => printed));
}

test('command_to_code may be a classmethod, a static method or a method', async ({ sandbox }) => {
  await started(
    sandbox,
    `app "a" { class = "own.ByClass" }
    app "b" { class = "own.ByStatic" }
    app "c" { class = "own.ByInstance" }
    app "d" { class = "own.Runner" }`,
  );
  const printed: string[] = [];
  for (const app of 'abcd')
    printed.push((await sandbox.run(['attach', app], { input: 'Hey' })).stdout);
  expect(printed).toEqual(['a says Hey\n', 'b says Hey\n', 'c says Hey!\n', 'own test of hey\n']);
});

describe('options', () => {
  const APP = `app "a" {
    class = "own.Echo"
    options { size = "\${1 + 1} cm", db = { host = "h", replicas = [{ port = 1 }] } }
  }`;

  test('have attributes, and the arguments of the Python Jaffle', async ({ sandbox }) => {
    await started(sandbox, APP);
    await expectAtConsole(sandbox, [
      ['a.options.size', '2 cm'],
      ['a.options.db.replicas[0].port', '1'],
      ['a.options.get("size", render=True)', '2 cm'],
      ['a.options.get("absent", 5, render=True)', '5'],
      ['a.options.get("db", render=True).get("host", render=True)', 'h'],
      ['a.options.get_raw("size", render=False)', '2 cm'],
      ['a.options.db.replicas.get_raw(0), a.options.db.replicas.get(1, "no")', "{'port': 1} no"],
      ['type(a.options.db.get("replicas", raw=True)[0]).__name__', 'dict'],
      ['type(a.options.db.raw()["replicas"]).__name__', 'list'],
      ['hasattr(a.options, "absent")', 'False'],
      ['a.conf["class"], a.conf.options.size', 'own.Echo 2 cm'],
    ]);
    expect((await sandbox.run(['console'], { input: 'a.options.sise' })).stdout).toContain(
      'there is no option "sise". The options are: ',
    );
  });

  test('are still a dict of plain values', async ({ sandbox }) => {
    await started(sandbox, APP);
    await expectAtConsole(sandbox, [
      ['isinstance(a.options, dict), a.options.get_raw("absent")', 'True None'],
      ['type(a.options["db"]).__name__, type(a.options.get("size")).__name__', 'dict str'],
      ['a.options.get("db") is a.options.get_raw("db") is a.options["db"]', 'True'],
      ['__import__("copy").deepcopy(a.options) == a.options', 'True'],
    ]);
  });
});

test('code blocks are format strings, and may use the syntax of IPython', async ({ sandbox }) => {
  const blocks = JSON.stringify([
    "a.say('{event[src_path]}')",
    "a.say({{'k': {event}['src_path']}})",
    'a.say("{event[src_path]!r} {event[event_type]:>9}")',
    'a.on_{event[event_type]}({event[src_path]!r})',
    'a.say(Echo.__name__)',
    '%env GREETING=hello\nname = {event[src_path]}\n!echo $GREETING\na.say(name)',
    '!touch ran-{event[src_path]}',
    'a.say(({event})',
    'a.say("the end")',
  ]);
  const server = await started(
    sandbox,
    `app "a" { class = "own.Echo" }\n${watchdog(`patterns = ["*.txt"], code_blocks = ${blocks}`)}`,
  );
  await server.printsAfter(() => sandbox.write({ 'x.txt': '' }), 'the end');
  expect(await sandbox.output('a')).toEqual([
    'a says x.txt',
    "a says {'k': 'x.txt'}",
    "a says 'x.txt'   created",
    'new file x.txt',
    'a says Echo',
    'a says x.txt',
    'a says the end',
  ]);
  const own = await sandbox.output('watchdog');
  expect(own).toContain('hello');
  expect(own.filter((line) => line.startsWith('SyntaxError'))).toEqual([
    expect.stringContaining('a % or ! line cannot hold a field'),
    expect.not.stringContaining('% or !'),
  ]);
});

test('the pytest app follows the patterns and targets of the Python Jaffle', async ({
  sandbox,
}) => {
  const passing = (mark: string) => `def test_it():\n    print("ran", "${mark}")\n`;
  sandbox.write({
    'checks/deep/test_slash.py': passing('slash'),
    'checks/test_numbered_deep.py': passing('numbered'),
  });
  const server = await started(
    sandbox,
    `${watchdog('patterns = ["*.py"], code_blocks = ["a.handle_watchdog_event({event})"]')}
    app "a" {
      class = "jaffle.app.pytest.PyTestRunnerApp"
      options {
        auto_test = ["tests/**.py"]
        auto_test_map {
          "lib/**/*.py" = "checks/{}test_{}.py"
          "src/*/*.py"  = "checks/test_{1}_{0}.py"
        }
      }
    }`,
  );
  for (const [path, mark] of [
    ['tests/deep/test_own.py', 'own'],
    ['lib/deep/slash.py', 'slash'],
    ['src/deep/numbered.py', 'numbered'],
  ] as const)
    await server.printsAfter(() => sandbox.write({ [path]: passing('own') }), `ran ${mark}`);
  await expectAtConsole(sandbox, [
    ['sorted(a.collect_test_items())[0]', 'checks/deep/test_slash.py::test_it'],
    ['__import__("re").match(a.glob_to_regex("a/**/*.py"), "a/b/c.py").groups()', "('b', 'c')"],
  ]);
});

test('the Tornado app calls back once it has stopped, and reads "false" as false', async ({
  sandbox,
}) => {
  await started(
    sandbox,
    'app "a" { class = "own.Web", options { app_class = "x.Y", threaded = "false" } }',
  );
  const input = 'a.stop(lambda: print("stopped", a.threaded))';
  expect((await sandbox.run(['console'], { input })).stdout).toBe('stopped False\n');
});

test('what only the Python Jaffle has is named, with what to do instead', async ({ sandbox }) => {
  sandbox.write({ 'sub.py': 'from jaffle.app.watchdog import WatchdogApp\n' });
  const server = await started(
    sandbox,
    `app "a" { class = "own.Completing" }
    app "b" { class = "own.OwnNames" }
    app "c" { class = "sub.Mine" }`,
  );
  expect((await server.reaches('c', 'failed')).detail).toContain(
    'it imports jaffle.app.watchdog, which this Jaffle does not have',
  );
  await server.reaches('b', 'ready');
  expect(await sandbox.output('a')).toEqual([
    'completer_class is not used. Override complete_command(text)',
  ]);
  await expectAtConsole(sandbox, [['b.jobs, b.conf', "['mine'] mine too"]]);
  expect((await sandbox.run(['console'], { input: 'a.jobs' })).stdout).toContain(
    'only the Python Jaffle gives an app "jobs". Run a job with execute_job(name)',
  );
});
