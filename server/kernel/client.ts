import { setTimeout as sleep } from 'node:timers/promises';
import type { Dealer, Subscriber } from 'zeromq';
import { importWhenPossible } from '../process/descriptor-budget.ts';
import { LaunchError } from '../process/launch.ts';
import { addressOf, type Channel, type Connection } from './connection.ts';
import { Wire, type Message } from './wire.ts';

type ZeroMq = typeof import('zeromq');

const RECONNECT_MS = 10;

/** How long after its reply the rest of a request's output is waited for, in case it was dropped. */
const IDLE_WAIT_MS = 2000;

export function loadZeroMq(): Promise<ZeroMq> {
  return importWhenPossible(() => import('zeromq')).catch(() => {
    throw new LaunchError(
      'a kernel needs the zeromq package, which is missing or was not built. Run "npm install zeromq"',
    );
  });
}

export class KernelGone extends Error {
  constructor() {
    super('the kernel has ended');
  }
}

interface Request {
  reply(content: Message['content']): void;
  fail(error: Error): void;
  /**
   * Receives the request's other messages: its output, changes of status, and requests for input.
   */
  other(message: Message): void;
}

/** The client's side of Jupyter's messaging protocol. */
export class JupyterClient {
  private readonly wire: Wire;
  private readonly dealers: Record<'shell' | 'control' | 'stdin', Dealer>;
  private readonly iopub: Subscriber;
  private readonly requests = new Map<string, Request>();
  private hasHeard = false;
  private isClosed = false;

  constructor({ Dealer, Subscriber }: ZeroMq, connection: Connection) {
    this.wire = new Wire(connection.key);
    const options = { linger: 0, reconnectInterval: RECONNECT_MS };
    const open = <T extends Dealer | Subscriber>(channel: Channel, socket: T): T => {
      socket.connect(addressOf(connection, channel));
      // Closing a socket ends its iteration with an error.
      this.listen(channel, socket).catch(() => undefined);
      return socket;
    };
    // The kernel asks for input at the address that the request came from. Sending never waits.
    const dealer = (): Dealer =>
      new Dealer({
        ...options,
        routingId: this.wire.session,
        sendTimeout: 0,
        sendHighWaterMark: 0,
      });
    this.dealers = {
      shell: open('shell', dealer()),
      control: open('control', dealer()),
      stdin: open('stdin', dealer()),
    };
    this.iopub = open('iopub', new Subscriber({ ...options, receiveHighWaterMark: 0 }));
    this.iopub.subscribe();
  }

  /**
   * Waits until the kernel's published messages reach us. A subscriber misses what is published
   * before it has joined, so this asks until it hears one.
   */
  async waitUntilReady(): Promise<void> {
    do {
      await this.request('shell', 'kernel_info_request', {});
      if (!this.hasHeard) await sleep(RECONNECT_MS);
    } while (!this.hasHeard);
  }

  request(
    channel: 'shell' | 'control',
    type: string,
    content: object,
  ): Promise<Message['content']> {
    return new Promise((resolve, reject) => {
      const id = this.send(channel, type, content);
      const reply: Request['reply'] = (answer) => {
        this.requests.delete(id);
        resolve(answer);
      };
      this.requests.set(id, { reply, fail: reject, other: () => undefined });
    });
  }

  /** Runs code. It resolves with the reply, once all its output has been passed to `onMessage`. */
  execute(
    content: { code: string; silent: boolean; store_history?: boolean; allow_stdin?: boolean },
    onMessage?: Request['other'],
  ): Promise<Message['content']> {
    return new Promise((resolve, reject) => {
      const defaults = {
        store_history: false,
        allow_stdin: false,
        user_expressions: {},
        stop_on_error: false,
      };
      const id = this.send('shell', 'execute_request', { ...defaults, ...content });
      let answer: Message['content'] | undefined;
      let isIdle = false;
      const finish = (): void => {
        if (answer && this.requests.delete(id)) resolve(answer);
      };
      this.requests.set(id, {
        fail: reject,
        reply(given) {
          answer = given;
          if (isIdle) finish();
          else setTimeout(finish, IDLE_WAIT_MS).unref();
        },
        other(message) {
          onMessage?.(message);
          if ((isIdle ||= message.content.execution_state === 'idle')) finish();
        },
      });
    });
  }

  answer(question: Message, value: string): void {
    this.send('stdin', 'input_reply', { value }, question);
  }

  close(): void {
    this.isClosed = true;
    for (const socket of [...Object.values(this.dealers), this.iopub]) socket.close();
    for (const { fail } of this.requests.values()) fail(new KernelGone());
    this.requests.clear();
  }

  private send(
    channel: 'shell' | 'control' | 'stdin',
    type: string,
    content: object,
    parent?: Message,
  ): string {
    if (this.isClosed) throw new KernelGone();
    const { id, frames } = this.wire.encode(type, content, parent?.header);
    this.dealers[channel].send(frames).catch((error) => this.requests.get(id)?.fail(error));
    return id;
  }

  private async listen(channel: Channel, socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const message = this.wire.decode(frames);
      if (!message) continue;
      this.hasHeard ||= channel === 'iopub';
      const request = this.requests.get(message.parent.msg_id ?? '');
      if (channel === 'shell' || channel === 'control') request?.reply(message.content);
      else request?.other(message);
    }
  }
}
