// Which source a key is most likely meant for, so that the key and Enter usually do it.
import type { SourceAction, SourceState } from '../../../shared/protocol.ts';
import { hasFailed } from '../../../shared/sources/condition.ts';
import { isFromOutside, traitsOf } from '../../../shared/sources/kinds.ts';

export type Purpose = SourceAction | 'show' | 'attach';

export interface Clues {
  /** The one source that the log shows, if it is narrowed to one. */
  shown?: string;
  /** The source that a key was last used on. */
  last?: string;
}

const isRunning = ({ state }: SourceState): boolean => state === 'starting' || state === 'ready';

const isDown = ({ state }: SourceState): boolean =>
  ['stopped', 'failed', 'succeeded', 'backoff'].includes(state);

/** Which sources each purpose makes sense for. */
const APPLIES: Record<Purpose, (source: SourceState) => boolean> = {
  restart: (source) => !isFromOutside(source),
  start: (source) => isDown(source) && !isFromOutside(source),
  stop: (source) => !isDown(source) || source.state === 'backoff' || source.every !== null,
  show: () => true,
  attach: (source) =>
    source.kernel !== null || (isRunning(source) && traitsOf(source).takesInput === true),
};

/** The sources that a purpose applies to, the likeliest first. Equals keep the config's order. */
export function likeliestFirst(
  purpose: Purpose,
  sources: SourceState[],
  { shown, last }: Clues,
): SourceState[] {
  /** A source's scores, compared in order: the first that differs decides, and the higher wins. */
  const merits = (source: SourceState): number[] =>
    [
      source.name === shown,
      purpose === 'attach' && isRunning(source),
      purpose === 'attach' && (source.tty || source.kernel !== null),
      purpose === 'start' && source.name === last && source.state === 'stopped',
      hasFailed(source) ? source.since : 0,
      source.problem?.time ?? 0,
      source.name === last,
      // A job that has succeeded, such as a migration, is seldom what is meant.
      source.kind === 'process',
      // A database is needed by others and needs none. One's own code is the other way round.
      !sources.some(({ dependsOn }) => dependsOn.includes(source.name)) ||
        source.dependsOn.length > 0,
    ].map(Number);
  return sources
    .filter(APPLIES[purpose])
    .map((source) => ({ source, own: merits(source) }))
    .sort((a, b) => b.own.map((merit, index) => merit - (a.own[index] ?? 0)).find(Boolean) ?? 0)
    .map(({ source }) => source);
}
