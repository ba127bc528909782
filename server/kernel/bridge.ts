import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { LEVELS } from '../../shared/log/level.ts';

/** How long the last lines of a kernel that has ended are waited for. A fork may hold the socket. */
const DRAIN_MS = 200;

const MESSAGE = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('output'),
    /** The app that wrote it, or null for the kernel's own output. */
    source: z.nullable(z.string()),
    stream: z.enum(['stdout', 'stderr']),
    level: z.nullable(z.enum(LEVELS)),
    text: z.string(),
  }),
  z.object({ type: z.literal('health'), source: z.string(), fault: z.nullable(z.string()) }),
  z.object({ type: z.literal('job'), id: z.number(), source: z.string(), name: z.string() }),
  z.object({
    type: z.literal('result'),
    id: z.number(),
    value: z.optional(z.unknown()),
    failure: z.optional(z.string()),
    /** The files in which an edit may fix the failure. */
    files: z.optional(z.array(z.string())),
  }),
]);

export type BridgeMessage = z.infer<typeof MESSAGE>;

/** The socket over which our Python package sends the apps' output. `_bridge.py` is its other end. */
export class Bridge {
  readonly path: string;
  private socket: Socket | undefined;
  private readonly server = createServer((socket) => {
    this.socket = socket.on('error', () => undefined);
    this.server.close();
    createInterface({ input: socket })
      .on('line', (line) => line && this.receive(line))
      .on('error', () => undefined);
  });

  constructor(
    socketFolder: string,
    private readonly onMessage: (message: BridgeMessage) => void,
  ) {
    this.path = join(socketFolder, 'bridge');
  }

  async listen(): Promise<void> {
    await once(this.server.listen(this.path), 'listening');
  }

  answer(id: number, value: unknown): void {
    this.socket?.write(`${JSON.stringify({ id, value })}\n`);
  }

  async close(): Promise<void> {
    this.server.close();
    const { socket } = this;
    if (!socket || socket.closed) return;
    await once(socket, 'close', { signal: AbortSignal.timeout(DRAIN_MS) }).catch(() =>
      socket.destroy(),
    );
  }

  private receive(line: string): void {
    let message: BridgeMessage;
    try {
      message = MESSAGE.parse(JSON.parse(line));
    } catch {
      // The line was cut short by an interrupt, and is dropped.
      return;
    }
    this.onMessage(message);
  }
}
