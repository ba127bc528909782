import type { BrowserType, LaunchOptions } from 'playwright/test';
import { WINDOW, type Defer, type Tab } from './tab.ts';

/** Opens a tab in a browser that Playwright can drive. */
export async function openWithPlaywright(
  type: BrowserType,
  options: LaunchOptions,
  proxy: string,
  defer: Defer,
): Promise<Tab> {
  // The empty values keep out the Chromium options that the config gives to every launch.
  const browser = await type.launch({
    executablePath: undefined,
    args: [],
    ...options,
    proxy: { server: `http://${proxy}` },
  });
  defer(() => browser.close());
  const page = await browser.newPage({ viewport: WINDOW });
  const { mouse, keyboard } = page;
  return {
    goto: async (url) => void (await page.goto(url)),
    evaluate: (script, argument) => page.evaluate(`(${script})(${JSON.stringify(argument)})`),
    click: ({ x, y }) => mouse.click(x, y),
    async drag(from, to) {
      await mouse.move(from.x, from.y);
      await mouse.down();
      await mouse.move(to.x, to.y, { steps: 2 });
      await mouse.up();
    },
    async wheel({ x, y }, deltaY) {
      await mouse.move(x, y);
      await mouse.wheel(0, deltaY);
    },
    type: (text) => keyboard.type(text),
    shortcut: (letter) => keyboard.press(`ControlOrMeta+${letter}`),
    screenshot: () => page.screenshot(),
  };
}
