import { workerData } from 'node:worker_threads';
import { expose } from 'comlink';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { Renderer, type PrintSettings, type Rendered, type RenderOptions } from './renderer.ts';

let renderer: Renderer | undefined;

const api = {
  async configure(
    settings: PrintSettings,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<void> {
    renderer = await Renderer.create(settings, switchedOff, observer, renderer);
  },

  render(events: Uint8Array, options: RenderOptions): Rendered {
    if (!renderer) throw new Error('The worker was asked to render before it was configured');
    return renderer.render(events, options);
  },
};

export type TerminalWorker = typeof api;

expose(api, workerData.port);
