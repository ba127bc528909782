import type { RequestListener } from 'node:http';
import { bundled } from '../../bundled.ts';
import type { Feed } from '../../feed/feed.ts';
import { networkUrls, ownUrl } from '../../http/addresses.ts';
import type { DashboardServer } from '../../http/dashboard-server.ts';
import { DEFAULT_PORT, listen, type Listening } from '../../http/listen.ts';
import { newToken, Tokens } from '../../http/tokens.ts';
import { importWhenPossible } from '../../process/descriptor-budget.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import type { RuntimeFolder, ServerInfo } from '../../runtime/runtime-folder.ts';
import type { Supervisor } from '../../supervisor/supervisor.ts';
import { tell, warn } from '../../terminal/output.ts';
import { openInBrowser } from './browser.ts';
import { reportListening } from './detach.ts';
import type { CommonOptions } from '../options.ts';
import { linkTo } from '../client/running.ts';
import type { Telemetry } from './telemetry.ts';

export interface DashboardOptions extends CommonOptions {
  port?: number;
  host?: string;
  lan?: boolean;
  open?: boolean;
}

interface Parts {
  feed: Feed;
  supervisor: Supervisor;
  folder: RuntimeFolder;
  disk: DiskTrouble;
  telemetry: Telemetry;
}

/** Starts the HTTP server, and makes known where it is. */
export async function openDashboard(
  { feed, supervisor, folder, disk, telemetry }: Parts,
  options: DashboardOptions,
): Promise<Listening & { info: ServerInfo }> {
  const { memory } = folder;
  const { port: lastPort = DEFAULT_PORT, token = newToken(), viewerToken: last } = memory.recall();
  const viewerToken = last && last !== token ? last : newToken();
  /** Stores a new viewers' token. Returns false if the next run would still accept the old one. */
  const keepViewerToken = (current: string): boolean => {
    feed.redactor.addToken(current);
    const succeeds = (change: () => void): boolean =>
      disk.tolerate(() => {
        change();
        return true;
      }) ?? false;
    return (
      succeeds(() => memory.remember({ viewerToken: current })) || succeeds(() => memory.forget())
    );
  };
  feed.redactor.addToken(token);
  feed.redactor.addToken(viewerToken);

  // Loading Hono, and the fetch API under it, waits for the first request, and holds up no child.
  let routes: Promise<RequestListener> | undefined;
  const loadRoutes = async (): Promise<RequestListener> =>
    (
      await importWhenPossible(() => import('../../http/request-listener.ts'))
    ).createRequestListener({
      feed,
      supervisor,
      describeTelemetry: () => telemetry.describe(),
      tokens: new Tokens(token, viewerToken, keepViewerToken),
      server,
      pageDirectory: bundled('../web'),
      onFault: (error) => warn(`A request failed: ${options.debug ? error.stack : error.message}`),
    });
  const handle: RequestListener = (...args) =>
    void (routes ??= loadRoutes()).then((route) => route(...args));
  const { dashboard } = supervisor.project;
  const host = options.host ?? (options.lan ? '0.0.0.0' : (dashboard.host ?? '127.0.0.1'));
  const port = options.port ?? dashboard.port;
  const server: DashboardServer = await listen(handle, host, port ?? lastPort, port === undefined);

  let info = { pid: process.pid, url: ownUrl(server.address), token };
  disk.tolerate(() => {
    memory.remember({ token, viewerToken, port: port === 0 ? lastPort : server.address.port });
    folder.announce(info);
  });
  tell(`Dashboard: ${linkTo(info)}`);
  if (networkUrls(server.address).length > 0)
    tell('It is open to your network, to those with a link. "jaffle share" prints one.');
  server.onChange = () => {
    if (server.isOpen)
      return warn(
        'The dashboard is now open to your network, to those with a link. "jaffle share --no-lan" closes it.',
      );
    warn('The dashboard is now closed to your network.');
    // A project that was started on one address of the network has just left that for loopback.
    const url = ownUrl(server.address);
    if (url === info.url) return;
    info = { ...info, url };
    disk.tolerate(() => folder.announce(info));
    tell(`Dashboard: ${linkTo(info)}`);
  };
  reportListening();
  if (options.open) void openInBrowser(linkTo(info));
  return Object.assign(server, { info });
}
