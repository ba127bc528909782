// Questions about a source's state that the page, the terminal and the commands all ask.
import type { SourceState } from '../protocol.ts';
import { isFromOutside } from './kinds.ts';

/** It has ended by itself when it should not have, whether or not it will be restarted. */
export const hasFailed = ({ state, exitCode }: SourceState): boolean =>
  state === 'failed' || (state === 'backoff' && exitCode !== 0);

/** It has not failed, but its output says that something is wrong, as a watcher's does after a bad build. */
export const hasErrors = (source: SourceState): boolean =>
  source.problem !== null && ['starting', 'ready', 'succeeded'].includes(source.state);

export const isHealthy = ({ state, problem }: SourceState): boolean =>
  state === 'ready' && problem === null;

/** It is one of "all", which leaves out what is stopped, and work that is done. */
export const isLive = ({ kind, state }: SourceState): boolean =>
  !isFromOutside({ kind }) &&
  state !== 'stopped' &&
  state !== 'succeeded' &&
  !(kind === 'job' && state === 'failed');
