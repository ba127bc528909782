import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

/** The browser for tests: the one in CHROMIUM_PATH, else on PATH, else Playwright's own. */
export async function findChromium() {
  const { CHROMIUM_PATH: chosen, PATH = '' } = process.env;
  if (chosen && !existsSync(chosen))
    throw new Error(`CHROMIUM_PATH is ${chosen}, which is not there.`);
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  const { chromium } = await import('playwright');
  return chosen || [...onPath, chromium.executablePath()].find((path) => existsSync(path));
}

export async function launchOptions() {
  return {
    executablePath: await findChromium(),
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
  };
}
