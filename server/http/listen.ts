import type { RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

import { codeOf, messageOf } from '../../shared/wording/errors.ts';
import { roomFor, shareDescriptorsWith } from '../process/descriptor-budget.ts';
import { describeDescriptorShortage, OWN_LIMIT_REACHED } from '../process/descriptors.ts';
import { platform } from '../process/platform.ts';
import { isPortFree } from '../process/ports.ts';
import { warn } from '../terminal/output.ts';
import { UserError } from '../user-error.ts';
import { isLoopback } from './addresses.ts';
import { OpenConnections } from './connections.ts';
import { DashboardServer } from './dashboard-server.ts';
import { Listener } from './listener.ts';

export const DEFAULT_PORT = 4747;

const PORTS_TO_TRY = 100;

export interface Listening {
  address: AddressInfo;
  close(): Promise<void>;
}

/** Listens on `port`, or with `moveOn`, on the first free one from there. */
export async function listen(
  handle: RequestListener,
  host: string,
  port: number,
  moveOn: boolean,
): Promise<DashboardServer> {
  const listenerOn = (address: string, at: number): Listener =>
    new Listener(handle, { address, port: at, family: 'IPv4' });
  const first = listenerOn(host, port);

  for (let candidate = port; ; candidate++) {
    try {
      if (platform.letsListenersOverlap && candidate !== 0 && !isPortFree(candidate))
        throw Object.assign(new Error('The port is taken.'), { code: 'EADDRINUSE' });
      await first.listen(candidate);
      break;
    } catch (error) {
      if (/^E(?:ADDRNOTAVAIL|NOTFOUND|AI_)/.test(codeOf(error) ?? '')) {
        throw new UserError(
          `"${host}" is no address of this machine. Correct the host, or use --lan for all of them.`,
        );
      }
      if (describeDescriptorShortage(error)) throw error;
      const taken = codeOf(error) === 'EADDRINUSE';
      if (taken && moveOn && candidate < Math.min(port + PORTS_TO_TRY, 65535)) continue;
      const cause = taken ? 'is already in use' : `cannot be used (${messageOf(error)})`;
      throw new UserError(
        `Port ${candidate} ${cause}. Choose another with --port, or --port 0 for any.`,
      );
    }
  }
  const isLocal = isLoopback(first.address.address);
  const second = listenerOn(isLocal ? '0.0.0.0' : '127.0.0.1', first.address.port);
  surviveShortages([first, second]);
  return isLocal ? new DashboardServer(first, second) : new DashboardServer(second, first);
}

/** Keeps connections from taking the descriptors that processes and the next visitor need. */
function surviveShortages(listeners: Listener[]): void {
  const servers = listeners.map(({ server }) => server);
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
  shareDescriptorsWith(
    new OpenConnections(servers, () =>
      warnOnce(`Idle connections to the dashboard are being closed: ${OWN_LIMIT_REACHED}.`),
    ),
  );
  for (const server of servers) {
    // Asking for room closes idle connections if there is too little.
    server.on('connection', () => roomFor('source'));
    server.on('error', (error) => {
      // A failure to listen is reported by whoever asked for it.
      if (!server.listening) return;
      const cause = describeDescriptorShortage(error) ?? messageOf(error);
      warnOnce(`The dashboard could not accept a connection: ${cause}.`);
    });
  }
}
