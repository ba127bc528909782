// This folder holds what starts or restarts sources without a command from the user. `Reloader`,
// here, applies edits to the config. `source-watch.ts` acts on one source's `watch` block, and
// `schedule.ts` runs a job at an interval. Each stands alone, so start with the one that you need.

import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../../shared/wording/errors.ts';
import { ConfigError } from '../../config/config-error.ts';
import { isAutomaticVariableFile } from '../../config/inputs/files.ts';
import type { Reloaded } from '../../config/reload.ts';
import { Batcher } from '../../watch/batcher.ts';
import { watchFiles } from '../../watch/file-watcher.ts';
import { beginPending } from '../../watch/pending-changes.ts';
import type { Supervisor } from '../supervisor.ts';

/**
 * How long edits must pause before a reload: long enough for an editor that empties a file and then
 * writes it.
 */
const DEBOUNCE_MS = 100;

export interface ReloaderOptions {
  directory: string;
  load(signal: AbortSignal): Promise<Reloaded>;
  onReloaded(causes: string[]): void;
  onBroken(message: string): void;
  onTrouble(message: string): void;
}

/** Applies edits to a project's config and env files. A broken edit changes nothing that runs. */
export class Reloader {
  private readonly batcher = new Batcher(DEBOUNCE_MS, 0, (causes) => {
    for (const cause of causes) this.waiting.add(cause);
    this.queue = this.queue.then(() => this.reload()).finally(beginPending());
  });
  /** The edits that no load has seen yet. All those made during a slow load share the next one. */
  private readonly waiting = new Set<string>();
  private readonly closing = new AbortController();
  private queue = Promise.resolve();
  private directory: string;
  /** Set from a move of the project's folder until a load has followed it. */
  private movedRuntimeFolder: string | undefined;
  private watched: string[] = [];
  private stopWatching: (() => void) | undefined;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly options: ReloaderOptions,
  ) {
    this.directory = options.directory;
  }

  /** Watches the files that the config was loaded from. `since` is when they were read. */
  watch(paths: string[], since: number): void {
    if (isDeepStrictEqual(paths, this.watched)) return;
    const { directory } = this;
    const { onTrouble } = this.options;
    this.stopWatching?.();
    this.watched = paths;
    const changed = (path: string): void => this.batcher.add(relative(directory, path));
    // For each missing file that it is given, the watcher lists the folder again at any write there,
    // such as one to our own redirected output. So the folder's own watcher waits for these.
    const awaited = paths.filter((path) => dirname(path) === directory && !existsSync(path));
    const stops = [
      watchFiles({
        paths: paths.filter((path) => !awaited.includes(path)),
        since,
        ignored: (path, stats) => paths.includes(path) && stats?.isDirectory() === true,
        onChange: (path) => paths.includes(path) && changed(path),
        onTrouble,
      }),
      // A variable file counts as soon as it appears, under a name that cannot be known before.
      watchFiles({
        paths: [directory],
        since,
        ignored: (path, stats) =>
          awaited.includes(path)
            ? stats?.isDirectory() === true
            : path !== directory && !isAutomaticVariableFile(path),
        onChange: changed,
        onTrouble,
      }),
    ];
    this.stopWatching = () => stops.forEach((stop) => stop());
  }

  /** Loads the config again in a project's folder that has a new name. */
  followMove(directory: string, runtimeFolder: string): void {
    this.directory = directory;
    this.movedRuntimeFolder = runtimeFolder;
    this.batcher.add('its folder');
  }

  /** Also ends a load that is under way. */
  close(): void {
    this.closing.abort();
    this.stopWatching?.();
    this.batcher.cancel();
  }

  private async reload(): Promise<void> {
    const { signal } = this.closing;
    const causes = [...this.waiting];
    this.waiting.clear();
    if (causes.length === 0 || signal.aborted) return;
    const { load, onReloaded, onBroken } = this.options;
    const since = Date.now();
    const moved = this.movedRuntimeFolder;
    try {
      const { project, consulted } = await load(signal);
      signal.throwIfAborted();
      this.watch(consulted, since);
      if (moved) this.supervisor.relocate(project, moved);
      else this.supervisor.apply(project, causes, since);
      if (moved === this.movedRuntimeFolder) this.movedRuntimeFolder = undefined;
      onReloaded(causes);
    } catch (error) {
      if (signal.aborted) return;
      if (error instanceof ConfigError)
        this.watch([...new Set([...this.watched, ...error.consulted])], since);
      this.supervisor.reportConfigError(messageOf(error));
      onBroken(messageOf(error));
    }
  }
}
