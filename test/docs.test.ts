import { readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { load, test } from './support/fixtures.ts';

const pages = [
  'README.md',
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
