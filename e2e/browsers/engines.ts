import { chromium, webkit } from 'playwright/test';
import { findFirefox, findWebKit } from '../../.ci/browsers.js';
import { launchOptions } from '../../.ci/chromium.js';
import { openFirefox } from './firefox-tab.ts';
import { openWithPlaywright } from './playwright-tab.ts';
import type { Defer, Tab } from './tab.ts';
import { openWebKitGtk } from './webkitgtk-tab.ts';

function missing(name: string): never {
  throw new Error(`${name} is not installed. Run "node .ci/install.js --tests".`);
}

/** How to open a tab in each engine, with all its requests going through `proxy`. */
export const ENGINES: Record<string, (proxy: string, defer: Defer) => Promise<Tab>> = {
  async Chromium(proxy, defer) {
    return openWithPlaywright(chromium, await launchOptions(), proxy, defer);
  },
  async Firefox(proxy, defer) {
    return openFirefox(findFirefox() ?? missing('Firefox'), proxy, defer);
  },
  async WebKit(proxy, defer) {
    const found = (await findWebKit()) ?? missing('WebKit');
    return found.kind === 'gtk'
      ? openWebKitGtk(found, proxy, defer)
      : openWithPlaywright(webkit, {}, proxy, defer);
  },
};
