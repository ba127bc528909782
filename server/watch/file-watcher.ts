import type { Stats } from 'node:fs';
import type { FSWatcher } from 'chokidar';
import { codeOf, messageOf } from '../../shared/errors.ts';

export interface FileWatcherOptions {
  paths: string[];
  ignored?: (path: string, stats?: Stats) => boolean;
  /** A change since then counts, although it takes a moment before watching has begun. */
  since: number;
  onChange(path: string): void;
  /** Called once for each kind of trouble. */
  onTrouble(message: string): void;
}

const RAISE_OR_NARROW = 'or watch less, with narrower patterns or with ignore_patterns.';

export function describeWatchError(error: unknown): string {
  const remedies: Record<string, string> = {
    ENOSPC: `the system is out of inotify watches. Run "sudo sysctl fs.inotify.max_user_watches=524288", ${RAISE_OR_NARROW}`,
    EMFILE: `too many files or watchers are open. Raise "ulimit -n" and fs.inotify.max_user_instances, ${RAISE_OR_NARROW}`,
  };
  return `Some changes will be missed: ${remedies[codeOf(error) ?? ''] ?? messageOf(error)}`;
}

/** Reports files that are added, changed or removed, until the returned function is called. */
export function watchFiles({
  paths,
  ignored,
  since,
  onChange,
  onTrouble,
}: FileWatcherOptions): () => void {
  let watcher: FSWatcher | undefined;
  let closed = false;
  let scanning = true;
  const troubles = new Set<string | undefined>();
  const trouble = (error: unknown): void => {
    if (!troubles.has(codeOf(error))) onTrouble(describeWatchError(error));
    troubles.add(codeOf(error));
  };

  // Loaded here, so that it does not hold up the first process.
  import('chokidar')
    .then(({ watch }) => {
      if (closed || paths.length === 0) return;
      watcher = watch(paths, { ignored, alwaysStat: true, ignorePermissionErrors: true })
        .on('ready', () => (scanning = false))
        .on('add', (path, stats) => (!scanning || (stats?.ctimeMs ?? 0) > since) && onChange(path))
        .on('change', (path) => onChange(path))
        .on('unlink', (path) => onChange(path))
        .on('error', trouble);
    })
    .catch(trouble);

  return () => {
    closed = true;
    void watcher?.close();
  };
}
