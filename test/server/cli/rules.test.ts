import { afterAll, beforeAll, describe, expect } from 'vitest';
import { test } from '../../support/fixtures.ts';
import { RULE_CASES, ruleCaseFiles } from '../../support/rule-cases.ts';
import { Sandbox } from '../../support/sandbox.ts';

describe("the rule cases, in the terminal's worker", () => {
  const project = new Sandbox().write(ruleCaseFiles());
  let log: string[];
  beforeAll(async () => {
    log = (await project.runToEnd([], { env: { FORCE_COLOR: '1' } })).stdout.split('\n');
  }, 60_000);
  afterAll(() => project.dispose());

  test.for(RULE_CASES.map((each, index) => ({ ...each, index })))(
    '$name',
    ({ index, output, colors = [] }) => {
      const messages = log
        .filter((line) => line.includes(`case-${index}\x1b`) && !line.includes('── '))
        .map((line) => line.slice(line.search(/ [DIWEC] \x1b\[0m /) + 8));
      expect(messages.map((line) => line.replace(/\x1b\[\d+m/g, ''))).toEqual(output);
      const painted = [...messages[0].matchAll(/\x1b\[(3\d)m([^\x1b]+)/g)];
      expect(painted.map(([, code, text]) => [text, Number(code)])).toEqual(colors);
    },
  );
});

const swap = (from: string, to: string) => `replace_regex = [{ from = "${from}", to = "${to}" }]`;

test("a source's rules run, then the root's, then each filter on what they left", async ({
  sandbox,
}) => {
  sandbox.config(`
    logger { ${swap('b', 'c')}, suppress_regex = ["^b$", "root noise"] }
    process "api" { command = "true", logger { ${swap('a', 'b')} } }
    filter "first" { suppress_regex = ["^cc$"], ${swap('c', 'd')} }
    filter "off" { enabled = false, suppress_regex = ["."] }
    filter "only-api" { sources = ["api"], ${swap('d', 'e')} }`);
  const input = 'a\nb\naa\nc\nroot noise';
  expect((await sandbox.run(['filter', '--source', 'api'], { input })).stdout).toBe('e\ne\n');
  expect((await sandbox.run(['filter'], { input })).stdout).toBe('a\naa\nd\n');
  expect(await sandbox.run(['filter', '--source', 'apo'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "api"?'),
  });
});

test("a source's level replaces the root's, and stderr counts as a warning", async ({
  sandbox,
}) => {
  sandbox.config(`
    logger { level = "warning" }
    process "a" { command = "echo a out; echo a err >&2" }
    process "b" { command = "echo DEBUG b", logger { level = "debug" } }`);
  await sandbox.runToEnd();
  expect((await sandbox.output()).sort()).toEqual(['DEBUG b', 'a err']);
});

test('a failing rule is named once', async ({ sandbox }) => {
  sandbox.config(`logger { ${swap('^x(.*)', "${jqf('.a', '\\\\1')}")} }`);
  const { stdout, stderr, code } = await sandbox.run(['filter'], { input: 'x1\nx2\nx{"a":3}\n' });
  expect({ stdout, code }).toEqual({ stdout: 'x1\nx2\n3\n', code: 0 });
  expect(stderr).toMatch(/^jaffle: replace_regex "\^x\(\.\*\)".*Cannot index number[^\n]*\n$/);
});

test('a rule that never ends is switched off and named, and the others go on', async ({
  sandbox,
}) => {
  sandbox.config(`
    logger { ${swap('^(\\\\d)$', "${jq('repeat(1)', '\\\\1')}")} }
    filter "other" { ${swap('a', 'b')} }`);
  const { stdout, stderr } = await sandbox.run(['filter'], { input: 'a\n1\n2\na\n' });
  expect(stdout).toBe('b\n1\n2\nb\n');
  expect(stderr).toMatch(/replace_regex "\^\(\\d\)\$".*switched off/);
});

test('a rule that is quick on each line stays on, however long the lines take together', async ({
  sandbox,
}) => {
  // The query waits by the clock, so a line takes 30 ms on any machine. The first lines take none.
  const query = '(now + (if . > 20 then 0.03 else 0 end)) as $stop | until(now >= $stop; .) + 1';
  sandbox.config(`logger { ${swap('^(\\\\d+)$', `\${jqf('${query}', '\\\\1')}`)} }`);
  const lines = (from: number) => Array.from({ length: 120 }, (_, n) => `${from + n}\n`).join('');
  const { stdout, stderr } = await sandbox.run(['filter'], { input: lines(1) });
  expect(stderr).toBe('');
  expect(stdout).toBe(lines(2));
});

test.for(['[repeat(1)]', 'def f: 1 + f; f'])(
  'so is %s, which uses up all memory',
  async (query, { sandbox }) => {
    sandbox.config(`
    logger { ${swap('^(\\\\d)$', `\${jq('${query}', '\\\\1')}`)} }
    filter "other" { ${swap('^a(.*)', "${jqf('length', '\\\\1')}")} }`);
    const { stdout, stderr } = await sandbox.run(['filter'], { input: '1\n2\na[7]\n' });
    expect(stdout).toBe('1\n2\n1\n');
    expect(stderr).toMatch(/replace_regex "\^\(\\d\)\$".*switched off/);
  },
);
