import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import type { Defer } from './tab.ts';

/** A page at this name is on plain http and not on loopback, so it is not a secure context. */
export const LAN_HOST = 'jaffle.test';

/**
 * Starts a browser's only way out, and gives its `host:port`. It takes `LAN_HOST` to loopback and
 * refuses every other machine, which keeps the browser from any background networking.
 */
export async function startProxy(defer: Defer): Promise<string> {
  const server = createServer((incoming, outgoing) => {
    const { method, headers, url = '' } = incoming;
    const { hostname, port, pathname, search } = new URL(url, 'http://unknown');
    if (hostname !== LAN_HOST && hostname !== '127.0.0.1') return outgoing.writeHead(403).end();
    const target = { host: '127.0.0.1', port, path: pathname + search, method, headers };
    const onward = request({ ...target, agent: false }, (answer) => {
      outgoing.writeHead(answer.statusCode!, answer.headers).flushHeaders();
      pipeline(answer, outgoing, () => undefined);
    });
    incoming.pipe(onward).on('error', () => outgoing.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(() => server.close().closeAllConnections());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}
