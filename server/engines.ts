import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Engines } from '../shared/rules/engines.ts';

export const engines = new Engines(
  async () => () =>
    readFileSync(createRequire(import.meta.url).resolve('re2-wasm/build/wasm/re2.wasm')),
);
