import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Re2Files } from '../shared/regex/re2.ts';
import { Engines } from '../shared/rules/engines.ts';

export function readRe2Files(): Re2Files {
  const read = (name: string): Buffer =>
    readFileSync(createRequire(import.meta.url).resolve(`re2-wasm/build/wasm/${name}`));
  return { script: read('re2.js').toString(), binary: read('re2.wasm') };
}

export const engines = new Engines(async () => readRe2Files);
