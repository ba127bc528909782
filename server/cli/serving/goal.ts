// When a project that was started to do some work has done it, and what its exit code then is.
import type { SourceState } from '../../../shared/protocol.ts';
import { hasFailed } from '../../../shared/sources/condition.ts';
import type { Supervisor } from '../../supervisor/supervisor.ts';
import { warn } from '../../terminal/output.ts';
import { exitCodeFor } from './signals.ts';
import { explainUnready } from '../client/source-report.ts';

export interface Goal {
  isReached(supervisor: Supervisor): boolean;
  /**
   * Chooses the exit code, and may tell the user why it is not 0. `signal` is set if one ended the
   * project early.
   */
  exitCode(sources: SourceState[], signal: NodeJS.Signals | undefined): number;
}

function firstFailure(sources: SourceState[]): number | undefined {
  const [first] = sources.filter(hasFailed).sort((a, b) => a.since - b.since);
  return first && (first.exitCode || 1);
}

const isUnfinished = ({ state }: SourceState): boolean =>
  ['waiting', 'starting', 'ready', 'backoff'].includes(state);

function reportNeverRan(stuck: SourceState[], sources: SourceState[]): void {
  const names = stuck.map(({ name }) => name);
  warn(`${names.join(', ')} never ran:${explainUnready(names, sources, 'unmet')}`);
}

/** The goal of `--exit-when-done`, which is reached when nothing runs any more. */
export const ALL_DONE: Goal = {
  isReached: (supervisor) => !supervisor.isBusy,
  exitCode(sources, signal) {
    const stuck = sources.filter(
      ({ state, outlook }) => state === 'waiting' && outlook === 'unmet',
    );
    if (stuck.length > 0) reportNeverRan(stuck, sources);
    const isCutShort = sources.some((source) => source.kind === 'job' && isUnfinished(source));
    return (
      firstFailure(sources) ??
      (stuck.length > 0 ? 1 : signal && isCutShort ? exitCodeFor(signal) : 0)
    );
  },
};

/** Whether some jobs have ended, or cannot get any further. */
export function haveEnded(jobs: SourceState[]): boolean {
  return jobs.every(
    (job) => job.state !== 'stopping' && (!isUnfinished(job) || job.outlook === 'unmet'),
  );
}

/**
 * The goal of `jaffle run`, which is reached when the named jobs have ended, whatever else still
 * runs.
 */
export function jobsDone(names: string[]): Goal {
  const among = (sources: SourceState[]): SourceState[] =>
    sources.filter(({ name }) => names.includes(name));
  return {
    isReached: (supervisor) => haveEnded(among(supervisor.describe())),
    exitCode(sources, signal) {
      const jobs = among(sources);
      const failure = firstFailure(jobs);
      if (failure) return failure;
      if (signal) return exitCodeFor(signal);
      const stuck = jobs.filter(({ state }) => state === 'waiting');
      const unfinished = names.filter(
        (name) => !jobs.some((job) => job.name === name && job.state === 'succeeded'),
      );
      if (stuck.length > 0) reportNeverRan(stuck, sources);
      else if (unfinished.length > 0)
        warn(`${unfinished.join(', ')} was stopped before it had finished.`);
      return unfinished.length > 0 ? 1 : 0;
    },
  };
}
