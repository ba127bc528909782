import { expose } from 'comlink';
import re2ScriptUrl from 're2-wasm/build/wasm/re2.js?url';
import re2BinaryUrl from 're2-wasm/build/wasm/re2.wasm?url';
import type { Endpoint } from '../shared/feed/client.ts';
import { Engines } from '../shared/rules/engines.ts';
import type { TraceSearch } from '../shared/traces/trace-search.ts';
import { exportText } from '../shared/view/export.ts';
import { LogView, type ViewListener } from '../shared/view/log-view.ts';

const engines = new Engines(async () => {
  const [script, binary] = await Promise.all([
    fetch(re2ScriptUrl).then((response) => response.text()),
    fetch(re2BinaryUrl).then((response) => response.arrayBuffer()),
  ]);
  return () => ({ script, binary: new Uint8Array(binary) });
});

/** A timer would wait 4 ms between slices of work, and far longer in a background tab. */
const { port1: sender, port2: receiver } = new MessageChannel();
function defer(task: () => void): void {
  receiver.onmessage = task;
  sender.postMessage(null);
}

let server: Endpoint;
let traceSearch: Promise<TraceSearch> | undefined;

/** Its code is fetched only when someone looks at a trace. */
const traces = (): Promise<TraceSearch> =>
  (traceSearch ??= import('../shared/traces/trace-search.ts').then(
    ({ TraceSearch }) => new TraceSearch(server, engines),
  ));

function open(endpoint: Endpoint, browser: string, listener: ViewListener): void {
  server = endpoint;
  api.view = new LogView(endpoint, browser, engines, listener, defer);
}

/** A blob crosses to the page without being copied. */
function download(pane: number): Blob {
  const selection = api.view?.panes[pane]?.selection;
  return new Blob(selection ? [...exportText(selection)] : [], { type: 'text/plain' });
}

/** Calls reach `view` in the order they were made, so they need not wait for `open` to answer. */
const api = {
  view: undefined as LogView | undefined,
  open,
  download,
  findTrace: async (...args: Parameters<TraceSearch['find']>) => (await traces()).find(...args),
  listTraces: async (...args: Parameters<TraceSearch['list']>) => (await traces()).list(...args),
  forgetTraces: async () => (await traces()).forget(),
};

export type WorkerApi = typeof api;

expose(api);
