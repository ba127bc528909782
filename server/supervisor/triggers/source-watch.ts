import { existsSync, statSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { localFolderOf } from '../../config/specs/source-spec.ts';
import { hasRoomFor } from '../../process/descriptor-budget.ts';
import { Batcher } from '../../watch/batcher.ts';
import { FileFilter } from '../../watch/file-filter.ts';
import { watchFiles } from '../../watch/file-watcher.ts';
import { GITIGNORE } from '../../watch/gitignore.ts';
import { mapToTarget } from '../../watch/target-map.ts';
import { describeUnmatched } from '../../watch/unmatched-patterns.ts';
import type { WatchSpec } from '../../watch/watch-spec.ts';
import { describeCauses } from './causes.ts';
import type { Source, Period } from '../source.ts';
import { isStoppedOnPurpose } from '../state-machine.ts';

/** This many runs in a row, each changing the file that causes the next, are taken for a loop. */
const LOOP_LENGTH = 4;

/**
 * A process runs all the time, so only a change this soon after its start is suspected of being its
 * own doing.
 */
const PROCESS_STARTUP_MS = 1500;

/** File times come from a coarser clock than ours. */
const CLOCK_SLACK_MS = 10;

/**
 * A job that seems to loop runs at most this often. It is not stopped, because the changes may be a
 * person's quick saves.
 */
const LOOP_THROTTLE_MS = 3000;

/** Restarts a process, or runs a job, when the files of its watch block change. */
export class SourceWatch {
  private readonly batcher: Batcher;
  private stopWatching: () => void;
  private isClosed = false;
  /** The files in the coming batch that changed while the source was at work. */
  private readonly suspects = new Set<string>();
  /** For how many batches in a row each file has been a suspect. */
  private streaks = new Map<string, number>();
  private lastCountedRun = -1;

  constructor(
    readonly spec: WatchSpec,
    private readonly source: Source,
    private readonly runtimeFolder: string,
    since: number,
  ) {
    this.batcher = new Batcher(
      spec.debounceMs,
      spec.throttleMs,
      (files) => this.act(files),
      source.spec.name,
    );
    this.stopWatching = this.watch(since);
    void this.warnOfUnmatched();
  }

  close(): void {
    this.isClosed = true;
    this.stopWatching();
    this.batcher.cancel();
  }

  /**
   * Starts watching, and returns a function that stops. The watch starts over when an ignore file
   * changes.
   */
  private watch(since: number): () => void {
    const filter = new FileFilter(this.spec, this.runtimeFolder);
    const onTrouble = (message: string): void => this.source.note(message, 'warning');
    const beginAnew = (): void => {
      this.stopWatching();
      this.stopWatching = this.watch(Date.now() + 1);
    };
    const isIgnoreFile = (path: string): boolean => basename(path) === GITIGNORE;
    const { ignoreFiles } = filter;
    const stops = [
      watchFiles({
        paths: filter.paths,
        since,
        ignored: (path, stats) => {
          if (!stats || stats.isSymbolicLink()) return false;
          return stats.isDirectory()
            ? !filter.wantsFolder(path)
            : !filter.wantsFile(path) && !isIgnoreFile(path);
        },
        onChange: (path) => {
          if (filter.wantsFile(path)) this.changed(path);
          if (isIgnoreFile(path)) beginAnew();
        },
        onTrouble,
      }),
      watchFiles({
        paths: ignoreFiles,
        since,
        onChange: (path) => ignoreFiles.includes(path) && beginAnew(),
        onTrouble,
      }),
    ];
    return () => stops.forEach((stop) => stop());
  }

  private async warnOfUnmatched(): Promise<void> {
    if (!hasRoomFor('errand')) return;
    for (const warning of await describeUnmatched(
      this.spec,
      this.runtimeFolder,
      localFolderOf(this.source.spec),
    ))
      if (!this.isClosed) this.source.note(warning, 'warning');
  }

  private changed(path: string): void {
    const file = relative(this.spec.directory, path);
    const { lastRun } = this.source;
    if (lastRun && this.changedDuring(path, lastRun)) this.suspects.add(file);
    this.batcher.add(file);
  }

  private changedDuring(path: string, { start, end = Infinity }: Period): boolean {
    const last = this.source.spec.kind === 'job' ? end : Math.min(end, start + PROCESS_STARTUP_MS);
    const time = existsSync(path)
      ? (statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0)
      : Date.now();
    return time >= start - CLOCK_SLACK_MS && time <= last;
  }

  private act(causes: string[]): void {
    const { source } = this;
    this.lookForLoop();
    if (source.spec.kind === 'job') return this.runJob(causes);
    if (isStoppedOnPurpose(source.state)) return;
    source.dispatch({ type: 'restart', request: { causes, targets: [], attempt: 0 } });
  }

  private runJob(causes: string[]): void {
    const { directory, map } = this.spec;
    const wanted = [...new Set(causes.map((file) => mapToTarget(file, map) ?? file))];
    const targets = wanted.filter((target) => existsSync(resolve(directory, target)));
    if (map.length > 0 && targets.length === 0) {
      this.source.note(`not run: ${describeCauses(causes)}, but there is no ${wanted[0]}`);
    } else {
      this.source.dispatch({ type: 'start', request: { causes, targets, attempt: 0 } });
    }
  }

  private lookForLoop(): void {
    const run = this.source.runs;
    // Several batches within one run count as a single round of a loop.
    const step = run === this.lastCountedRun ? 0 : 1;
    this.lastCountedRun = run;
    this.streaks = new Map(
      [...this.suspects].map((file) => [file, (this.streaks.get(file) ?? 0) + step]),
    );
    this.suspects.clear();

    const [file, streak = 0] = [...this.streaks].find(([, length]) => length >= LOOP_LENGTH) ?? [];
    if (streak === LOOP_LENGTH && step > 0) {
      const remedy = 'If this writes it, add it to ignore_patterns';
      this.source.note(
        `this looks like a loop: ${file} changed in each of the last ${streak} runs. ${remedy}`,
        'warning',
      );
    }
    const slowed = file !== undefined && this.source.spec.kind === 'job';
    this.batcher.throttleMs = Math.max(this.spec.throttleMs, slowed ? LOOP_THROTTLE_MS : 0);
  }
}
