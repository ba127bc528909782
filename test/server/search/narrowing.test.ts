// Holds a search of history, which skips all that it can, to a reader that reads every line.
import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { engines } from '../../../server/engines.ts';
import { Narrower } from '../../../server/search/narrower.ts';
import { RangeSearcher } from '../../../server/search/range-searcher.ts';
import { Query } from '../../../shared/query/query.ts';
import { RecordQueue } from '../../../shared/records/record-queue.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { narrowingFor } from '../../../shared/search/narrowing.ts';
import { load, seeded, test } from '../../support/fixtures.ts';
import { writeHistory } from '../../support/history.ts';
import { ruleHost } from '../../support/rule-host.ts';

const NOW = Date.UTC(2026, 2, 1, 12);

/** Most of these have a word that only colours, escapes, case or a rule make readable. */
const LINES = [
  'a needle here',
  'NEE\x1b[1;31mD\x1b[0mLE',
  'nee\x1b]8;;https://a.test/m\x1b\\dle\x1b]8;;\x1b\\',
  '{"msg":"n\\u0065edle"}',
  '{"msg":"nee\\u001b[1mdle"}',
  '{"msg":"nee\\bdle"}',
  '{"msg":"n\\\x1b[1mu0065\x1b[0medle"}',
  '{"msg":"caf\\u00e9","user":{"name":"Ann"}}',
  'CAFÉ ouvert',
  'tas\u212a done',
  '{"msg":"sent","res":{"statusCode":503},"took":"2s"}',
  "got {'user': None, 'name': '\\x41nn'}",
  '{"err":{"type":"Oops","stack":"Error: x\\n    at f (a.js:1:2)"},"msg":"failed"}',
  '{"reqId":"r-1","path":"/health","msg":"incoming"}',
  '{"reqId":"r-1","msg":"needle completed"}',
  'level=info msg="a\tend" name=Bob',
  'pin 7',
  'haystack',
  '2026-03-01 10:00:00 INFO haystack',
  '2026-03-01 10:00:00 ERROR broke',
  'Traceback (most recent call last):',
  '  File "needle.py", line 1, in f',
  '    haystack()',
  'KeyError: task',
  '',
];

const QUERIES =
  `needle|"a needle"|needle haystack|needle -haystack|/ne+dle/|/(?i)needle|café/|café|task|KeyError Traceback|-needle
  status>=500|status=503|user.name=ann|name=ann|user=null|err.type|"failed err.type=Oops"|duration=2000|2000|statusCode|status|tend|\\tend
  level>=error|level>=error needle|follow:r-1|source:api needle|-source:api|needle OR broke|needle OR level:error|rewritten|rewritten7
  since:3s needle|until:2s|since:restart|until:restart needle|since:2s OR task`.split(
    /\|(?!café\/)|\n */,
  );

const RULES = [
  '',
  'replace_regex = [{ from = "^pin (\\\\d)", to = "need\\\\1le" }, { from = "need7", to = "rewritten7 need" }]',
  'replace_regex = [{ from = "\\\\d$", to = "needle" }]',
  'pick_fields = [{ fields = ["status", "duration", "user", "name"] }]',
  'pick_fields = [{ fields = ["status"] }]\nreplace_regex = [{ from = "\\"status\\"", to = "needle" }]',
  'suppress_regex = ["haystack"]\nsuppress_request = ["path=/health"]',
  'first_line_regex = "^2026"',
  'format_regex = "^pin (?P<name>.*)"',
];

const written = fc.array(
  fc.record({
    source: fc.constantFrom('api', 'api', 'web'),
    stream: fc.constantFrom('stdout', 'stdout', 'stdout', 'stderr'),
    lines: fc.array(fc.constantFrom(...LINES), { minLength: 1, maxLength: 3 }),
    pauseMs: fc.constantFrom(0, 0, 0, 0, 10, 2500),
  }),
  { minLength: 1, maxLength: 40, size: 'max' },
);

test('a search finds just what reading every line finds, however history is cut', async ({
  sandbox,
}) => {
  const ruleSets = [];
  for (const text of RULES)
    ruleSets.push(
      (await load(sandbox.config(`process "api" { command = "true" }\nlogger {\n${text}\n}`)))
        .project.rules,
    );
  const directory = sandbox.path('history');
  let found = 0;

  const property = fc.asyncProperty(
    written,
    fc.constantFrom(...ruleSets),
    fc.integer({ min: 4, max: 50 }),
    async (parts, rules, rangeLines) => {
      rmSync(directory, { recursive: true, force: true });
      let time = NOW - parts.reduce((sum, { pauseMs }) => sum + pauseMs, 0);
      const chunks = writeHistory(
        directory,
        parts.map((part) => ({ ...part, time: (time += part.pauseMs) })),
        1500,
      );
      const last = chunks.at(-1)!.seq + chunks.at(-1)!.count - 1;
      const runStart = chunks[chunks.length >> 1]!.seq - 1;
      const sources = ['api', 'web'].map((name) => ({ name, label: name, runStart }));

      const pipeline = await Pipeline.compile(rules, ruleHost);
      const queue = new RecordQueue((origin) => pipeline.readingOf(origin));
      const all = [];
      chunks.forEach((chunk) => queue.add(chunk));
      queue.drain(
        'none',
        (chunk, _, record, place) => place === 0 && all.push(pipeline.showFor(chunk)(record)),
      );
      const describe = ({ record: { seq, level }, lines }) => ({ seq, level, lines });

      for (const query of QUERIES) {
        const compiled = (await Query.compile(query, engines, sources, NOW))!;
        const expected = all.filter((shown) => shown && compiled.test(shown)).map(describe);
        const history = { directory, isBeingWritten: false };
        const job = {
          format: 'log',
          color: false,
          history,
          rules,
          sources,
          query,
          now: NOW,
        } as const;
        const searcher = await RangeSearcher.create(job, new Set(), ruleHost.observer);
        const hits = [];
        for (let from = 1; from <= last; from += rangeLines)
          searcher.read(
            { from, to: from + rangeLines - 1 },
            ({ shown }) => shown.record.seq >= from && hits.push(describe(shown)),
          );
        expect(
          hits.sort((a, b) => a.seq - b.seq),
          query,
        ).toEqual(expected);
        found += hits.length;
      }
    },
  );
  await fc.assert(property, seeded(100));
  expect(found).toBeGreaterThan(5000);
});

test('chunks are skipped by their words, their source and their time', ({ sandbox }) => {
  const directory = sandbox.path('history');
  const line = (index: number) =>
    `2026-03-01 10:00:00 INFO \x1b[1m${index === 500 ? 'needle' : 'hay'}\x1b[0m "a\\nb"`;
  const parts = Array.from({ length: 1000 }, (_, index) => ({
    source: index % 2 ? 'web' : 'api',
    time: NOW - 1000 + index,
    lines: [line(index)],
  }));
  writeHistory(directory, parts, 10_000);
  const sent = (query: string) =>
    new Narrower(narrowingFor(query, NO_RULES, ['api', 'web'], { now: NOW }), {
      directory,
      isBeingWritten: false,
      warn: expect.fail,
    })
      .framesIn({ from: 1, to: 1000 })
      .map(({ seq }) => seq);
  expect(sent('needle')).toEqual([501, 503]);
  expect(sent('/need+le\\b/ -hay')).toEqual([501, 503]);
  expect(sent('needle source:web')).toEqual([]);
  expect(sent('since:2ms')).toEqual([999, 1000]);
});
