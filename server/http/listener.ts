import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import { Server as NetServer, type AddressInfo, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const HEADERS_TIMEOUT_MS = 10_000;

/** How long readers get to take the last lines when the server ends. */
const FAREWELL_MS = 1000;

/** Node's default for the connections that may wait to be accepted. */
const BACKLOG = 511;

/** An HTTP server that can let go of its port and take it again, and keeps its connections meanwhile. */
export class Listener {
  readonly server: Server;
  readonly sockets = new Set<Socket>();
  private accepted = 0;

  /** `address` is where it listens, or would. */
  constructor(
    handle: RequestListener,
    public address: AddressInfo,
  ) {
    this.server = createServer(
      // The request of `jaffle pipe` lasts as long as its input.
      { requestTimeout: 0, headersTimeout: HEADERS_TIMEOUT_MS },
      handle,
    ).on('connection', (socket) => {
      this.accepted++;
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  get isListening(): boolean {
    return this.server.listening;
  }

  async listen(port = this.address.port): Promise<void> {
    await once(this.server.listen(port, this.address.address), 'listening');
    // `address()` returns a string only for a Unix socket.
    this.address = this.server.address() as AddressInfo;
  }

  /**
   * Accepts the connections that are waiting, which the system would reset when the listener stops.
   * Node takes one in each turn of the event loop.
   */
  async acceptWaiting(): Promise<void> {
    // The first turn may be past its poll already.
    await nextTurn();
    for (let turns = 0, before = -1; turns < BACKLOG && before !== this.accepted; turns++) {
      before = this.accepted;
      await nextTurn();
    }
  }

  /**
   * Gives up the port and keeps the connections. An HTTP server's own `close` also ends idle ones,
   * on which a request may be arriving.
   */
  stopListening(): void {
    if (this.isListening) NetServer.prototype.close.call(this.server);
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    // A connection that finishes its answer is kept alive, so the idle ones are swept again and again.
    const sweeping = setInterval(() => this.server.closeIdleConnections(), 10);
    await Promise.race([closed, sleep(FAREWELL_MS)]);
    clearInterval(sweeping);
    this.server.closeAllConnections();
  }
}
