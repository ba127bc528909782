import { appendFileSync, renameSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { decodingWithNote, Transcoder } from '../../../server/feed/capture/transcoder.ts';
import { loadError, seeded, test } from '../../support/fixtures.ts';

const little = (text: string): Buffer => Buffer.from(text, 'utf16le');
const big = (text: string): Buffer => little(text).swap16();
const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');

const FORMS: Record<string, (text: string) => Buffer> = {
  plain: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  little,
  big,
  markedLittle: (text) => little(`\ufeff${text}`),
  markedBig: (text) => big(`\ufeff${text}`),
};

const LINES = ['ERROR café 上 🚀', '{"level":"warn","msg":"später"}'];
const TEXT = `${LINES.join('\r\n')}\r\n`;
const WESTERN = bytesOf('caf\xe9 \x805\nna\xefve\n');

/** Decodes the bytes in reads of one size. */
function decode(bytes: Buffer, size: number, encoding?: string) {
  const notes: string[] = [];
  const transcoder = new Transcoder(decodingWithNote(encoding, 'flag', (text) => notes.push(text)));
  const parts: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += size)
    parts.push(transcoder.write(bytes.subarray(at, at + size)));
  return { text: Buffer.concat([...parts, transcoder.end()]).toString(), notes };
}

test('each form of Unicode gives the same text, in reads of any size', () => {
  const start = fc.constantFrom('a\n', 'ok ', '\n\r\nok', '\x1b[1m', 'Привет\n', '日本語のログ\n');
  const rest = fc.array(fc.constantFrom('word ', '\n', '\r\n', 'é', '上', '🚀', '\ufffd'));
  const property = fc.property(
    start,
    rest,
    fc.integer({ min: 1, max: 9 }),
    (first, others, size) => {
      const text = `${first}line ${others.join('')}`;
      for (const form of Object.values(FORMS))
        expect(decode(form(text), size)).toEqual({ text, notes: [] });
    },
  );
  fc.assert(property, seeded(400));
});

test('a stray byte anywhere changes nothing else', () => {
  for (const text of ['ab\ncd\n', 'abc\ndef\n', '\nlistening\non 80\n'])
    for (let at = 0; at <= text.length; at++)
      for (const stray of '\x00\x01\xe9\xfe\xff') {
        const bytes = bytesOf(text.slice(0, at) + stray + text.slice(at));
        const result = decode(bytes, 1);
        expect(result.text).toBe(bytes.toString());
        expect(result.notes).toHaveLength(stray > '\x7f' ? 1 : 0);
      }
});

test('binary junk gets one note, and the text after it is read', () => {
  const junk = fc.uint8Array({ minLength: 200, maxLength: 2000 });
  const property = fc.property(junk, fc.integer({ min: 1, max: 99 }), (bytes, size) => {
    const { text, notes } = decode(Buffer.concat([bytes, Buffer.from('\ncafé\n')]), size);
    expect(text.slice(-6)).toBe('\ncafé\n');
    expect(notes).toHaveLength(1);
  });
  fc.assert(property, seeded(200));
});

test.for([
  ['windows-1252', '\x80\x93\xe9', '€“é'],
  ['shift_jis', '\x93\xfa\x96\x7b', '日本'],
  ['gb18030', 'a\x94\x39\xfc\x36\xd6\xd0', 'a😀中'],
  ['utf-8', 'a\xff', 'a\ufffd'],
  ['windows-1252', '\xef\xbb\xbf\xc3\xa9', 'é'],
])('text that is declared as %s is read with no note', ([encoding, bytes, text]) => {
  for (const size of [1, 2, 99])
    expect(decode(bytesOf(bytes), size, encoding)).toEqual({ text, notes: [] });
});

test('UTF-32 is named', () => {
  expect(decode(bytesOf('\xff\xfe\0\0a\0\0\0'), 1).notes).toEqual([
    expect.stringContaining('UTF-32'),
  ]);
});

test('processes give the same lines in each form, and one note for another encoding', async ({
  sandbox,
}) => {
  const names = Object.keys(FORMS);
  for (const name of names) sandbox.write({ [name]: FORMS[name](TEXT) });
  sandbox.write({ western: WESTERN }).config(`
    ${names.map((name) => `process "${name}" { command = "cat ${name}" }`).join('\n')}
    process "unnamed" { command = "cat western; cat western >&2" }
    process "named" {
      command  = "cat western"
      encoding = "latin1"
    }`);
  await sandbox.runToEnd();
  const lines = await sandbox.lines();
  const output = (name: string): string[] =>
    lines
      .filter(({ source, stream }) => source === name && stream === 'stdout')
      .map(({ text }) => text);
  for (const name of names) expect(output(name)).toEqual(LINES);
  expect(output('named')).toEqual(['café €5', 'naïve']);
  expect(lines.filter(({ text }) => text.includes('not UTF-8'))).toMatchObject([
    { source: 'unnamed', stream: 'event', text: expect.stringContaining('encoding = "') },
  ]);
});

test('a first line that waits for its encoding is still shown and stored', async ({ sandbox }) => {
  sandbox.write({ prompt: little('\ufeffnamé? '), bare: big('agé? '), line: bytesOf('caf\xe9\n') })
    .config(`
    process "a" { command = "cat prompt; sleep 600" }
    process "b" { command = "cat bare; sleep 600" }
    process "c" { command = "cat line; sleep 600" }`);
  const server = await sandbox.start();
  await server.printed('namé? ');
  await server.printed('agé? ');
  await server.printed('not UTF-8');
  expect(await sandbox.output('c')).toEqual(['caf\ufffd']);
});

test('a tail follows UTF-16 from its end, through rotation, truncation and a reload', async ({
  sandbox,
}) => {
  const whole = little('\ufeffold\nné 1\n');
  // The file ends in the middle of the "n" when the tail starts.
  sandbox.write({ 'a.log': whole.subarray(0, 11) }).config('tail "a" {\npath = "a.log"\n}');
  const server = await sandbox.start();
  await server.reaches('a', 'ready');
  await server.printsAfter(() => appendFileSync(sandbox.path('a.log'), whole.subarray(11)), 'né 1');
  renameSync(sandbox.path('a.log'), sandbox.path('a.old'));
  await server.printsAfter(() => sandbox.write({ 'a.log': big('né 2\n') }), 'né 2');
  await server.printsAfter(() => sandbox.write({ 'a.log': '\ufeffné 3\n' }), 'né 3');
  await server.printsAfter(() => sandbox.write({ 'a.log': bytesOf('n\xe9 4!\n') }), 'not UTF-8');

  const before = (await server.source('a')).since;
  sandbox.edit('jaffle.hcl', '}', 'encoding = "latin1"\n}');
  await server.reaches('a', 'ready', ({ since }) => since > before);
  await server.printsAfter(
    () => appendFileSync(sandbox.path('a.log'), bytesOf('n\xe9 5\n')),
    'né 5',
  );
  expect(await sandbox.output()).toEqual(['né 1', 'né 2', 'né 3', 'n\ufffd 4!', 'né 5']);
});

test('filter detects an encoding, or takes it from a flag or a source', async ({ sandbox }) => {
  sandbox.config('tail "a" {\npath = "a.log"\nencoding = "latin1"\n}');
  const filter = (input: Buffer, ...args: string[]) => sandbox.run(['filter', ...args], { input });
  expect(await filter(big(TEXT))).toMatchObject({ stdout: `${LINES.join('\n')}\n`, stderr: '' });
  const read = { stdout: 'café €5\nnaïve\n', stderr: '' };
  expect(await filter(WESTERN, '--encoding', 'cp1252')).toMatchObject(read);
  expect(await filter(WESTERN, '--source', 'a')).toMatchObject(read);
  expect((await filter(WESTERN)).stderr).toMatch(/^.*not UTF-8.*--encoding.*\n$/);
});

test('pipe detects an encoding, or takes it from a flag', async ({ sandbox }) => {
  sandbox.config('process "a" { command = "sleep 600" }');
  const args = ['pipe', 'alone', '--encoding', 'latin1', '--port', '0', '--exit-when-done'];
  expect((await sandbox.run(args, { input: WESTERN })).stdout).toContain('café €5');
  const server = await sandbox.start();
  await sandbox.run(['pipe', 'wide'], { input: little(TEXT) });
  await sandbox.run(['pipe', 'named', '--encoding', 'latin1'], { input: WESTERN });
  expect(await sandbox.output('wide', 'named')).toEqual([...LINES, 'café €5', 'naïve']);
  const refused = await server.request('/api/pipes/b?encoding=klingon', { method: 'POST' });
  expect(refused.status).toBe(400);
});

test('an unknown encoding is refused, with names that would do', async ({ sandbox }) => {
  sandbox.config('tail "a" {\npath = "a.log"\nencoding = "klingon"\n}');
  expect(await loadError(sandbox)).toMatch(/klingon[^]*windows-1252/);
  const { code, stderr } = await sandbox.run(['filter', '--encoding', 'klingon']);
  expect(code).toBe(2);
  expect(stderr).toMatch(/klingon.*windows-1252/);
});
