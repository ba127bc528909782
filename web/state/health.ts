import type { SourceState } from '../../shared/protocol.ts';

export const hasFailed = ({ state }: SourceState): boolean =>
  state === 'failed' || state === 'backoff';

/** It has not failed, but its output says that something is wrong, as a watcher's does after a bad build. */
export const hasErrors = (source: SourceState): boolean =>
  source.problem !== null && ['starting', 'ready', 'succeeded'].includes(source.state);

export const isHealthy = ({ state, problem }: SourceState): boolean =>
  state === 'ready' && problem === null;
