import { expose } from 'comlink';
import re2Url from 're2-wasm/build/wasm/re2.wasm?url';
import type { Endpoint } from '../shared/feed/client.ts';
import { Engines } from '../shared/rules/engines.ts';
import { LogView, type ViewListener } from '../shared/view/log-view.ts';

const engines = new Engines(async () => new Uint8Array(await (await fetch(re2Url)).arrayBuffer()));

/** Calls reach `view` in the order they were made, so they need not wait for `open` to answer. */
const api: { view?: LogView; open: typeof open } = { open };

function open(endpoint: Endpoint, switchedOff: Set<string>, listener: ViewListener): void {
  api.view = new LogView(endpoint, engines, switchedOff, listener);
}

export type ViewWorker = Required<typeof api>;

expose(api);
