import { renameSync, statSync, utimesSync } from 'node:fs';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { AUTO_PYTEST, WITH_PYTHON } from '../../support/python.ts';
import { until } from '../../support/sandbox.ts';
import { onTerminal } from '../../support/terminal.ts';

const FILES = {
  'lib/__init__.py': '',
  'lib/sum.py': 'VALUE = 1\n',
  'tests/test_sum.py':
    'from lib import sum\ndef test_value():\n    print("saw", sum.VALUE, "in", "a")\ndef test_other():\n    pass\n',
};

async function started(sandbox, files = {}, config = AUTO_PYTEST) {
  const server = await sandbox
    .write({ ...FILES, ...files })
    .config(config)
    .start([], WITH_PYTHON);
  await server.reaches('pytest', 'ready');
  return server;
}

test('an edit of the same size in the same second is tested, in a module or a test', async ({
  sandbox,
}) => {
  const server = await started(sandbox);
  const second = Math.floor(statSync(sandbox.path('lib/sum.py')).mtimeMs / 1000);
  let step = 0;
  const edit = (name: string, from: string, to: string) => () => {
    // By a rename, so that the text and its time are one change, and make one run.
    sandbox.write({ saved: sandbox.read(name).replace(from, to) });
    utimesSync(sandbox.path('saved'), second, second + ++step / 100);
    renameSync(sandbox.path('saved'), sandbox.path(name));
  };
  for (const value of [2, 3, 4]) {
    expect(
      await server.printsAfter(edit('lib/sum.py', `${value - 1}`, `${value}`), '2 passed'),
    ).toContain(`saw ${value} in a`);
  }
  for (const [from, to] of ['ab', 'bc']) {
    expect(
      await server.printsAfter(edit('tests/test_sum.py', `"${from}"`, `"${to}"`), '2 passed'),
    ).toContain(`saw 4 in ${to}`);
  }
});

test('a syntax error shows its traceback, and the next good save recovers', async ({ sandbox }) => {
  const server = await started(sandbox);
  const log = await server.printsAfter(
    () => sandbox.write({ 'lib/sum.py': 'VALUE = (\n' }),
    'exited with code 2',
  );
  expect(log).toMatch(/lib\/sum.py", line 1[^]*SyntaxError/);
  await server.printsAfter(() => sandbox.write({ 'lib/sum.py': 'VALUE = 9\n' }), 'saw 9');
  await server.printsAfter(
    () => sandbox.write({ 'lib/deep/new.py': '' }),
    'there is no tests/deep/test_new.py',
  );
});

test('a test may run an event loop, and have its output captured', async ({ sandbox }) => {
  const server = await started(
    sandbox,
    {},
    AUTO_PYTEST.replace('auto_test =', 'args = []\nauto_test ='),
  );
  const body =
    'import asyncio\ndef test_loop():\n    print("held " + "back")\n    assert asyncio.run(asyncio.sleep(0, 1))\n';
  expect(
    await server.printsAfter(() => sandbox.write({ 'tests/test_loop.py': body }), '1 passed'),
  ).not.toContain('held back');
  expect((await sandbox.run(['console'], { input: '6 * 7' })).stdout).toBe('42\n');
});

test("a test runs outside the kernel's task, where Python 3.14 would refuse to start another", async ({
  sandbox,
}) => {
  const body = `import asyncio, IPython
def test_task():
    assert asyncio.current_task(IPython.get_ipython().user_ns["loop"]) is None\n`;
  await started(sandbox, { 'tests/test_task.py': body });
  const input = `import asyncio; loop = asyncio.get_running_loop()
task = asyncio.current_task(); code = pytest.test("test_task"); print("after", code, task is not None, asyncio.current_task() is task)\n`;
  expect((await sandbox.run(['console'], { input })).stdout).toContain('after 0 True True');
});

test('a test that hangs can be interrupted, or its app restarted', async ({ sandbox }) => {
  const server = await started(sandbox);
  const hang = (mark: string) =>
    server.printsAfter(
      () =>
        sandbox.write({
          'tests/test_hang.py': `def test_hang():\n    print("${mark}")\n    while True: pass\n`,
        }),
      mark,
    );
  await hang('first');
  await server.printsAfter(() => sandbox.run(['interrupt', 'pytest']), 'KeyboardInterrupt');
  await hang('second');
  await server.printsAfter(() => sandbox.run(['restart', 'pytest']), 'KeyboardInterrupt');
  await server.reaches('pytest', 'ready');
  await server.printsAfter(() => sandbox.write({ 'lib/sum.py': 'VALUE = 5\n' }), 'saw 5');
  expect((await server.source('py')).restarts).toBe(0);
});

test('attach completes the names of tests, and runs them', async ({ sandbox }) => {
  await started(sandbox);
  const terminal = onTerminal(sandbox, ['attach', 'pytest']);
  await terminal.shows('pytest>');
  terminal.type('tests/test_sum.py::test_v\t');
  await terminal.shows('pytest> tests/test_sum.py::test_value');
  terminal.type('\r');
  await terminal.shows('1 passed in');
  terminal.type('test_other\r');
  await terminal.shows('1 passed, 1 deselected');
  terminal.type('\x04');
  expect(await terminal.ended).toBe(0);
  expect(await sandbox.output('pytest')).toContainEqual(expect.stringContaining('saw 1 in a'));
});

const AT_THE_PROMPT = [
  ['-k value', /1 passed, 1 deselected/],
  ['tests/test_sum.py -x', /2 passed in/],
  ['tests/test_sum.py::test_value -q', /1 passed in/],
  ['value or other', /2 passed in/],
  ['.', /2 passed in/],
  ['no_such_test', /no test matches. Type a test's name/],
  ['help', /^Type a test's name/],
  ['--nonsense', /--nonsense[^]*pytest exited with code 4/],
] as const;

test('the prompt takes flags, paths, names and expressions', async ({ sandbox }) => {
  await started(sandbox);
  for (const [input, printed] of AT_THE_PROMPT)
    expect((await sandbox.run(['attach', 'pytest'], { input })).stdout, input).toMatch(printed);
});

test('the console indents a block as it is typed, and leaves a pasted one alone', async ({
  sandbox,
}) => {
  await started(sandbox);
  const terminal = onTerminal(sandbox, ['console']);
  await terminal.shows('>>>');
  terminal.type('def double(x):\r');
  await terminal.shows('...');
  terminal.type('return 2 * x\r');
  await until('the next line', () => terminal.screen().split('...').length === 3);
  terminal.type('\r');
  await until('the next prompt', () => terminal.screen().split('>>>').length === 3);
  terminal.type('for n in [double(100)]:\r  n += 1\r  print(n + 1)\r\r');
  await terminal.shows('202');
  expect(terminal.screen()).toContain('...     return 2 * x');
});
