import fc from 'fast-check';
import { expect } from 'vitest';
import { LineSplitter } from '../../../server/feed/capture/line-splitter.ts';
import { SecretScreen } from '../../../server/feed/secrets/secret-screen.ts';
import { harmlessLines } from '../../../server/terminal/remote.ts';
import { dropLinks, MAX_TARGET_LENGTH } from '../../../shared/log/link.ts';
import { StyledText, visibleText } from '../../../shared/log/styled-text.ts';
import { seeded, test } from '../../support/fixtures.ts';

const open = (target: string): string => `\x1b]8;;${target}\x1b\\`;
const link = (target: string, text: string): string => open(target) + text + open('');
const DOCS = 'https://example.com/m?a=1;31m';
const LONGEST = 'http://x/'.padEnd(MAX_TARGET_LENGTH, 'a');

function split(...parts: string[]): string {
  const splitter = new LineSplitter();
  const runs = parts.flatMap((part) => splitter.write(Buffer.from(part)));
  return [...runs, ...splitter.end()].join('\n');
}

test.for([
  ['a bell and an id', `\x1b]8;id=1;${DOCS}\x07a\x1b]8;;\x07b`, `${link(DOCS, 'a')}b`],
  ['a reset', link(DOCS, '\x1b[1ma\x1b[0mb'), link(DOCS, '\x1b[1ma\x1b[0mb')],
  ['no end', `${open(DOCS)}a\nb`, `${link(DOCS, 'a')}\nb`],
  ['text written over it', `${link(DOCS, 'abc')}\rX`, `X${link(DOCS, 'bc')}`],
  ['wide characters', link('HTTP://x/é b', 'a'), link('http://x/%C3%A9%20b', 'a')],
  ['another scheme', `${open(DOCS)}a${link('javascript:go()', 'b')}`, `${link(DOCS, 'a')}b`],
  ['a control character', link('http://x/\u009b2J', 'a'), 'a'],
  ['the longest target', link(LONGEST, 'a'), link(LONGEST, 'a')],
  ['a longer target', link(`${LONGEST}a`, 'a'), 'a'],
])('a link with %s', ([, written, stored]) => {
  expect(split(written)).toBe(stored);
});

test('links change no text and no colour, wherever the bytes are split', () => {
  const codes = [open(DOCS), open('http://b'), open('')];
  const others = ['ab', 'é', '\n', '\r', '\b', '\x1b[31m', '\x1b[0m', '\x1b[K', '\x1b[A'];
  const pieces = fc.array(fc.constantFrom(...codes, ...others), { maxLength: 20, size: 'max' });
  const property = fc.property(pieces, (parts) => {
    const stored = split(parts.join(''));
    const unlinked = split(parts.filter((part) => !codes.includes(part)).join(''));
    expect(visibleText(stored)).toBe(visibleText(unlinked));
    expect(StyledText.parse(dropLinks(stored))).toEqual(StyledText.parse(unlinked));
    expect(split(...parts.join(''))).toBe(stored);
    expect(harmlessLines(stored)).toBe(stored);
  });
  fc.assert(property, seeded(500));
});

test('a link that is cut into many pieces does not swell its line', () => {
  const stored = split(link(LONGEST, 'a'.repeat(20_000)) + '\b\b\bX'.repeat(9000));
  expect(stored.length).toBeLessThan(300_000);
  expect(visibleText(stored)).toHaveLength(20_000);
});

test("another server's links are closed, and lead only to the web", () => {
  expect(harmlessLines(`${open(DOCS)}a\x07\nb`)).toBe(`${link(DOCS, 'a')}\nb`);
  for (const target of ['file:///etc', 'http://x/\x1b[2J', `${LONGEST}a`])
    expect(harmlessLines(`${open(target)}a`)).not.toContain('\x1b');
});

test('screening drops a link whose target looks secret', () => {
  const screen = new SecretScreen();
  screen.add(['open sesame']);
  for (const target of ['https://me:hunter22@x/', 'http://x/?q=open+sesame']) {
    const line = `${link(target, 'a')} ${link(DOCS, 'b')}`;
    expect(screen.text(line)).toBe(`a ${link(DOCS, 'b')}`);
    expect(screen.unfinished(line)).toBe(`a ${link(DOCS, 'b')}`);
  }
});

test('links pass through redaction, history and rules to a colour terminal', async ({
  sandbox,
}) => {
  const lines = [
    `see ${link(DOCS, 'docs')} now`,
    `${link('http://x/?k=abc1', 'one')} ${link('http://x/%61bc2', 'two')} ${link(DOCS, 'three')}`,
    link('http://x/YWJjMw', 'key abc3'),
  ];
  sandbox.write({ 'in.txt': lines.join('\n') }).config(String.raw`
    process "a" { command = "cat in.txt" }
    logger {
      redact_regex  = ["abc\\d"]
      replace_regex = [{ from = "see (\\w+) now", to = "read \\1!" }]
    }`);
  const server = await sandbox.start();
  await server.reaches('a', 'succeeded');
  const env = { FORCE_COLOR: '1' };
  const { stdout } = await sandbox.run(['logs'], { env });
  const { links } = await (await server.request('/api/share')).json();
  expect((await sandbox.run(['logs', '--url', links[0]], { env })).stdout).toBe(stdout);
  expect(stdout).toContain(` read ${link(DOCS, 'docs')}!\n`);
  expect(stdout).toContain(` one two ${link(DOCS, 'three')}\n`);
  expect(stdout).toContain(' key [redacted]\n');
  expect(await sandbox.output()).toEqual(['read docs!', 'one two three', 'key [redacted]']);
  expect((await sandbox.run(['logs'])).stdout).not.toContain('\x1b');
});
