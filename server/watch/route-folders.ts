/**
 * Next.js and SvelteKit have folders named `(auth)`, `(.)photo` and `[[...slug]]`, which a glob would
 * read as groups or sets of characters. `(a|b)` still is a group, and `[id]` matches in both ways.
 */
const ROUTE_PART = /^(?:\(\.{1,3}\)|\([\w -]+\)(?=$|[\w.[(])|\[\[[\w.=]+\]\]|\[\.{3}[\w=]+\])+/;

/** Escapes the names of such folders in a glob. */
export function withLiteralRoutes(glob: string): string {
  const escape = (part: string): string =>
    part.replace(ROUTE_PART, (name) => name.replace(/[()[\]]/g, '\\$&'));
  return glob.split('/').map(escape).join('/');
}
