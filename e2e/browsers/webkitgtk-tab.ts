import { freePort, until } from '../../test/support/sandbox.ts';
import { startProgram, temporaryFolder } from './programs.ts';
import { WINDOW, type Defer, type Tab } from './tab.ts';
import { webDriverInput } from './webdriver-input.ts';

/** Opens a tab in WebKitGTK. Playwright cannot drive it, so this speaks W3C WebDriver over HTTP. */
export async function openWebKitGtk(
  programs: { driver: string; xvfb: string },
  proxy: string,
  defer: Defer,
): Promise<Tab> {
  const driver = await startDriver(
    programs.driver,
    await startDisplay(programs.xvfb, defer),
    defer,
  );
  const { sessionId } = await call(`${driver}/session`, {
    capabilities: {
      alwaysMatch: { proxy: { proxyType: 'manual', httpProxy: proxy, sslProxy: proxy } },
    },
  });
  const send = (command: string, body?: object, method?: string) =>
    call(`${driver}/session/${sessionId}/${command}`, body, method);
  await send('window/rect', WINDOW);
  return {
    ...webDriverInput(async (actions) => {
      await send('actions', { actions });
      // Unless the input is reset, this driver takes a turn of the wheel as relative to the last one.
      await send('actions', undefined, 'DELETE');
    }),
    goto: (url) => send('url', { url }),
    evaluate: (script, argument) =>
      send('execute/sync', { script: `return (${script})(${JSON.stringify(argument)})`, args: [] }),
    screenshot: async () => Buffer.from(await send('screenshot'), 'base64'),
  };
}

/** Starts an X server on a display that is free, and gives that display's name. */
async function startDisplay(xvfb: string, defer: Defer): Promise<string> {
  const screen = `${WINDOW.width}x${WINDOW.height}x24`;
  const args = ['-displayfd', '1', '-screen', '0', screen, '-nolisten', 'tcp'];
  const program = startProgram(xvfb, args, process.env, defer);
  await until('Xvfb to start', () => program.stdout.endsWith('\n'));
  return `:${program.stdout.trim()}`;
}

/** Starts the driver, which starts the browser when a session is made, and gives its address. */
async function startDriver(driver: string, display: string, defer: Defer): Promise<string> {
  const port = await freePort();
  // The browser gets none of the user's desktop or settings, and draws without a graphics card.
  const env = {
    PATH: process.env.PATH,
    HOME: temporaryFolder(defer),
    LANG: 'C.UTF-8',
    DISPLAY: display,
    DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    NO_AT_BRIDGE: '1',
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  startProgram(driver, [`--port=${port}`], env, defer);
  const url = `http://127.0.0.1:${port}`;
  await until('WebKitWebDriver to listen', () => fetch(`${url}/status`).catch(() => false));
  return url;
}

/** Sends a command, and gives its result. */
async function call(url: string, body?: object, method = body ? 'POST' : 'GET') {
  const response = await fetch(url, { method, body: JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`WebDriver refused ${url}: ${value.error}. ${value.message}`);
  return value;
}
