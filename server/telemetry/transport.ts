// One port on loopback for both HTTP/1.1 and HTTP/2. gRPC needs the second, and no SDK says which it will use.
import { once } from 'node:events';
import { createServer as createHttp1, type IncomingMessage, type ServerResponse } from 'node:http';
import {
  createServer as createHttp2,
  type Http2ServerRequest,
  type Http2ServerResponse,
} from 'node:http2';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { MAX_CONNECTIONS, REQUEST_TIMEOUT_MS } from './limits.ts';

export type Request = IncomingMessage | Http2ServerRequest;
export type Response = ServerResponse | Http2ServerResponse;

export interface Transport {
  port: number;
  close(): void;
}

/** How every HTTP/2 connection begins. */
const PREFACE = 'PRI';

export async function listenOnLoopback(
  port: number,
  handle: (request: Request, response: Response) => void,
): Promise<Transport> {
  const http1 = createHttp1(handle);
  const http2 = createHttp2({ settings: { maxConcurrentStreams: 100 } }, handle);
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    const timer = setTimeout(() => socket.destroy(), REQUEST_TIMEOUT_MS).unref();
    socket.on('close', () => sockets.delete(socket)).on('error', () => socket.destroy());
    socket.on('readable', function choose() {
      const start: Buffer | null = socket.read(PREFACE.length);
      if (!start) return;
      clearTimeout(timer);
      socket.off('readable', choose);
      if (socket.readableEnded || start.length < PREFACE.length) return void socket.destroy();
      socket.unshift(start);
      (start.toString() === PREFACE ? http2 : http1).emit('connection', socket);
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, '127.0.0.1'), 'listening');
  // A connection that could not be accepted is its sender's to retry.
  server.on('error', () => undefined);
  return {
    // Only a server on a pipe has a string for its address.
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
