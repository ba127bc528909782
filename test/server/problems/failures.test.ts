// failures.jsonl has what real tools printed for small projects of ours in /app, healthy and broken.
// The expected causes and places are model-labelled. A cause is part of the message, or all of it
// if it starts with "=".
import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { ProblemFinder } from '../../../server/problems/finder.ts';
import { encodeChunk } from '../../../shared/log/chunk.ts';
import { NO_RULES } from '../../../shared/rules/rule-set.ts';
import { test } from '../../support/fixtures.ts';
import { ruleHost } from '../../support/rule-host.ts';

const CASES = readFileSync(new URL('failures.jsonl', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n')
  .map((line) => JSON.parse(line));

describe.for(['at once', 'line by line'])('printed %s', (pace) => {
  test.for(CASES)('$name', async ({ files, output, exit, cause, file, line }, { sandbox }) => {
    const { directory } = sandbox.write(Object.fromEntries(files.map((name) => [name, ''])));
    const settings = { directory, rules: NO_RULES, folders: {} };
    const finder = await ProblemFinder.create(settings, ruleHost.switchedOff, ruleHost.observer);
    let seq = 1;
    const print = (stream: string, lines: string[], level?: string) => {
      const text = lines.join('\n').replace(/(?<![\w.])\/app\b/g, directory);
      const chunk = { source: 'a', stream, level, seq, count: lines.length, time: 0, text };
      finder.read(Buffer.from(encodeChunk(chunk)), 'none');
      seq += lines.length;
    };
    print('event', ['started with pid 1'], 'info');
    for (const [stream, ...lines] of output)
      for (const some of pace === 'at once' ? [lines] : lines.map((each) => [each]))
        print(stream, some);
    if (exit !== null) print('event', [`exited with code ${exit}`], exit === 0 ? 'info' : 'error');

    const message = cause?.startsWith('=')
      ? cause.slice(1)
      : cause && expect.stringContaining(cause);
    expect(finder.problems()).toMatchObject(cause ? [{ message, file, line }] : []);
  });
});
