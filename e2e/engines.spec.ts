// These journeys run in each engine, so they use `Reader` and not Playwright's locators.
import { appendFileSync } from 'node:fs';
import { expect } from 'playwright/test';
import { ENGINES } from './browsers/engines.ts';
import { test } from './browsers/fixtures.ts';
import { LAN_HOST } from './browsers/proxy.ts';

const LOG = '[role=log]';
const MESSAGE = `${LOG} [data-message]`;
const SEARCH = '#search';
const labelled = (label: string) => `[aria-label="${label}"]`;

const orders = (from: number, to: number) =>
  Array.from({ length: to - from + 1 }, (_, index) => `order ${from + index}\n`).join('');
const numberIn = (line = '') => Number(/\d+/.exec(line)?.[0]);

for (const engine of Object.keys(ENGINES)) {
  test.describe(engine, () => {
    test.use({ engine });
    // Each test starts a browser of its own, which is slow on a busy machine.
    test.slow();

    for (const role of ['the owner', 'a teammate on plain http']) {
      test(`${role} follows, scrolls up, searches, filters and copies`, async ({
        reader,
        sandbox,
      }) => {
        const { tab } = reader;
        const lines = () => reader.linesOnScreen();
        const lastLine = async () => (await lines()).at(-1);
        const print = (text: string) => appendFileSync(sandbox.path('log'), text);
        const server = await sandbox
          .write({ log: orders(1, 5000) })
          .config(
            `process "shop" { command = "tail -n +1 -f log" }
             dashboard { allowed_hosts = ["${LAN_HOST}"] }`,
          )
          .start(['--quiet']);
        const { links } = await (await server.request('/api/share')).json();
        const isOwner = role === 'the owner';
        const link = new URL(isOwner ? server.link : links[0].replace('127.0.0.1', LAN_HOST));

        await test.step('follow', async () => {
          await tab.goto(link.href);
          expect(await tab.evaluate(() => isSecureContext)).toBe(isOwner);
          await expect.poll(lastLine).toBe('order 5000');
          print(orders(5001, 5100));
          await expect.poll(lastLine).toBe('order 5100');
          await expect.poll(() => reader.text('main')).toContain('5,101 lines');
        });

        await test.step('scroll up', async () => {
          await tab.wheel(await reader.find(LOG), -600);
          await reader.find('button', 'Follow');
          const held = await reader.linesAtRest();
          expect(numberIn(held.at(-1))).toBeLessThan(5100);
          expect(numberIn(held.at(-1))).toBeGreaterThan(5000);
          print(orders(5101, 5200));
          await reader.find('button', '100 new');
          expect(await lines()).toEqual(held);
          await reader.click('button', '100 new');
          await expect.poll(lastLine).toBe('order 5200');
        });

        await test.step('search', async () => {
          await reader.fill(SEARCH, '777');
          await expect
            .poll(lines)
            .toEqual(['order 777', 'order 1777', 'order 2777', 'order 3777', 'order 4777']);
        });

        await test.step('filter', async () => {
          await reader.click('header button', 'Filters');
          await reader.click('button', 'New filter');
          await reader.fill(labelled('Pattern to hide'), '[23]777');
          await reader.click('button', 'Add filter');
          await expect.poll(lines).toEqual(['order 777', 'order 1777', 'order 4777']);
        });

        await test.step('copy', async () => {
          await reader.click(MESSAGE, 'order 1777');
          await reader.click(labelled('Copy the raw line'));
          await reader.find('[role=status] p', 'Copied the line.');
          expect(await reader.paste()).toBe('order 1777');

          await reader.click(labelled('Copy a link to this line'));
          await reader.find('[role=status] p', 'Copied the link.');
          const token = isOwner ? '' : link.hash;
          expect(await reader.paste()).toBe(`${link.origin}/?q=777&line=1778${token}`);

          await tab.drag(
            await reader.find(MESSAGE, 'order 777', 'start'),
            await reader.find(MESSAGE, 'order 1777', 'end'),
          );
          await tab.shortcut('c');
          expect(await reader.paste()).toBe('order 777\norder 1777');
        });
      });
    }

    test('two panes, a panel and a terminal each scroll within the window; dialogs copy', async ({
      reader,
      sandbox,
    }) => {
      const { tab } = reader;
      const rules = Array.from({ length: 80 }, (_, index) => `"^unused ${index}"`);
      const server = await sandbox
        .write({ log: orders(1, 500) })
        .config(
          `process "shop" { command = "cat log; sleep 600" }
           process "till" {
             command = "cat log; sleep 600"
             tty     = true
           }
           logger { suppress_regex = [${rules.join(', ')}] }`,
        )
        .start(['--quiet']);
      await server.reaches('till', 'ready');
      await tab.goto(server.link.replace('#', '?pin=shop,till#'));
      const run = async (command: string) => {
        await reader.click(labelled('Commands (Ctrl-K)'));
        await reader.fill(labelled('Command'), command);
        await reader.click('[role=option]', command);
      };
      await reader.find('header button', 'Share');
      await reader.click('header button', 'Filters');
      await run('Open the terminal of till');
      await reader.find('.xterm-screen');

      for (const log of [labelled('Log of shop'), labelled('Log of till')]) {
        const lastNumber = async () => numberIn((await reader.linesOnScreen(log)).at(-1));
        await expect.poll(lastNumber).toBe(500);
        await tab.wheel(await reader.find(log), -600);
        await expect.poll(lastNumber).toBeLessThan(500);
        expect(numberIn((await reader.linesAtRest(log)).at(-1))).toBeGreaterThan(400);
      }
      await tab.wheel(await reader.find('aside'), 300);
      await expect
        .poll(() => tab.evaluate(() => document.querySelector('aside > :last-child')!.scrollTop))
        .toBeGreaterThan(0);
      const overflowing = await tab.evaluate(() =>
        [...document.querySelectorAll('main, main > *, [role=log], aside > *, .xterm-screen')]
          .filter((each) => each.getBoundingClientRect().bottom > innerHeight + 1)
          .map((each) => each.className),
      );
      expect(overflowing).toEqual([]);

      await run('Copy a link');
      await reader.find('[role=status] p', 'Copied the link.');
      expect(await reader.paste()).toBe(`${server.url}/?pin=shop%2Ctill`);

      await reader.click('header button', 'Share');
      await reader.click('dialog button', 'Copy');
      await reader.find('dialog [role=status]', 'Copied.');
      const { links } = await (await server.request('/api/share')).json();
      expect(await reader.paste()).toBe(links[0]);
    });
  });
}
