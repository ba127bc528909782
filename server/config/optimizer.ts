import { createRequire } from 'node:module';

/** A shorter file is read before V8 has begun to optimize anything. In characters. */
const LARGE_FILE = 30_000;
/** How much of a function V8 interprets before it optimizes that: by default, and for a load. */
const USUAL_BUDGET = 66 * 1024;
const PATIENT_BUDGET = 2_000_000;

let isHeldBack = false;

function setBudget(budget: number): void {
  const v8: typeof import('node:v8') = createRequire(import.meta.url)('node:v8');
  v8.setFlagsFromString(`--interrupt-budget=${budget}`);
}

/**
 * A large config warms hundreds of functions just enough for V8 to optimize them, and is loaded
 * before that pays off. It is a third of the time. A long loop still gets optimized, a little later.
 */
export function holdBackOptimizer(fileLength: number): void {
  // Later versions of V8 have other flags, and a cheaper tier for such code.
  if (isHeldBack || fileLength < LARGE_FILE || !process.versions.v8.startsWith('11.')) return;
  isHeldBack = true;
  setBudget(PATIENT_BUDGET);
}

export function releaseOptimizer(): void {
  if (isHeldBack) setBudget(USUAL_BUDGET);
  isHeldBack = false;
}
