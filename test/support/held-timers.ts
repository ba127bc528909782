// A test of what happens within a timeout would race it, and lose on a slow machine. With these, the
// timers of one length do not run out, whatever the machine does.
import type { Page } from 'playwright/test';
import { TOAST_MS } from '../../web/state/notices.svelte.ts';

const HOUR_MS = 3_600_000;

/** Holds the command's timers of this length. The one at `except`, counted from 1, runs as usual. */
export function holdingTimers(length: number, except = 0) {
  const script = `
    import { syncBuiltinESMExports } from 'node:module';
    import promises from 'node:timers/promises';
    let seen = 0;
    const held = (ms) => (ms === ${length} && ++seen !== ${except} ? ${HOUR_MS} : ms);
    const [plain, promised] = [setTimeout, promises.setTimeout];
    globalThis.setTimeout = (callback, ms, ...rest) => plain(callback, held(ms), ...rest);
    promises.setTimeout = (ms, ...rest) => promised(held(ms), ...rest);
    syncBuiltinESMExports();`;
  const encoded = Buffer.from(script).toString('base64');
  return { env: { NODE_OPTIONS: `--import=data:text/javascript;base64,${encoded}` } };
}

/** Keeps each of the page's toasts until the next one replaces it. Call it before the page loads. */
export function holdToasts(page: Page) {
  return page.addInitScript(
    ([toastMs, hourMs]) => {
      const plain = setTimeout;
      window.setTimeout = (callback, ms, ...rest) =>
        plain(callback, ms === toastMs ? hourMs : ms, ...rest);
    },
    [TOAST_MS, HOUR_MS],
  );
}
