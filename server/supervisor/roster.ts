import { isDeepStrictEqual } from 'node:util';
import { isFromOutside } from '../../shared/sources/kinds.ts';
import type { SourceSpec } from '../config/specs/source-spec.ts';
import type { WatchSpec } from '../watch/watch-spec.ts';
import { planLaunch, type Choice } from './launch-plan.ts';
import type { Surroundings } from './runs/run-context.ts';
import { Schedule } from './triggers/schedule.ts';
import { SourceWatch } from './triggers/source-watch.ts';
import { launchesAlike, Source } from './source.ts';
import { hasRun, isStoppedOnPurpose, PLAIN_REQUEST } from './state-machine.ts';

/** What brought about a new version of the config. */
export interface Revision {
  /** The files that changed. */
  causes: string[];
  /** When the config's files were read, in milliseconds since 1970. */
  since: number;
  /** The project's folder has a new name, which changes the paths in every source's description. */
  hasMoved?: boolean;
}

/** The project's set of sources, which it brings in line with each new version of the config. */
export class Roster {
  private sources = new Map<string, Source>();
  /**
   * Sources that are gone from the config but have not stopped yet. They keep their names, so that
   * none can run twice.
   */
  private readonly leaving = new Set<Source>();
  private readonly watches = new Map<Source, SourceWatch>();
  readonly schedules = new Map<Source, Schedule>();
  private starts = new Set<string>();

  constructor(
    private readonly surroundings: Surroundings,
    private readonly choice: Choice,
    private readonly onChange: () => void,
  ) {}

  get all(): Source[] {
    return [...this.sources.values()];
  }

  get(name: string): Source | undefined {
    return this.sources.get(name);
  }

  isLeaving(source: Source): boolean {
    return this.leaving.has(source);
  }

  /** Whether it starts with the project. */
  startsByItself({ spec }: Source): boolean {
    return this.starts.has(spec.name);
  }

  /** Whether the source was left out with `--except`, and is stopped now. */
  isLeftOut({ spec, state }: Source): boolean {
    return state.name === 'stopped' && (this.choice.except?.includes(spec.name) ?? false);
  }

  /** Starts what is new, stops what is gone, and restarts what would now be launched differently. */
  apply(specs: SourceSpec[], { causes, since, hasMoved }: Revision): void {
    const { starts, watches } = planLaunch(specs, this.choice);
    const request = { ...PLAIN_REQUEST, causes };
    const before = this.sources;
    this.sources = new Map();

    for (const spec of specs) {
      const source = before.get(spec.name) ?? new Source(spec, this.surroundings, this.onChange);
      // A process's working folder moves with the project, so it need not restart. Tails and
      // watchdogs follow files by path, so they must.
      const hasMovedAlong = hasMoved && spec.kind !== 'tail' && spec.kind !== 'watchdog';
      const changed =
        (!hasMovedAlong && !launchesAlike(source.spec, spec)) || hasNewProbeToTry(source, spec);
      const newlyWanted = starts.has(spec.name) && !this.starts.has(spec.name);
      const restarts = changed && isWorthRestarting(source, spec, starts.has(spec.name));
      source.revise(spec);
      this.leaving.delete(source);
      this.sources.set(spec.name, source);
      if (restarts) source.dispatch({ type: 'restart', request });
      else if (newlyWanted) source.dispatch({ type: 'start', request });
      this.watch(source, watches.has(spec.name) ? spec.watch : undefined, since);
      this.schedule(source, watches.has(spec.name) && 'everyMs' in spec ? spec.everyMs : undefined);
    }

    for (const [name, source] of before) {
      if (this.sources.has(name)) continue;
      this.sources.set(name, source);
      if (isFromOutside(source.spec)) continue;
      this.leaving.add(source);
      this.release(source);
      source.dispatch({ type: 'stop' });
    }
    this.starts = starts;
  }

  /** Starts a source that is not from the config, in the place of any ended one of that name. */
  add(spec: SourceSpec): Source {
    const source = new Source(spec, this.surroundings, this.onChange);
    this.sources.set(spec.name, source);
    source.dispatch({ type: 'start', request: PLAIN_REQUEST });
    return source;
  }

  /** Forgets those that are gone from the config and have stopped. */
  sweep(): void {
    for (const source of this.leaving) {
      if (hasRun(source.state)) continue;
      this.leaving.delete(source);
      this.sources.delete(source.spec.name);
    }
  }

  stopWatching(): void {
    for (const source of this.all) this.release(source);
  }

  /**
   * Closes a source's watch and schedule, so that neither a changed file nor the clock starts it.
   */
  private release(source: Source): void {
    this.watch(source, undefined);
    this.schedule(source, undefined);
  }

  private schedule(source: Source, everyMs: number | undefined): void {
    const current = this.schedules.get(source);
    if (current?.everyMs === everyMs) return;
    current?.close();
    if (everyMs) this.schedules.set(source, new Schedule(everyMs, source));
    else this.schedules.delete(source);
  }

  private watch(source: Source, wanted: WatchSpec | undefined, since = 0): void {
    const current = this.watches.get(source);
    if (isDeepStrictEqual(current?.spec, wanted)) return;
    current?.close();
    if (wanted)
      this.watches.set(
        source,
        new SourceWatch(wanted, source, this.surroundings.runtimeFolder, since),
      );
    else this.watches.delete(source);
  }
}

/** Whether it has failed without ever passing its probe, and that probe has been corrected. */
function hasNewProbeToTry({ state, spec: old }: Source, spec: SourceSpec): boolean {
  if ((state.name !== 'failed' && state.name !== 'backoff') || state.wasReady) return false;
  return (
    old.kind === 'process' && spec.kind === 'process' && !isDeepStrictEqual(old.ready, spec.ready)
  );
}

/**
 * Whether a source whose launch settings have changed should restart. One that was stopped on
 * purpose stays stopped. A job runs again only if it failed and starts with the project. A process
 * that has succeeded, such as a migration, runs again only if its command is new.
 */
function isWorthRestarting(
  { state, spec: old }: Source,
  spec: SourceSpec,
  startsAtLaunch: boolean,
): boolean {
  if (isStoppedOnPurpose(state)) return false;
  if (state.name === 'succeeded' && spec.kind === 'process' && old.kind === 'process') {
    return !isDeepStrictEqual(old.launch.command, spec.launch.command);
  }
  if (spec.kind !== 'job') return true;
  return old.kind !== 'job' ? hasRun(state) : state.name === 'failed' && startsAtLaunch;
}
