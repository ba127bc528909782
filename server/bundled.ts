import { fileURLToPath } from 'node:url';

/** The path of something that the build puts beside the server's code, which is all in one folder. */
export function bundled(path: string): string {
  // Written in one expression, Vite would take this for an asset to copy.
  const here = import.meta.url;
  return fileURLToPath(new URL(path, here));
}
