import { writeFileSync } from 'node:fs';
import { test as base } from 'playwright/test';
import { Sandbox } from '../../test/support/sandbox.ts';
import { ENGINES } from './engines.ts';
import { startProxy } from './proxy.ts';
import { Reader } from './reader.ts';
import type { Defer } from './tab.ts';

interface Fixtures {
  /** A key of `ENGINES`. */
  engine: string;
  defer: Defer;
  sandbox: Sandbox;
  reader: Reader;
}

export const test = base.extend<Fixtures>({
  engine: ['Chromium', { option: true }],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async defer({}, use) {
    const cleanUps: (() => unknown)[] = [];
    await use((cleanUp) => cleanUps.unshift(cleanUp));
    for (const cleanUp of cleanUps) await cleanUp();
  },
  async sandbox({ defer }, use) {
    const sandbox = new Sandbox();
    defer(() => sandbox.dispose());
    await use(sandbox);
  },
  async reader({ engine, defer }, use, info) {
    const tab = await ENGINES[engine](await startProxy(defer), defer);
    await use(new Reader(tab));
    writeFileSync(info.outputPath('last-screen.png'), await tab.screenshot());
  },
});
