import { expect } from 'playwright/test';
import type { Point, Tab } from './tab.ts';

/** What someone at the dashboard sees and does, in any engine. Elements are named by CSS selectors. */
export class Reader {
  constructor(readonly tab: Tab) {}

  /** The messages that are within both the log's box and the window, from top to bottom. */
  linesOnScreen(log = '[role=log]'): Promise<string[]> {
    return this.tab.evaluate((selector) => {
      const element = document.querySelector(selector);
      if (!element) return [];
      const { top, bottom } = element.getBoundingClientRect();
      return [...element.querySelectorAll('[data-source]:not([data-stream=event]) [data-message]')]
        .filter((message) => {
          const box = message.getBoundingClientRect();
          return box.bottom > top && box.top < Math.min(bottom, innerHeight);
        })
        .map((message) => message.textContent);
    }, log);
  }

  /** The lines on screen once a scroll has ended, which some engines spread over many frames. */
  async linesAtRest(log = '[role=log]'): Promise<string[]> {
    await this.tab.evaluate(async (selector) => {
      const element = document.querySelector(selector)!;
      for (let stillFrames = 0; stillFrames < 20;) {
        const { scrollTop } = element;
        await new Promise(requestAnimationFrame);
        stillFrames = element.scrollTop === scrollTop ? stillFrames + 1 : 0;
      }
    }, log);
    return this.linesOnScreen(log);
  }

  /** The text of everything that matches. */
  text(selector: string): Promise<string> {
    return this.tab.evaluate(
      (all) => [...document.querySelectorAll(all)].map((each) => each.textContent).join('\n'),
      selector,
    );
  }

  /** Waits until an element that has `text` can be clicked, and gives a point on it. */
  async find(selector: string, text = '', part: 'start' | 'middle' | 'end' = 'middle') {
    let point: Point | null = null;
    const look = async () => (point = await this.tab.evaluate(pointOn, { selector, text, part }));
    await expect.poll(look, `${selector} ${text} is on screen`).not.toBeNull();
    return point!;
  }

  async click(selector: string, text?: string) {
    await this.tab.click(await this.find(selector, text));
  }

  /** Types over whatever is in a field. */
  async fill(selector: string, text: string) {
    await this.click(selector);
    await this.tab.shortcut('a');
    await this.tab.type(text);
  }

  /** Reads the clipboard as a person would, by pasting it into a field, which is then removed. */
  async paste(): Promise<string> {
    await this.tab.evaluate(() => {
      const field = Object.assign(document.createElement('textarea'), { id: 'pasted' });
      Object.assign(field.style, { position: 'fixed', top: 0 });
      (document.querySelector('dialog') ?? document.body).append(field);
      field.focus();
    });
    await this.tab.shortcut('v');
    const value = () =>
      this.tab.evaluate(() => document.querySelector<HTMLTextAreaElement>('#pasted')!.value);
    await expect.poll(value, 'something is pasted').not.toBe('');
    const pasted = await value();
    await this.tab.evaluate(() => document.querySelector('#pasted')!.remove());
    return pasted;
  }
}

/** This runs in the page. It gives nothing while the element is absent, disabled or covered. */
function pointOn({ selector, text, part }: Record<string, string>): Point | null {
  const element = [...document.querySelectorAll(selector)].find((each) =>
    each.textContent.includes(text),
  );
  if (!element || element.matches(':disabled')) return null;
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const x = Math.round({ start: left + 1, end: right - 1 }[part] ?? (left + right) / 2);
  const y = Math.round((top + bottom) / 2);
  return element.contains(document.elementFromPoint(x, y)) ? { x, y } : null;
}
