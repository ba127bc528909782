import type { SourceSpec } from '../config/specs/source-spec.ts';

const FIRST_BACKOFF_MS = 250;
const LONGEST_BACKOFF_MS = 30_000;

/** A run that lasts this long has recovered, and the delays start over. */
const RECOVERY_MS = 10_000;

/** Why a run is wanted. */
export interface Request {
  /** The changed files that call for it. */
  causes: string[];
  /** What a job is given as arguments. */
  targets: string[];
  /** How many runs in a row have ended early before this one. */
  attempt: number;
}

export const PLAIN_REQUEST: Request = { causes: [], targets: [], attempt: 0 };

export interface Outcome {
  exitCode: number;
  description: string;
  /** What its output says went wrong. */
  cause?: string;
  /** Another try would end the same way, whatever the restart policy says. */
  isFinal?: boolean;
  /** A change to one of these files calls for another try. */
  mendedBy?: string[];
}

interface Ended {
  outcome: Outcome;
  wasReady: boolean;
}

export type State =
  | { name: 'stopped' }
  | { name: 'waiting'; request: Request }
  /** `next` is a run to follow this one. */
  | { name: 'starting' | 'ready'; request: Request; next?: Request }
  | { name: 'stopping'; next?: Request }
  | ({ name: 'succeeded' | 'failed' } & Ended)
  | ({ name: 'backoff'; request: Request; delayMs: number } & Ended);

export type Event =
  /** `start` leaves a running process alone, and gives a running job one more run. */
  | { type: 'start' | 'restart'; request: Request }
  | { type: 'stop' }
  | { type: 'dependencies met' }
  | { type: 'ready' }
  | { type: 'ended'; outcome: Outcome; lastedMs: number }
  | { type: 'delay over' }
  /** A reload has changed its `restart` attribute. */
  | { type: 'policy changed' };

type Policy = Pick<SourceSpec, 'kind' | 'restart'>;

/**
 * The whole life of a source. A run exists exactly in `starting`, `ready` and `stopping`; the only
 * way in is from `waiting`, and the only way out is `ended`. So there can never be two.
 */
export function transition(state: State, event: Event, policy: Policy): State {
  switch (state.name) {
    case 'stopped':
      return 'request' in event ? { name: 'waiting', request: event.request } : state;

    case 'succeeded':
    case 'failed':
      if (event.type === 'policy changed' && callsForRestart(state.outcome, policy))
        return { name: 'waiting', request: PLAIN_REQUEST };
      return 'request' in event ? { name: 'waiting', request: event.request } : state;

    case 'waiting':
      if ('request' in event)
        return { name: 'waiting', request: merge(state.request, event.request) };
      if (event.type === 'dependencies met') return { name: 'starting', request: state.request };
      return event.type === 'stop' ? { name: 'stopped' } : state;

    case 'starting':
    case 'ready':
      if (event.type === 'ready') return { ...state, name: 'ready' };
      if (event.type === 'stop') return { name: 'stopping' };
      if (event.type === 'restart')
        return { name: 'stopping', next: merge(state.next, event.request) };
      if (event.type === 'start' && policy.kind === 'job') {
        return { ...state, next: merge(state.next, event.request) };
      }
      return event.type === 'ended' ? afterRun(state, event, policy) : state;

    case 'stopping':
      if ('request' in event) return { name: 'stopping', next: merge(state.next, event.request) };
      if (event.type === 'stop') return { name: 'stopping' };
      if (event.type !== 'ended') return state;
      return state.next ? { name: 'waiting', request: state.next } : { name: 'stopped' };

    case 'backoff':
      if ('request' in event) return { name: 'waiting', request: event.request };
      if (event.type === 'delay over') return { name: 'waiting', request: state.request };
      if (event.type === 'policy changed' && !callsForRestart(state.outcome, policy))
        return finished(state);
      return event.type === 'stop' ? { name: 'stopped' } : state;
  }
}

function callsForRestart({ exitCode, isFinal }: Outcome, { restart }: Policy): boolean {
  return !isFinal && (restart === 'always' || (restart === 'on_failure' && exitCode !== 0));
}

function finished({ outcome, wasReady }: Ended): State {
  return { name: outcome.exitCode === 0 ? 'succeeded' : 'failed', outcome, wasReady };
}

function afterRun(
  { name, request, next }: Extract<State, { name: 'starting' | 'ready' }>,
  { outcome, lastedMs }: Extract<Event, { type: 'ended' }>,
  policy: Policy,
): State {
  if (next) return { name: 'waiting', request: next };
  const ended = { outcome, wasReady: name === 'ready' };
  if (!callsForRestart(outcome, policy)) return finished(ended);
  const attempt = lastedMs < RECOVERY_MS ? request.attempt + 1 : 1;
  const delayMs = Math.min(FIRST_BACKOFF_MS * 2 ** (attempt - 1), LONGEST_BACKOFF_MS);
  return { name: 'backoff', ...ended, delayMs, request: { ...request, causes: [], attempt } };
}

/** However many requests come before a run can start, they make one run. */
function merge(earlier: Request | undefined, later: Request): Request {
  if (!earlier) return later;
  // A run with no targets covers everything.
  const narrow = earlier.targets.length > 0 && later.targets.length > 0;
  return {
    causes: [...new Set([...earlier.causes, ...later.causes])],
    targets: narrow ? [...new Set([...earlier.targets, ...later.targets])] : [],
    attempt: 0,
  };
}

export function hasRun({ name }: State): boolean {
  return name === 'starting' || name === 'ready' || name === 'stopping';
}

/**
 * Whether the source is stopped, or is stopping with no run to follow. An edit does not restart
 * such a source.
 */
export function isStoppedOnPurpose(state: State): boolean {
  return state.name === 'stopped' || (state.name === 'stopping' && !state.next);
}
