import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import WebSocket from 'ws';
import { until } from '../../test/support/sandbox.ts';
import { startProgram, temporaryFolder } from './programs.ts';
import { WINDOW, type Defer, type Tab } from './tab.ts';
import { webDriverInput } from './webdriver-input.ts';

/** Opens a tab in an ordinary Firefox, by WebDriver BiDi. Playwright drives only a build of its own. */
export async function openFirefox(firefox: string, proxy: string, defer: Defer): Promise<Tab> {
  const send = await connect(await start(firefox, proxy, defer), defer);
  await send('session.new', { capabilities: {} });
  const { context } = await send('browsingContext.create', { type: 'tab' });
  await send('browsingContext.setViewport', { context, viewport: WINDOW });
  return {
    ...webDriverInput((actions) => send('input.performActions', { context, actions })),
    goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
    async evaluate(script, argument) {
      const call = `(${script})(${JSON.stringify(argument)})`;
      const { result, exceptionDetails } = await send('script.evaluate', {
        expression: `Promise.resolve(${call}).then((value) => JSON.stringify(value ?? null))`,
        target: { context },
        awaitPromise: true,
      });
      if (exceptionDetails) throw new Error(exceptionDetails.text);
      return JSON.parse(result.value);
    },
    async screenshot() {
      const { data } = await send('browsingContext.captureScreenshot', { context });
      return Buffer.from(data, 'base64');
    },
  };
}

/** Starts Firefox with a new profile, and gives the address at which it takes commands. */
async function start(firefox: string, proxy: string, defer: Defer): Promise<string> {
  const profile = temporaryFolder(defer);
  const [host, port] = proxy.split(':');
  const preferences = {
    'network.proxy.type': 1,
    'network.proxy.http': host,
    'network.proxy.http_port': Number(port),
    'network.proxy.ssl': host,
    'network.proxy.ssl_port': Number(port),
    // Firefox would otherwise look names up by itself, and go round a proxy that refuses it.
    'network.dns.disabled': true,
    'network.trr.mode': 5,
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
  };
  const lines = Object.entries(preferences).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  );
  writeFileSync(join(profile, 'user.js'), lines.join(''));

  const args = ['--headless', '--no-remote', '--profile', profile, '--remote-debugging-port=0'];
  const program = startProgram(firefox, args, { PATH: process.env.PATH, HOME: profile }, defer);
  await program.printed('WebDriver BiDi listening on');
  return until('its address', () => /listening on (ws:\S+)\n/.exec(program.stderr)?.[1]);
}

/** Gives a function that sends a command and waits for its result. */
async function connect(address: string, defer: Defer) {
  const socket = new WebSocket(`${address}/session`);
  await once(socket, 'open');
  defer(() => socket.terminate());
  socket.on('message', (data: Buffer) => {
    const message = JSON.parse(data.toString());
    socket.emit(`answer ${message.id}`, message);
  });
  let lastId = 0;
  return async (method: string, params: object) => {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params }));
    const [{ result, error, message }] = await once(socket, `answer ${id}`);
    if (error) throw new Error(`Firefox refused ${method}: ${error}. ${message}`);
    return result;
  };
}
