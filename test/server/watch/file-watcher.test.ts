import { closeSync, openSync, readFileSync, utimesSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { watchFiles } from '../../../server/watch/file-watcher.ts';
import { test } from '../../support/fixtures.ts';

/** What a reader finds in the file at each change that is reported. */
async function contentsSeen(path: string) {
  const seen: string[] = [];
  onTestFinished(
    watchFiles({
      paths: [path],
      since: 0,
      onChange: () => seen.push(readFileSync(path, 'utf8')),
      onTrouble: (message) => seen.push(message),
    }),
  );
  await expect.poll(() => seen).toHaveLength(1);
  return seen;
}

test('a slow save in place is not reported while the file is empty', async ({ sandbox }) => {
  const path = sandbox.write({ file: 'old' }).path('file');
  const seen = await contentsSeen(path);
  const file = openSync(path, 'w');
  await sleep(100);
  writeSync(file, 'new');
  closeSync(file);
  await expect.poll(() => seen.at(-1)).toBe('new');
  expect(seen).not.toContain('');
});

test('a file that stays empty is reported, and so is touching it', async ({ sandbox }) => {
  const path = sandbox.write({ file: 'old' }).path('file');
  const seen = await contentsSeen(path);
  sandbox.write({ file: '' });
  await expect.poll(() => seen).toEqual(['old', '']);
  utimesSync(path, new Date(), new Date());
  await expect.poll(() => seen).toEqual(['old', '', '']);
});
