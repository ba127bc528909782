import { test as base, expect, type Page } from 'playwright/test';
import { Sandbox } from '../test/support/sandbox.ts';

export const test = base.extend<{ sandbox: Sandbox }>({
  async sandbox({ page }, use) {
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => {
      if (message.text().includes('Content Security Policy')) faults.push(message.text());
    });
    const sandbox = new Sandbox();
    await use(sandbox);
    await sandbox.dispose();
    expect(faults).toEqual([]);
  },
});

/** The messages on the page that processes wrote. */
export function messages(page: Page, source?: string) {
  const from = source ? `[data-source="${source}"]` : '[data-source]';
  return page.getByRole('log').locator(`${from}:not([data-stream="event"]) [data-message]`);
}

export function panel(page: Page, name: string) {
  return page.getByRole('complementary', { name });
}

/** Submits the editor, and waits until it has tried the draft once more and stored it. */
export async function addFilter(page: Page) {
  const button = page.getByRole('button', { name: 'Add filter' });
  await button.click();
  await expect(button).toHaveCount(0);
}

/** Adds a personal filter that hides a pattern, through the editor. */
export async function hide(page: Page, pattern: string) {
  await page.getByRole('log').press('n');
  await page.getByLabel('Pattern to hide', { exact: true }).fill(pattern);
  await addFilter(page);
  await expect(page.getByRole('switch', { name: pattern, exact: true })).toBeVisible();
}

/** Selects the text from one string to another on the page, as a drag would. */
export function select(page: Page, from: string, to = from) {
  return page.getByRole('log').evaluate(
    (log, [first, last]) => {
      const walker = document.createTreeWalker(log, NodeFilter.SHOW_TEXT);
      const nodes: Text[] = [];
      while (walker.nextNode()) nodes.push(walker.currentNode as Text);
      const [start, end] = [first, last].map((text) =>
        nodes.find(({ data }) => data.includes(text))!,
      );
      getSelection()!.setBaseAndExtent(
        start,
        start.data.indexOf(first),
        end,
        end.data.indexOf(last) + last.length,
      );
    },
    [from, to],
  );
}

/** The text and position of the first row that is on screen. */
export function topRow(page: Page) {
  return page.getByRole('log').evaluate((log) => {
    const { top } = log.getBoundingClientRect();
    const row = [...log.querySelectorAll('[data-seq]')].find(
      (each) => each.getBoundingClientRect().bottom > top,
    );
    return {
      text: row?.querySelector('[data-message]')?.textContent,
      y: row?.getBoundingClientRect().top,
    };
  });
}

/** What one of the sixteen colour codes looks like on the page. */
export function ansiColor(page: Page, code: number) {
  return page.evaluate((index) => {
    const probe = document.body.appendChild(document.createElement('span'));
    probe.style.color = `var(--ansi-${index})`;
    const { color } = getComputedStyle(probe);
    probe.remove();
    return color;
  }, code - 30);
}
