import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import type { Feed } from '../feed/feed.ts';
import { createApp } from '../http/app.ts';
import { DEFAULT_PORT, listen, type Listening } from '../http/listen.ts';
import type { RuntimeFolder } from '../runtime/runtime-folder.ts';
import type { Supervisor } from '../supervisor/supervisor.ts';
import { tell, warn } from '../terminal/output.ts';
import { openInBrowser } from './browser.ts';
import { reportListening } from './detach.ts';
import type { CommonOptions } from './options.ts';
import { linkTo } from './running.ts';

export interface DashboardOptions extends CommonOptions {
  port?: number;
  open?: boolean;
}

/** Starts the HTTP server, and makes known where it is. */
export async function openDashboard(
  feed: Feed,
  supervisor: Supervisor,
  folder: RuntimeFolder,
  options: DashboardOptions,
): Promise<Listening> {
  const here = import.meta.url;
  const { port = DEFAULT_PORT, token = randomBytes(24).toString('base64url') } =
    folder.remembered();
  const app = createApp({
    feed,
    supervisor,
    ownerToken: token,
    pageDirectory: fileURLToPath(new URL('../web', here)),
    onFault: (error) => warn(`A request failed: ${options.debug ? error.stack : error.message}`),
  });
  const server = await listen(app, options.port ?? port, options.port === undefined);
  const info = { pid: process.pid, url: server.url, token };
  folder.remember({ token, port: options.port === 0 ? port : server.port });
  folder.announce(info);
  tell(`Dashboard: ${linkTo(info)}`);
  reportListening();
  if (options.open) void openInBrowser(linkTo(info));
  return server;
}
