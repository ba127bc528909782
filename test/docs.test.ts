import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { load, test } from './support/fixtures.ts';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const configs = pages.flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```hcl\n([^]*?)^```/gm)].map(([, text], index) => ({
    page,
    index,
    text,
  })),
);

test.for(configs)('config $index of $page loads with no warning', async ({ text }, { sandbox }) => {
  expect((await load(sandbox.config(text))).warnings).toEqual([]);
});

const anchorsIn = (page: string) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link leads to a file, and to a heading in it', () => {
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].flatMap(
      ([link, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return existsSync(target) && (!anchor || anchorsIn(target).includes(anchor))
          ? []
          : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test('the index of examples lists each of them', () => {
  const index = readFileSync('examples/README.md', 'utf8');
  const listed = [...index.matchAll(/^\| \[.*?\]\((.*?)\)/gm)].map(([, folder]) => folder);
  const folders = readdirSync('examples').filter((name) =>
    existsSync(`examples/${name}/jaffle.hcl`),
  );
  expect(listed.toSorted()).toEqual(folders.toSorted());
});
