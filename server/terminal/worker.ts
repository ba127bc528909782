import { workerData } from 'node:worker_threads';
import { expose } from 'comlink';
import { Renderer, type Rendered } from './renderer.ts';

let renderer: Renderer | undefined;

const api = {
  async configure(...args: Parameters<typeof Renderer.create>): Promise<void> {
    renderer = await Renderer.create(...args);
  },

  render(events: Uint8Array, last?: number): Rendered {
    if (!renderer) throw new Error('The worker was asked to render before it was configured');
    return renderer.render(events, last);
  },
};

export type TerminalWorker = typeof api;

expose(api, workerData.port);
