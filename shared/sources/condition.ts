// Questions about a source's state that the page, the terminal and the commands all ask.
import type { SourceState } from '../protocol.ts';
import { isFromOutside } from './kinds.ts';

/** Whether a source has ended when it should not have, whether or not it will be restarted. */
export const hasFailed = ({ state, exitCode }: SourceState): boolean =>
  state === 'failed' || (state === 'backoff' && exitCode !== 0);

/**
 * Whether a source has a problem although it has not failed, as a watcher does after a bad build.
 */
export const hasErrors = (source: SourceState): boolean =>
  source.problem !== null && ['starting', 'ready', 'succeeded'].includes(source.state);

/** Whether a watcher runs on, but the server under it has crashed. */
export const hasLostServer = ({ state, outlook }: SourceState): boolean =>
  state === 'ready' && outlook === 'unmet';

export const isHealthy = ({ state, problem }: SourceState): boolean =>
  state === 'ready' && problem === null;

/**
 * Whether an action on "all" sources includes this one. Stopped sources, finished work and sources
 * started from outside are left out.
 */
export const isLive = ({ kind, state }: SourceState): boolean =>
  !isFromOutside({ kind }) &&
  state !== 'stopped' &&
  state !== 'succeeded' &&
  !(kind === 'job' && state === 'failed');
