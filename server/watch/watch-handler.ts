import { existsSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { Batcher } from './batcher.ts';
import { watchFiles, type FileChange } from './file-watcher.ts';
import { fnmatcher } from './fnmatch.ts';

/** What tools write while they run, and what is too large to watch. */
const NEVER_WATCHED = [
  '.git',
  'node_modules',
  '__pycache__',
  '.pytest_cache',
  '.mypy_cache',
  '.ruff_cache',
];

/** Which changes one of a WatchdogApp's handlers acts on. */
export interface HandlerWatch {
  /** The absolute path of the folder to watch. */
  path: string;
  patterns: string[];
  ignorePatterns: string[];
  ignoreDirectories: boolean;
  caseSensitive: boolean;
  debounceMs: number;
  throttleMs: number;
}

/** A change, as Python's watchdog describes it. */
export interface WatchdogEvent {
  event_type: FileChange['type'];
  src_path: string;
  is_directory: boolean;
}

interface Options {
  /** What `src_path` starts from. */
  directory: string;
  runtimeFolder: string;
  onEvents(events: WatchdogEvent[]): void;
  onTrouble(message: string): void;
}

/** Reports each batch of changes, with one event for each path, until the returned function is called. */
export function watchForHandler(
  watch: HandlerWatch,
  { directory, runtimeFolder, onEvents, onTrouble }: Options,
): () => void {
  const { patterns, ignorePatterns, caseSensitive } = watch;
  const [matches, isIgnored] = [
    fnmatcher(patterns, caseSensitive),
    fnmatcher(ignorePatterns, caseSensitive),
  ];
  const ignoresAllIn = fnmatcher(
    ignorePatterns.filter((pattern) => pattern.endsWith('*')),
    caseSensitive,
  );
  const isSkipped = (folder: string): boolean =>
    folder === runtimeFolder ||
    NEVER_WATCHED.includes(basename(folder)) ||
    ignoresAllIn(`${folder}/`) ||
    existsSync(join(folder, 'pyvenv.cfg'));

  const changes = new Map<string, FileChange>();
  const batcher = new Batcher(watch.debounceMs, watch.throttleMs, (paths) => {
    const events = paths.map((path): WatchdogEvent => {
      const { type = 'modified', isFolder = false } = changes.get(path) ?? {};
      return { event_type: type, src_path: relative(directory, path), is_directory: isFolder };
    });
    changes.clear();
    onEvents(events);
  });
  const stopWatching = watchFiles({
    paths: [watch.path],
    since: Date.now(),
    withFolders: !watch.ignoreDirectories,
    ignored: (path, stats) =>
      path !== watch.path && stats?.isDirectory() === true && isSkipped(path),
    onChange(path, change) {
      if (!matches(path) || isIgnored(path)) return;
      const isStillNew = changes.get(path)?.type === 'created' && change.type === 'modified';
      if (!isStillNew) changes.set(path, change);
      batcher.add(path);
    },
    onTrouble,
  });
  return () => {
    stopWatching();
    batcher.cancel();
  };
}
