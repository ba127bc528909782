import type { Stats } from 'node:fs';
import type { FSWatcher } from 'chokidar';
import { codeOf, messageOf } from '../../shared/errors.ts';
import { SaveGuard } from './save-guard.ts';

export interface FileChange {
  type: 'created' | 'modified' | 'deleted';
  isFolder: boolean;
}

export interface FileWatcherOptions {
  paths: string[];
  ignored?: (path: string, stats?: Stats) => boolean;
  /** A change since then counts, although it takes a moment before watching has begun. */
  since: number;
  /** Reports folders that are made or removed, too. */
  withFolders?: boolean;
  onChange(path: string, change: FileChange): void;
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
  withFolders,
  onChange,
  onTrouble,
}: FileWatcherOptions): () => void {
  let watcher: FSWatcher | undefined;
  let closed = false;
  let scanning = true;
  const saves = new SaveGuard();
  const troubles = new Set<string | undefined>();
  const trouble = (error: unknown): void => {
    if (!troubles.has(codeOf(error))) onTrouble(describeWatchError(error));
    troubles.add(codeOf(error));
  };

  const added = (path: string, stats: Stats | undefined, isFolder: boolean): void => {
    saves.settle(path, stats);
    if (scanning && (stats?.ctimeMs ?? 0) <= since) return;
    const isOld = scanning && (stats?.birthtimeMs ?? 0) <= since;
    onChange(path, { type: isOld ? 'modified' : 'created', isFolder });
  };

  // Loaded here, so that it does not hold up the first process.
  import('chokidar')
    .then(({ watch }) => {
      if (closed || paths.length === 0) return;
      watcher = watch(paths, { ignored, alwaysStat: true, ignorePermissionErrors: true })
        .on('ready', () => (scanning = false))
        .on('add', (path, stats) => added(path, stats, false))
        .on('addDir', (path, stats) => withFolders && !scanning && added(path, stats, true))
        .on('change', (path, stats) =>
          saves.changed(path, stats, () => onChange(path, { type: 'modified', isFolder: false })),
        )
        .on('unlink', (path) => {
          saves.settle(path);
          onChange(path, { type: 'deleted', isFolder: false });
        })
        .on(
          'unlinkDir',
          (path) => withFolders && onChange(path, { type: 'deleted', isFolder: true }),
        )
        .on('error', trouble);
    })
    .catch(trouble);

  return () => {
    closed = true;
    saves.cancel();
    void watcher?.close();
  };
}
