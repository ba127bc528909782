import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { watchdog, WITH_PYTHON } from '../../support/python.ts';
import { freePort } from '../../support/sandbox.ts';

const STYLES = {
  'with a stop() that waits for the loop': `
    def start(self):
        self.server = self.application.listen(self.port, "127.0.0.1")
        self.loop = ioloop.IOLoop.current()
        self.loop.start()
    def stop(self):
        self.loop.add_callback(lambda: (self.server.stop(), self.loop.stop()))`,
  'with no stop()': `
    def start(self):
        self.application.listen(self.port, "127.0.0.1")
        ioloop.IOLoop.current().start()`,
  'with asyncio.run()': `
    async def main(self):
        self.application.listen(self.port, "127.0.0.1")
        await asyncio.Event().wait()
    def start(self):
        asyncio.run(self.main())`,
};

const source = (style: string, answer: string) => `
import asyncio, signal, threading
from tornado import ioloop, web
class Handler(web.RequestHandler):
    def get(self):
        print("handling")
        self.write(f"${answer} {threading.current_thread() is not threading.main_thread()}")
class App:
    def initialize(self, args):
        signal.signal(signal.SIGTERM, print)
        self.port = int(args[0])
        self.application = web.Application([("/", Handler)])
        self.log.debug("initialized")${style}
`;

async function serve(sandbox, threaded: boolean, text: string, state = 'ready') {
  const port = await freePort();
  sandbox.write({ 'site_app.py': text }).config(`kernel "py" {}
    ${watchdog('patterns = ["*.py"], code_blocks = ["web.handle_watchdog_event({event})"]')}
    app "web" {
      class = "jaffle.app.tornado.TornadoBridgeApp"
      start = "web.start()"
      options { app_class = "site_app.App", argv = [${port}], threaded = ${threaded} }
    }`);
  const server = await sandbox.start([], WITH_PYTHON);
  await server.reaches('web', state);
  return {
    server,
    port,
    get: () =>
      fetch(`http://127.0.0.1:${port}`).then(
        (response) => response.text(),
        () => 'refused',
      ),
  };
}

test.for([
  ['with a stop() that waits for the loop', false],
  ['with a stop() that waits for the loop', true],
  ['with no stop()', false],
  ['with no stop()', true],
  ['with asyncio.run()', true],
] as const)(
  'an app %s (threaded: %s) serves changed code after each of 20 restarts',
  async ([style, threaded], { sandbox }) => {
    const { server, get } = await serve(sandbox, threaded, source(STYLES[style], 'v00'));
    const where = threaded ? 'True' : 'False';
    expect(await get()).toBe(`v00 ${where}`);
    const { pid } = await server.source('py');
    const descriptors = () =>
      execFileSync('lsof', ['-nP', '-p', String(pid), '-Ff'], { encoding: 'utf8' }).match(/^f\d/gm)!
        .length;
    const before = descriptors();

    for (let round = 10; round < 30; round++) {
      sandbox.write({ 'site_app.py': source(STYLES[style], `v${round}`) });
      await expect.poll(get).toBe(`v${round} ${where}`);
    }
    expect(descriptors()).toBeLessThan(before + 10);
    const lines = await sandbox.lines('--raw');
    expect(lines.filter(({ level }) => level === 'error' || level === 'warning')).toEqual([]);
    expect(lines.filter(({ source, stream }) => source === 'py' && stream !== 'event')).toEqual([]);
    const of = (text: string) => lines.find((line) => line.text.startsWith(text));
    expect([of('handling'), of('200 GET'), of('initialized')]).toMatchObject([
      { source: 'web' },
      { source: 'web', level: 'info' },
      { source: 'web', level: 'debug' },
    ]);

    await sandbox.run(['down', 'web']);
    expect(await get()).toBe('refused');
    expect(await server.source('py')).toMatchObject({ state: 'ready', restarts: 0 });
  },
);

test.for([false, true])(
  'broken code shows its traceback, and the next save mends it (threaded: %s)',
  async (threaded, { sandbox }) => {
    const good = (answer: string) => source(STYLES['with no stop()'], answer);
    const { server, get } = await serve(sandbox, threaded, 'def broken(:\n', 'failed');
    expect((await server.source('web')).detail).toMatch(/^failed: SyntaxError/);
    await server.printed('SyntaxError');
    await server.printsAfter(
      () =>
        sandbox.write({
          'site_app.py': good('x').replace('ioloop.IOLoop.current().start()', '1 / 0'),
        }),
      'ZeroDivisionError',
    );
    await server.reaches('web', 'failed', ({ detail }) => detail.includes('ZeroDivisionError'));
    sandbox.write({ 'site_app.py': good('mended') });
    await server.reaches('web', 'ready');
    await expect.poll(get).toContain('mended');
    expect(server.stdout).not.toContain('_tornado_run');
  },
);

test('code that calls a stopped app is skipped, and a misspelt one is shown', async ({
  sandbox,
}) => {
  const { server } = await serve(sandbox, false, source(STYLES['with no stop()'], 'v'));
  await sandbox.run(['down', 'web']);
  const skipped = await server.printsAfter(
    () => sandbox.write({ 'a.py': '' }),
    '"web" is not running, so this is skipped',
  );
  expect(skipped).not.toContain('Traceback');

  await server.printsAfter(
    () => sandbox.edit('jaffle.hcl', 'web.handle', 'wbe.handle'),
    'restarting: jaffle.hcl',
  );
  await server.reaches('watchdog', 'ready');
  const traceback = await server.printsAfter(() => sandbox.write({ 'b.py': '' }), 'NameError');
  expect(traceback).toContain('wbe.handle_watchdog_event({event})');
});

test("a kernel shows its app's port, and not that of ipykernel itself", async ({ sandbox }) => {
  const { server, port } = await serve(sandbox, false, source(STYLES['with no stop()'], 'ok'));
  await expect.poll(async () => (await server.source('py')).listening).toEqual([port]);
});
