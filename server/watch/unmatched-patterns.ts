// A pattern that matches nothing is usually a typo, or was written from the wrong folder.
import { readdir, stat } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { FileFilter } from './file-filter.ts';
import type { WatchSpec } from './watch-spec.ts';

/** How deep the search goes, since links to folders are followed and may lead in a circle. */
const MAX_DEPTH = 32;

/** The patterns that match no watched file. It stops looking once each has matched one. */
async function unmatchedIn(spec: WatchSpec, runtimeFolder: string): Promise<string[]> {
  const filter = new FileFilter(spec, runtimeFolder);
  const left = new Set(spec.patterns.filter((pattern) => !pattern.startsWith('!')));
  const queue = filter.paths.map((path) => ({ path, depth: 0, isKnownFile: false }));
  for (const { path, depth, isKnownFile } of queue) {
    if (left.size === 0) break;
    const stats = isKnownFile ? undefined : await stat(path).catch(() => undefined);
    if (isKnownFile || stats?.isFile())
      filter.patternsWanting(path).forEach((pattern) => left.delete(pattern));
    if (!stats?.isDirectory() || depth > MAX_DEPTH || !filter.wantsFolder(path)) continue;
    for (const entry of await readdir(path, { withFileTypes: true }).catch(() => []))
      queue.push({ path: join(path, entry.name), depth: depth + 1, isKnownFile: entry.isFile() });
  }
  return [...left];
}

/** A warning for each pattern that matches no file. `cwd` is where its source runs, if that is on this machine. */
export async function describeUnmatched(
  spec: WatchSpec,
  runtimeFolder: string,
  cwd: string | undefined,
): Promise<string[]> {
  const patterns = (await unmatchedIn(spec, runtimeFolder)).filter((pattern) => pattern !== '**');
  const isElsewhere = patterns.length > 0 && cwd !== undefined && cwd !== spec.directory;
  const alsoFromCwd = isElsewhere
    ? await unmatchedIn({ ...spec, patterns, directory: cwd }, runtimeFolder)
    : patterns;
  return patterns.map((pattern) => {
    if (alsoFromCwd.includes(pattern))
      return `the watch pattern "${pattern}" matches no file yet, or only ignored ones`;
    const folder = relative(spec.directory, cwd ?? '');
    return `the watch pattern "${pattern}" matches no file. It would from the cwd, but patterns do not start there: write "${join(folder, pattern)}"`;
  });
}
