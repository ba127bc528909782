import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

import { codeOf, messageOf } from '../../shared/errors.ts';
import { roomFor, shareDescriptorsWith } from '../process/descriptor-budget.ts';
import { describeDescriptorShortage, OWN_LIMIT_REACHED } from '../process/descriptors.ts';
import { platform } from '../process/platform.ts';
import { isPortFree } from '../process/ports.ts';
import { warn } from '../terminal/output.ts';
import { UserError } from '../user-error.ts';
import { OpenConnections } from './connections.ts';

export const DEFAULT_PORT = 4747;

const PORTS_TO_TRY = 100;
const HEADERS_TIMEOUT_MS = 10_000;

/** How long readers get to take the last lines when the server ends. */
const FAREWELL_MS = 1000;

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
): Promise<Listening> {
  const server = createServer(
    // The request of `jaffle pipe` lasts as long as its input.
    { requestTimeout: 0, headersTimeout: HEADERS_TIMEOUT_MS },
    handle,
  );

  for (let candidate = port; ; candidate++) {
    try {
      if (platform.letsListenersOverlap && candidate !== 0 && !isPortFree(candidate))
        throw Object.assign(new Error('The port is taken.'), { code: 'EADDRINUSE' });
      await once(server.listen(candidate, host), 'listening');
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
  surviveShortages(server);
  // It is a string only for a Unix socket.
  return { address: server.address() as AddressInfo, close: () => close(server) };
}

/** Keeps connections from taking the descriptors that processes and the next visitor need. */
function surviveShortages(server: Server): void {
  const said = new Set<string>();
  const warnOnce = (message: string): void => {
    if (!said.has(message)) warn(message);
    said.add(message);
  };
  shareDescriptorsWith(
    new OpenConnections(server, () =>
      warnOnce(`Idle connections to the dashboard are being closed: ${OWN_LIMIT_REACHED}.`),
    ),
  );
  // Asking for room closes idle connections if there is too little.
  server.on('connection', () => roomFor('source'));
  server.on('error', (error) => {
    const cause = describeDescriptorShortage(error) ?? messageOf(error);
    warnOnce(`The dashboard could not accept a connection: ${cause}.`);
  });
}

async function close(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  // A connection that finishes its answer is kept alive, so the idle ones are swept again and again.
  const sweeping = setInterval(() => server.closeIdleConnections(), 10);
  await Promise.race([closed, sleep(FAREWELL_MS)]);
  clearInterval(sweeping);
  server.closeAllConnections();
}
