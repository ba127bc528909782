// Finds the browsers that the tests run beside Chromium: Firefox, and Safari's engine, WebKit.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const MACOS_FIREFOX = '/Applications/Firefox.app/Contents/MacOS/firefox';

/** The places where programs with these names would be on PATH. */
export function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name)));
}

/** The path that an environment variable gives, if it is set. */
export function chosenBy(variable) {
  const path = process.env[variable];
  if (path && !existsSync(path)) throw new Error(`${variable} is ${path}, which is not there.`);
  return path || undefined;
}

/** An ordinary Firefox: the one in FIREFOX_PATH, else on PATH, else among a Mac's applications. */
export function findFirefox() {
  const usual = [...onPath('firefox-esr', 'firefox'), MACOS_FIREFOX];
  return chosenBy('FIREFOX_PATH') ?? usual.find(existsSync);
}

/** WebKitGTK's driver and an X server for it to draw on, else Playwright's own WebKit. */
export async function findWebKit() {
  const [driver, xvfb] = ['WebKitWebDriver', 'Xvfb'].map((name) => onPath(name).find(existsSync));
  if (driver && xvfb) return { kind: 'gtk', driver, xvfb };
  const { webkit } = await import('playwright');
  return existsSync(webkit.executablePath()) ? { kind: 'playwright' } : undefined;
}
