// This folder talks to a Jupyter kernel and to the apps that live in it. Start with
// `KernelSession`, here, which sends requests through `client.ts` and gets the apps' output and
// results through `bridge.ts`. `python/` is the package that serves those requests inside the
// kernel. `kernelspec.ts` and `connection.ts` prepare a kernel's start, and `console.ts` serves a
// person's prompt.

import { bundled } from '../bundled.ts';
import { Bridge, type BridgeMessage } from './bridge.ts';
import type { JupyterClient } from './client.ts';

type Of<Type> = Extract<BridgeMessage, { type: Type }>;

export type Result = Omit<Of<'result'>, 'type' | 'id'>;

/** What `_host.py` can be asked, and with which arguments. */
interface Requests {
  create: { variable: string; class_name: string; options: unknown };
  destroy: object;
  run: { code: string; event?: object };
  refresh: { changed: string[]; modules: string[] };
  complete: { text: string };
  translate: { command: string };
}

export interface SessionHost {
  output(message: Of<'output'>): void;
  /** Gives the job's exit code. */
  runJob(name: string, askedBy: string): Promise<number>;
  interrupt(): void;
}

/** Quotes text as a Python literal, which a JSON string also is. */
const pythonString = (text: string): string => JSON.stringify(text);

const HOST = '__import__("jaffle._host")._host';

/** One life of a kernel, with our Python package in it. */
export class KernelSession {
  private readonly bridge: Bridge;
  private readonly waiting = new Map<number, (result: Result) => void>();
  /** Told when an app, by its name, says that it has stopped working or works again. */
  readonly healthListeners = new Map<string, (fault: string | undefined) => void>();
  private nextId = 0;
  /** The sources whose requests have not been answered, in the order that the kernel takes them. */
  private readonly askers: string[] = [];

  constructor(
    readonly client: JupyterClient,
    socketFolder: string,
    private readonly host: SessionHost,
  ) {
    this.bridge = new Bridge(socketFolder, (message) => this.receive(message));
  }

  /** The source whose request the kernel is at work on, if any. */
  get busyWith(): string | undefined {
    return this.askers[0];
  }

  async open(): Promise<void> {
    await this.client.waitUntilReady();
    await this.bridge.listen();
    const folder = bundled('../python');
    const code = `__import__("sys").path.insert(0, ${pythonString(folder)})\n${HOST}.connect(${pythonString(this.bridge.path)})`;
    const reply = await this.client.execute({ code, silent: true });
    if (reply.status === 'ok') return;
    throw new Error(
      `it is not Python 3.9 or later with ipykernel (${reply.ename}: ${reply.evalue})`,
    );
  }

  /**
   * Sends a request on behalf of a source, which gets the output. If the kernel ends, the result is
   * a failure, and nothing is thrown.
   */
  async ask<Name extends keyof Requests>(
    source: string,
    name: Name,
    args: Requests[Name],
  ): Promise<Result> {
    const id = this.nextId++;
    const code = `${HOST}.serve(${pythonString(JSON.stringify([id, name, source, args]))})`;
    const result = new Promise<Result>((resolve) => {
      this.waiting.set(id, resolve);
      this.client.execute({ code, silent: true }).then(
        // An interrupt can land just outside the part that reports it.
        ({ status, ename }) => status === 'ok' || resolve({ failure: String(ename ?? status) }),
        ({ message }: Error) => resolve({ failure: message }),
      );
    });
    return this.whileBusy(source, result).finally(() => this.waiting.delete(id));
  }

  /** Notes that the kernel works for a source until `work` is done. */
  whileBusy<T>(source: string, work: Promise<T>): Promise<T> {
    this.askers.push(source);
    return work.finally(() => this.askers.splice(this.askers.indexOf(source), 1));
  }

  interrupt(): void {
    this.host.interrupt();
  }

  async close(): Promise<void> {
    await this.bridge.close();
    this.client.close();
    for (const resolve of this.waiting.values()) resolve({ failure: 'the kernel has ended' });
  }

  private receive(message: BridgeMessage): void {
    switch (message.type) {
      case 'output':
        return this.host.output(message);
      case 'health':
        return this.healthListeners.get(message.source)?.(message.fault ?? undefined);
      case 'result':
        return this.waiting.get(message.id)?.(message);
      case 'job':
        void this.host
          .runJob(message.name, message.source)
          .then((code) => this.bridge.answer(message.id, code));
    }
  }
}
