import { createServer } from 'node:net';

/**
 * Below the range that systems give to outgoing connections and to servers that ask for any port.
 * One from there could be given out again before its process has started, or while it restarts.
 */
const FIRST_AUTO_PORT = 20_000;
const AUTO_PORT_COUNT = 10_000;

/** With no host to look up, Node binds before `listen` returns, and lets go before `close` does. */
export function isPortFree(port: number): boolean {
  const server = createServer()
    .on('error', () => undefined)
    .listen(port);
  const isFree = server.address() !== null;
  if (isFree) server.close();
  return isFree;
}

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
    // At random, so that two projects that start together do not choose alike.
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
