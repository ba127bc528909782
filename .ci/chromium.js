import { existsSync } from 'node:fs';
import { chosenBy, onPath } from './browsers.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser for tests: the one in CHROMIUM_PATH, else on PATH, else Playwright's own. */
export async function findChromium() {
  const { chromium } = await import('playwright');
  return (
    chosenBy('CHROMIUM_PATH') ??
    [...onPath(...NAMES), chromium.executablePath()].find((path) => existsSync(path))
  );
}

const DISABLED_FEATURES = [
  // Chromium draws its own toolbar as web pages. In each new window they cost as much as our page does.
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxPopup',
  'WebUIReloadButton',
  // Our list replaces Playwright's. These would use the network, or change how a page loads.
  'AimEnabled',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
];

export async function launchOptions() {
  return {
    executablePath: await findChromium(),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-quic',
      `--disable-features=${DISABLED_FEATURES.join()}`,
    ],
  };
}
