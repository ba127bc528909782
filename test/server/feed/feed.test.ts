import { readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { Cursor } from '../../../server/feed/cursor.ts';
import { Feed } from '../../../server/feed/feed.ts';
import { joinFrames } from '../../../server/feed/frame.ts';
import { EventDecoder } from '../../../shared/feed/events.ts';
import { test } from '../../support/fixtures.ts';

function open(directory: string, maxBytes = 2 ** 30) {
  const warnings: string[] = [];
  const feed = new Feed({ directory, maxBytes, warn: (message) => warnings.push(message) });
  const say = (source: string, text: string) => feed.append({ source, stream: 'stdout' }, text);
  return { feed, say, warnings };
}

/** Each line as "seq text", and each gap as "seq gap count". */
function linesOf(bytes: Buffer) {
  return [...new EventDecoder().decode(bytes)].flatMap(({ type, data }) => {
    if (type === 'gap') return `${data.seq} gap ${data.count}`;
    return type === 'chunk'
      ? data.text.split('\n').map((text, index) => `${data.seq + index} ${text}`)
      : [];
  });
}

async function readAll(feed: Feed, after: number) {
  feed.close();
  const cursor = new Cursor(feed, after);
  const batches: Buffer[] = [];
  for (let batch; (batch = await cursor.next());) batches.push(...batch);
  return linesOf(Buffer.concat(batches));
}

const segments = (directory: string) =>
  readdirSync(directory)
    .filter((name) => name.endsWith('.log'))
    .map((name) => join(directory, name));

test('a reader resumes after any line, and numbers go on across restarts', async ({ sandbox }) => {
  const first = open(sandbox.directory);
  first.say('a', 'one\n\n data: id: 3');
  first.say('b/c', 'four');
  first.feed.close();
  const { feed, say } = open(sandbox.directory);
  say('a', 'five\nsix');

  const all = ['1 one', '2 ', '3  data: id: 3', '4 four', '5 five', '6 six'];
  for (let after = 0; after <= 6; after++)
    expect(await readAll(feed, after)).toEqual(all.slice(after));
  expect(linesOf(joinFrames(feed.before(6, 3, Infinity)))).toEqual(all.slice(2, 5));
  expect(feed.position).toEqual({ id: first.feed.position.id, runStart: 4, lastSeq: 6 });
});

test('a reader that has fallen behind memory is served from history', async ({ sandbox }) => {
  const { feed, say } = open(sandbox.directory);
  const padding = 'x'.repeat(20_000);
  for (let number = 1; number <= 1000; number++) say(`source-${number % 3}`, `${number}${padding}`);
  const lines = (await readAll(feed, 0)).map((line) => line.replace(padding, ''));
  expect(lines).toEqual(Array.from({ length: 1000 }, (_, index) => `${index + 1} ${index + 1}`));
});

test('history keeps to its size and spares a quiet source, and what went is a counted gap', async ({
  sandbox,
}) => {
  const first = open(sandbox.directory, 100_000);
  first.say('quiet', 'once');
  for (let number = 0; number < 999; number++) first.say('chatty', 'x'.repeat(1000));
  first.feed.close();
  const size = segments(sandbox.directory).reduce((total, path) => total + statSync(path).size, 0);
  expect(size).toBeLessThanOrEqual(100_000);
  expect(size).toBeGreaterThan(90_000);

  const [quiet, gap, ...rest] = await readAll(open(sandbox.directory).feed, 0);
  expect([quiet, gap]).toEqual(['1 once', `2 gap ${999 - rest.length}`]);
});

test('a torn last record is dropped, and a damaged one loses only itself', async ({ sandbox }) => {
  const first = open(sandbox.directory);
  for (const word of ['one', 'two', 'three', 'four']) first.say('a', word);
  first.feed.close();
  const [path] = segments(sandbox.directory);
  writeFileSync(path, readFileSync(path, 'utf8').replace('two\n\n', 'tw???'));
  truncateSync(path, statSync(path).size - 3);

  const { feed, say, warnings } = open(sandbox.directory);
  say('a', 'next');
  expect(await readAll(feed, 0)).toEqual(['1 one', '2 gap 1', '3 three', '4 gap 1', '5 next']);
  expect(warnings).toEqual([expect.stringContaining('torn'), expect.stringContaining('damaged')]);
});

test('history in a newer format is refused and left as it is', ({ sandbox }) => {
  sandbox.write({ 'format.json': '{"version":99}', '0000000000000001-a.log': 'new' });
  expect(() => open(sandbox.directory)).toThrow('has format 99');
  expect(sandbox.read('0000000000000001-a.log')).toBe('new');
});

test('a steady trickle is gathered into batches, but a first line and a flood never wait', async ({
  sandbox,
}) => {
  const { feed, say } = open(sandbox.directory);
  const cursor = new Cursor(feed, 0);
  // The clock stands still, so that a slow machine cannot turn the trickle into single lines.
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => clock.mockRestore());
  const gathersAfter = (text: string) => {
    say('a', text);
    cursor.read();
    return cursor.isGathering;
  };
  expect(gathersAfter('first')).toBe(false);
  expect(Array.from({ length: 20 }, () => gathersAfter('more')).at(-1)).toBe(true);

  say('a', 'one');
  const batch = cursor.next();
  say('a', 'two');
  expect(linesOf(Buffer.concat((await batch) ?? []))).toEqual(['22 one', '23 two']);
  expect(gathersAfter('x'.repeat(40_000))).toBe(false);
});
