import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import { CONNECTION_SHARE, type Connections } from '../process/descriptor-budget.ts';

/** Knows which of the servers' connections are idle, so that those can give up their descriptors. */
export class OpenConnections implements Connections {
  /** How many requests each connection is in the middle of. */
  private readonly requests = new Map<Socket, number>();
  /** The connections with no request, starting with the one that has been idle longest. */
  private readonly idle = new Set<Socket>();

  constructor(
    servers: Server[],
    private readonly onClosed: () => void,
  ) {
    for (const server of servers) {
      server.on('connection', (socket) => {
        this.requests.set(socket, 0);
        this.idle.add(socket);
        socket.once('close', () => this.forget(socket));
      });
      server.on('request', ({ socket }, response) => {
        this.countRequest(socket, 1);
        response.once('close', () => this.countRequest(socket, -1));
      });
    }
  }

  get count(): number {
    return this.requests.size;
  }

  closeOne(): boolean {
    // The newest are spared, since their first requests may be on the way.
    const [oldest] = this.idle;
    if (!oldest || this.idle.size <= CONNECTION_SHARE) return false;
    this.forget(oldest);
    oldest.destroy();
    this.onClosed();
    return true;
  }

  private countRequest(socket: Socket, change: 1 | -1): void {
    const before = this.requests.get(socket);
    if (before === undefined) return;
    this.requests.set(socket, before + change);
    if (before + change === 0) this.idle.add(socket);
    else this.idle.delete(socket);
  }

  private forget(socket: Socket): void {
    this.requests.delete(socket);
    this.idle.delete(socket);
  }
}
