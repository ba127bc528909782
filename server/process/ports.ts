import { createServer } from 'node:net';

/** With no host to look up, Node binds before `listen` returns, and lets go before `close` does. */
function tryPort(port: number): number | undefined {
  const server = createServer()
    .on('error', () => undefined)
    .listen(port);
  const address = server.address();
  if (!address || typeof address === 'string') return undefined;
  server.close();
  return address.port;
}

export function isPortFree(port: number): boolean {
  return tryPort(port) !== undefined;
}

/** The ports behind `port = "auto"`. A source keeps its port across reloads, and so need not restart. */
export class AutoPorts {
  /** The sources that were given a new port, and not one of those that it began with. */
  readonly chosen: string[] = [];

  constructor(private readonly bySource = new Map<string, number>()) {}

  for(source: string): number {
    let port = this.bySource.get(source);
    while (port === undefined) {
      const found = tryPort(0);
      if (found === undefined) throw new Error('The system has no free port to give.');
      if ([...this.bySource.values()].includes(found)) continue;
      this.bySource.set(source, (port = found));
      this.chosen.push(source);
    }
    return port;
  }
}
