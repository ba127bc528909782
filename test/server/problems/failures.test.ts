// failures.jsonl has what real tools printed for small projects of ours in /app, healthy and broken.
// The expected causes and places are model-labelled. A cause is part of the message, or all of it
// if it starts with "=".
import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { findProblems } from '../../support/problems.ts';

const CASES = readFileSync(new URL('failures.jsonl', import.meta.url), 'utf8')
  .trimEnd()
  .split('\n')
  .map((line) => JSON.parse(line));

describe.for(['at once', 'line by line'])('printed %s', (pace) => {
  test.for(CASES)('$name', async ({ files, output, exit, cause, file, line }, { sandbox }) => {
    const { directory } = sandbox.write(Object.fromEntries(files.map((name) => [name, ''])));
    const { finder, print } = await findProblems(directory);
    const note = (text: string, level: string) => print({ stream: 'event', level }, [text]);
    note('started with pid 1', 'info');
    for (const [stream, ...written] of output) {
      const lines = written.map((each) => each.replace(/(?<![\w.])\/app\b/g, directory));
      for (const some of pace === 'at once' ? [lines] : lines.map((each) => [each]))
        print({ stream }, some);
    }
    if (exit !== null) note(`exited with code ${exit}`, exit === 0 ? 'info' : 'error');

    const message = cause?.startsWith('=')
      ? cause.slice(1)
      : cause && expect.stringContaining(cause);
    expect(finder.problems()).toMatchObject(cause ? [{ message, file, line }] : []);
  });
});
