import { expect } from 'vitest';
import { FileFilter } from '../../../server/watch/file-filter.ts';
import { test } from '../../support/fixtures.ts';
import { until, type Sandbox } from '../../support/sandbox.ts';

const IGNORED = {
  '.gitignore': 'dist\n.env.local\n*.log\nbundle.js\n.venv/\n',
  'packages/b/.gitignore': 'out/',
  '.git/info/exclude': 'scratch/',
};

test.for([
  ['packages/*/dist/**', 'packages/a/dist/deep/x.js', true],
  ['packages/*/out/**', 'packages/b/out/x.js', true],
  ['packages/*/{dist,lib}/*.js', 'packages/a/dist/bundle.js', true],
  ['packages/*/node_modules/x/*.js', 'packages/a/node_modules/x/a.js', true],
  ['.env.*', '.env.local', true],
  ['**/*.log', 'logs/a.log', true],
  ['**/*.log', '.venv/a.log', false],
  ['**/*.js', 'bundle.js', false],
  ['**/*.js', 'packages/a/dist/x.js', false],
  ['packages/**', 'packages/a/dist/x.js', false],
  ['**', 'scratch/a.js', false],
  ['scratch/**', 'scratch/a.js', true],
  ['app/(auth)/**', 'app/(auth)/login/page.tsx', true],
  ['app/(auth)', 'app/(auth)/page.tsx', true],
  ['app/*/(.)photo/[id]/*.tsx', 'app/@modal/(.)photo/[id]/page.tsx', true],
  ['app/[[...slug]]/page.tsx', 'app/[[...slug]]/page.tsx', true],
  ['pages/[id].tsx', 'pages/[id].tsx', true],
  ['(src|lib)/**', 'lib/a.js', true],
  ['src/[0-9]*.js', 'src/1a.js', true],
  ['src/*.[jt]s', 'src/a.ts', true],
  ['src/[ab].js', 'src/a.js', true],
] as const)('%s watches %s: %s', ([pattern, file, isWatched], { sandbox }) => {
  sandbox.write(IGNORED);
  const spec = {
    directory: sandbox.directory,
    patterns: [pattern],
    ignorePatterns: [],
    debounceMs: 0,
    throttleMs: 0,
    map: [],
  };
  const filter = new FileFilter(spec, sandbox.path('.jaffle'));
  const folders = file
    .split('/')
    .map((_, index, all) => sandbox.path(all.slice(0, index).join('/')));
  const isReached =
    filter.paths.some((path) => sandbox.path(file).startsWith(path)) &&
    folders.every((folder) => filter.wantsFolder(folder));
  expect(isReached && filter.wantsFile(sandbox.path(file))).toBe(isWatched);
});

const watching = (patterns: string[]) =>
  `job "a" { command = "echo \\"$@\\" >> .git/runs", watch { patterns = ${JSON.stringify(patterns)} } }`;

/** Saves files until the job has been given the last of them, and gives all that it got. */
async function filesSeen(sandbox: Sandbox, files: string[]) {
  sandbox.write({ '.git/runs': '' });
  let savedAt = 0;
  await until(files.at(-1), () => {
    if (Date.now() - savedAt > 500)
      sandbox.write(
        Object.fromEntries(files.map((file) => [file, String((savedAt = Date.now()))])),
      );
    return sandbox.read('.git/runs').includes(files.at(-1));
  });
  return [...new Set(sandbox.read('.git/runs').trim().split(/\s+/))].sort();
}

test.for(['packages/a/dist/x.js', '.env.local', 'app/(auth)/page.tsx'])(
  'a change to %s runs the job',
  async (file, { sandbox }) => {
    await sandbox
      .write({ ...IGNORED, [file]: 'A=1' })
      .config(`dotenv = false\n${watching(['packages/*/dist/**', '.env.*', 'app/(auth)/**'])}`)
      .start();
    expect(await filesSeen(sandbox, [file])).toEqual([file]);
  },
);

test.for(['.gitignore', 'src/.gitignore', '.git/info/exclude'])(
  'an edit to %s counts at once',
  async (list, { sandbox }) => {
    sandbox.write({
      '.git/info/exclude': '',
      'src/a.js': '',
      'src/old/b.js': '',
      'src/new/c.js': '',
    });
    await sandbox
      .write({ [list]: 'old' })
      .config(watching(['src/**/*.js']))
      .start();
    expect(await filesSeen(sandbox, ['src/old/b.js', 'src/a.js'])).toEqual(['src/a.js']);
    sandbox.write({ [list]: 'new' });
    await filesSeen(sandbox, ['src/old/b.js']);
    expect(await filesSeen(sandbox, ['src/new/c.js', 'src/a.js'])).not.toContain('src/new/c.js');
  },
);

test('a pattern that matches nothing gets a warning, which knows of the cwd', async ({
  sandbox,
}) => {
  sandbox
    .write({ 'api/src/a.js': '' })
    .config(
      'process "api" { command = "cat", cwd = "api", watch { patterns = ["src/**/*.js", "*.hcl", "*.py"] } }',
    );
  const warnings = [
    'the watch pattern "src/**/*.js" matches no file. It would from the cwd, but patterns do not start there: write "api/src/**/*.js"',
    'the watch pattern "*.py" matches no file yet, or only ignored ones',
  ];
  expect((await sandbox.run(['check'])).stderr).toBe(
    warnings.map((each) => `jaffle: In "api", ${each}.\n`).join(''),
  );
  await (await sandbox.start()).printed(warnings[1]);
  expect((await sandbox.notes('api')).filter((note) => note.includes('watch pattern'))).toEqual(
    warnings,
  );
});
