import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { test } from './support/fixtures.ts';
import { BIN, ROOT } from './support/sandbox.ts';

const page = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
const [[, , copying], ...steps] = page.matchAll(/^```(\w+)\n([^]*?)^```/gm);

/** The lines that the page shows must come in that order. `…` stands for any text within a line. */
function patternOf(shown: string) {
  const lines = shown.split('\n').filter(Boolean);
  const escaped = lines.map((line) => line.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  return new RegExp(escaped.map((line) => `^${line.replace(/ ?… ?/g, '.*')}$`).join('[^]*'), 'm');
}

test('the tutorial works as it is written', { timeout: 120_000 }, async ({ sandbox }) => {
  // The tutorial starts in a clone, and makes its project beside it.
  for (const folder of ['clone', 'bin']) mkdirSync(sandbox.path(folder));
  symlinkSync(join(ROOT, 'examples'), sandbox.path('clone/examples'));
  symlinkSync(BIN, sandbox.path('bin/jaffle'));
  const env = sandbox.environment({
    PATH: sandbox.path('bin') + delimiter + process.env.PATH,
    BROWSER: 'true',
  });
  const shell = async (script: string, folder = 'my-shop') =>
    (await promisify(execFile)('sh', ['-ec', script], { cwd: sandbox.path(folder), env })).stdout;

  const configFile = 'my-shop/jaffle.hcl';
  let config = '';
  const follow: Record<string, (text: string) => unknown> = {
    sh: shell,
    hcl: (text) => sandbox.write({ [configFile]: (config += text) }),
    diff(text) {
      const [before, after] = text.split('\n').map((line) => line.slice(1));
      expect(sandbox.read('my-shop/orders.js')).toContain(before);
      sandbox.edit('my-shop/orders.js', before, after);
    },
    async console(text) {
      for (const [, command, shown] of text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
        if (!shown) await shell(command);
        // A reader takes longer over each step than Jaffle does, so a command may be asked again.
        else
          await expect.poll(() => shell(command), { message: command }).toMatch(patternOf(shown));
      }
    },
  };

  await shell(copying, 'clone');
  try {
    for (const [, language, text] of steps) await follow[language](text);
    expect(sandbox.read('my-shop/.jaffle/server.json')).toBe('');
  } finally {
    await sandbox.run(['stop', '-C', 'my-shop']);
  }
});
