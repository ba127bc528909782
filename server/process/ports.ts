import { createServer, isIP, type Server } from 'node:net';

/**
 * "auto" ports start here, below the range that systems give to outgoing connections and to servers
 * that ask for any port. A port from that range could be given out again before its process has
 * started, or while it restarts.
 */
const FIRST_AUTO_PORT = 20_000;
const AUTO_PORT_COUNT = 10_000;

/** Where local servers listen. On macOS, a bind clashes only with a server on the very same address. */
const ADDRESSES = ['127.0.0.1', '::1', '0.0.0.0', '::'];

/**
 * A server with Node's internal way to bind at once. `listen` binds only later, and a config is
 * evaluated synchronously.
 */
type BindingServer = Server & {
  /** The step of `listen` that binds. Node keeps it for the packages that rely on it. */
  _listen2?(address: string, port: number, family: number): void;
};

function canListen(address: string, port: number): boolean {
  const server: BindingServer = createServer().on('error', () => undefined);
  if (server._listen2) server._listen2(address, port, isIP(address));
  else server.listen(port);
  const isListening = server.address() !== null;
  // `close` releases the port before it returns.
  if (isListening) server.close();
  return isListening;
}

/** The addresses on which the port is taken. */
export function addressesUsing(port: number, among = ADDRESSES): string[] {
  // If no port at all can be had, the machine lacks IPv6, or we lack a descriptor.
  return among.filter((address) => !canListen(address, port) && canListen(address, 0));
}

export function isPortFree(port: number): boolean {
  return addressesUsing(port).length === 0;
}

/**
 * The key under which `AutoPorts` keeps one of a source's named ports. It cannot clash with a
 * source's name.
 */
export const ownerOfPort = (source: string, name: string): string => `${source} (${name})`;

/** The ports behind `port = "auto"`. A source keeps its port across reloads, and so need not restart. */
export class AutoPorts {
  /** The sources that were given a new port, and not one of those that it began with. */
  readonly chosen: string[] = [];

  constructor(private readonly bySource = new Map<string, number>()) {}

  for(source: string): number {
    return this.bySource.get(source) ?? this.choose(source);
  }

  private choose(source: string): number {
    const taken = new Set(this.bySource.values());
    // The choice is random, so that two projects that start together do not choose alike.
    for (let tries = 0; tries < AUTO_PORT_COUNT; tries++) {
      const port = FIRST_AUTO_PORT + Math.floor(Math.random() * AUTO_PORT_COUNT);
      if (taken.has(port) || !isPortFree(port)) continue;
      this.bySource.set(source, port);
      this.chosen.push(source);
      return port;
    }
    throw new Error('The system has no free port to give.');
  }
}
