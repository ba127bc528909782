// This folder notices changes to files. Start with `watchFiles`, here, which wraps chokidar;
// `file-filter.ts` chooses what a `watch` block sees, and `batcher.ts` debounces the changes.
// `pending-changes.ts` lets a command wait until edits have been acted on. `watch-handler.ts`
// serves a WatchdogApp, and `follow-file.ts` polls a file for a `tail` block.

import type { Stats } from 'node:fs';
import type { FSWatcher } from 'chokidar';
import { codeOf, messageOf } from '../../shared/wording/errors.ts';
import { hasRoomFor, importWhenPossible } from '../process/descriptor-budget.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';
import { beginPending } from './pending-changes.ts';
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

/** After a lack of descriptors, the wait before watching begins anew. It doubles each time. */
const FIRST_RETRY_MS = 500;

const RAISE_OR_NARROW = 'or watch less, with narrower patterns or with ignore_patterns.';

export function describeWatchError(error: unknown): string {
  const remedies: Record<string, string> = {
    ENOSPC: `the system is out of inotify watches. Run "sudo sysctl fs.inotify.max_user_watches=524288", ${RAISE_OR_NARROW}`,
    EMFILE: `too many files or watchers are open. Raise "ulimit -n" and fs.inotify.max_user_instances, ${RAISE_OR_NARROW}`,
  };
  return `Some changes will be missed: ${remedies[codeOf(error) ?? ''] ?? describeDescriptorShortage(error) ?? messageOf(error)}`;
}

let chokidar: Promise<typeof import('chokidar')> | undefined;

/** Loads chokidar on demand, so that it does not hold up the first process. */
function loadChokidar(): Promise<typeof import('chokidar')> {
  return (chokidar ??= importWhenPossible(() => import('chokidar')));
}

/** Reports files that are added, changed or removed, until the returned function is called. */
export function watchFiles({
  paths,
  ignored,
  since,
  withFolders,
  onChange: report,
  onTrouble,
}: FileWatcherOptions): () => void {
  let watcher: FSWatcher | undefined;
  let closed = false;
  let scanning = true;
  // An edit made before watching has begun is found by the first scan.
  const endFirstScan = beginPending();
  let retry: NodeJS.Timeout | undefined;
  let retryMs = FIRST_RETRY_MS;
  /** When each change was reported, so that a later scan reports only those that were missed. */
  const reportedAt = new Map<string, number>();
  const onChange = (path: string, change: FileChange): void => {
    if (change.type === 'deleted') reportedAt.delete(path);
    else reportedAt.set(path, Date.now() + 1);
    report(path, change);
  };
  const saves = new SaveGuard();
  const troubles = new Set<string | undefined>();
  const trouble = (error: unknown): void => {
    endFirstScan();
    if (!troubles.has(codeOf(error))) onTrouble(describeWatchError(error));
    troubles.add(codeOf(error));
    if (describeDescriptorShortage(error) && !closed) retry ??= setTimeout(beginAnew, retryMs);
  };
  const beginAnew = (): void => {
    if (!hasRoomFor('errand')) return void retry?.refresh();
    retry = undefined;
    retryMs *= 2;
    void watcher?.close();
    begin();
  };

  const added = (path: string, stats: Stats | undefined, isFolder: boolean): void => {
    saves.settle(path, stats);
    if (scanning && (stats?.ctimeMs ?? 0) <= (reportedAt.get(path) ?? since)) return;
    const isOld = scanning && (stats?.birthtimeMs ?? 0) <= (reportedAt.get(path) ?? since);
    onChange(path, { type: isOld ? 'modified' : 'created', isFolder });
  };

  const begin = (): void =>
    void loadChokidar()
      .then(({ watch }) => {
        if (closed || paths.length === 0) return endFirstScan();
        scanning = true;
        watcher = watch(paths, { ignored, alwaysStat: true, ignorePermissionErrors: true })
          .on('ready', () => (scanning = false))
          .on('ready', endFirstScan)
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
  begin();

  return () => {
    closed = true;
    endFirstScan();
    clearTimeout(retry);
    saves.cancel();
    void watcher?.close();
  };
}
