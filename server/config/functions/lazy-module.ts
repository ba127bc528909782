import { createRequire } from 'node:module';

/** A package that is loaded when a function first needs it, since few configs do. */
export function lazyModule<T>(name: string): () => T {
  return () => createRequire(import.meta.url)(name);
}
