import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Capture } from '../../../server/feed/capture/capture.ts';
import { Feed } from '../../../server/feed/feed.ts';
import { joinFrames } from '../../../server/feed/frame.ts';
import { Redactor } from '../../../server/feed/redactor.ts';
import { EventDecoder } from '../../../shared/feed/events.ts';
import { MAX_LINE_LENGTH } from '../../../shared/limits.ts';
import { visibleText } from '../../../shared/log/styled-text.ts';
import { seeded, test } from '../../support/fixtures.ts';
import { until } from '../../support/sandbox.ts';

const REDACTION = {
  secrets: ['QUJZ"VX', 'KEY1111\nKEY2222\n'],
  patterns: [{ pattern: '\\bSK-[A-Z]{6}' }, { source: 'b', pattern: '\\d+' }],
};
const redactor = new Redactor();
redactor.configure(REDACTION, await engines.regex());

test.for([
  ['a', 'x QUJZ"VX y\nplain 7', 'x [redacted] y\nplain 7'],
  ['a', '{"k":"QUJZ\\"VX"} ?k=QUJZ%22VX', '{"k":"[redacted]"} ?k=[redacted]'],
  ['a', '\x1b[31mx QU\x1b[1mJZ"VX\x1b[0m y', '\x1b[31mx [redacted]\x1b[0m y'],
  ['a', 'KEY1111\nKEY2222', '[redacted]\n[redacted]'],
  ['a', 'SK-ABCQUJZ"VX!', '[redacted]!'],
  ['b', 'pin 1234', 'pin [redacted]'],
])('in source %s, %j', ([source, text, redacted]) => {
  expect(redactor.lines(source, text)).toBe(redacted);
});

test('no start of a line, however it is coloured, shows any of a secret', () => {
  const colored = (secret: string) =>
    fc.nat(secret.length).map((at) => `${secret.slice(0, at)}\x1b[32m${secret.slice(at)}\x1b[0m`);
  const line = fc
    .array(fc.oneof(fc.constantFrom('word', 'é:'), colored('QUJZ"VX'), colored('SK-ABCDEF')), {
      maxLength: 4,
    })
    .map((words) => words.join(' '));
  const property = fc.property(line, (text) => {
    const starts = [...text.matchAll(/\x1b\[\d+m|[^]/g)].map(({ index }) => text.slice(0, index));
    for (const start of [...starts, text])
      expect(visibleText(redactor.unfinished('a', start))).not.toMatch(/[A-Z]/);
  });
  fc.assert(property, seeded(100));
  expect(redactor.unfinished('a', 'Name? ')).toBe('Name? ');
});

test('a secret across the cut in a line that is too long is still found', async ({ sandbox }) => {
  const feed = new Feed({
    directory: sandbox.directory,
    maxBytes: 2 ** 30,
    warn: expect.unreachable,
  });
  feed.redactor.configure(REDACTION, await engines.regex());
  const capture = new Capture(feed, { source: 'a', stream: 'stdout' });
  for (const secret of ['QUJZ"VX', 'SK-ABCDEF'])
    capture.write(Buffer.from(`${' '.repeat(MAX_LINE_LENGTH - 4)}${secret} end\n`));
  capture.end();
  const events = [...new EventDecoder().decode(joinFrames([...feed.after(0)]))];
  expect(
    events
      .map(({ data }) => data.text)
      .join('')
      .replaceAll(/\s+/g, ' '),
  ).toBe(' [redacted] end [redacted] end');
});

test('secrets and our own tokens reach no reader, no rule and no file', async ({ sandbox }) => {
  sandbox.write({
    'leak.sh': `printf 'key=hunter'; read go; printf '\\033[1m2secret\\033[0m sk-12345\\n'; cat .jaffle/project.json; printf 'last hunter2sec'; sleep 600`,
  }).config(`
    variable "key" { sensitive = true }
    variable "loud" { default = var.key.upper() }
    process "a" { command = "sh leak.sh", logger { redact_regex = ["sk-\\\\d+"] } }
    filter "f" { replace_regex = [{ from = "key=\${var.key}", to = "\${var.loud} \${env('J_VAR_key')}" }] }`);
  const env = { J_VAR_key: 'hunter2secret' };
  const server = await sandbox.start([], { env });
  let feed = '';
  const reading = (async () => {
    for await (const bytes of (await fetch(`${server.url}/api/feed`)).body!)
      feed += Buffer.from(bytes);
  })();
  await until('the unfinished line', () => feed.includes('"text":"key='));
  await server.request('/api/sources/a/input', { method: 'POST', body: '\n' });
  await until('the last line', () => feed.includes('"text":"last '));

  const { token, viewerToken } = JSON.parse(sandbox.read('.jaffle/project.json'));
  const history = readdirSync(sandbox.path('.jaffle/history')).map((name) =>
    sandbox.read(`.jaffle/history/${name}`),
  );
  const config = (await sandbox.run(['config', '--json'], { env })).stdout;
  expect([feed, server.stdout, ...history].join()).not.toMatch(
    new RegExp(`hunter|2secret|sk-1|${token}|${viewerToken}`, 'i'),
  );
  expect(config).toContain('[redacted]');
  expect(config).not.toContain('hunter2secret');
  expect((await sandbox.output('--raw'))[0]).toBe('key=[redacted] [redacted]');
  expect((await sandbox.output())[0]).toBe('[redacted] [redacted] [redacted]');
  await server.stop();
  await reading;
});
