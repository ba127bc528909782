import { describe, expect, test } from 'vitest';
import {
  hasRun,
  isStoppedOnPurpose,
  PLAIN_REQUEST,
  transition,
  type Event,
  type State,
} from '../../../server/supervisor/state-machine.ts';

type Policy = Parameters<typeof transition>[2];

const PROCESS: Policy = { kind: 'process', restart: 'never' };
const JOB: Policy = { kind: 'job', restart: 'never' };
const RETRIED: Policy = { kind: 'process', restart: 'on_failure' };

const requestFor = (...files: string[]) => ({ causes: files, targets: files, attempt: 0 });
const earlier = requestFor('a');
const later = requestFor('b');
const both = requestFor('a', 'b');

const success = { exitCode: 0, description: 'exited with code 0' };
const failure = { exitCode: 1, description: 'exited with code 1' };

const STATES = {
  stopped: { name: 'stopped' },
  waiting: { name: 'waiting', request: earlier },
  starting: { name: 'starting', request: earlier },
  ready: { name: 'ready', request: earlier },
  stopping: { name: 'stopping' },
  succeeded: { name: 'succeeded', outcome: success, wasReady: true },
  failed: { name: 'failed', outcome: failure, wasReady: true },
  backoff: { name: 'backoff', outcome: failure, wasReady: true, request: earlier, delayMs: 250 },
} satisfies Record<State['name'], State>;

const EVENTS = {
  start: { type: 'start', request: later },
  restart: { type: 'restart', request: later },
  stop: { type: 'stop' },
  'dependencies met': { type: 'dependencies met' },
  ready: { type: 'ready' },
  ended: { type: 'ended', outcome: failure, lastedMs: 0 },
  'delay over': { type: 'delay over' },
  'policy changed': { type: 'policy changed' },
} satisfies Record<Event['type'], Event>;

const waiting = (request = later): State => ({ name: 'waiting', request });
const stoppingFor = (next = later): State => ({ name: 'stopping', next });

/** Where each event leads a process that is never restarted. An event that is left out changes nothing. */
const TABLE: Record<State['name'], Partial<Record<Event['type'], State>>> = {
  stopped: { start: waiting(), restart: waiting() },
  waiting: {
    start: waiting(both),
    restart: waiting(both),
    stop: STATES.stopped,
    'dependencies met': STATES.starting,
  },
  starting: {
    restart: stoppingFor(),
    stop: STATES.stopping,
    ready: STATES.ready,
    ended: { ...STATES.failed, wasReady: false },
  },
  ready: { restart: stoppingFor(), stop: STATES.stopping, ended: STATES.failed },
  stopping: { start: stoppingFor(), restart: stoppingFor(), ended: STATES.stopped },
  succeeded: { start: waiting(), restart: waiting() },
  failed: { start: waiting(), restart: waiting() },
  backoff: {
    start: waiting(),
    restart: waiting(),
    stop: STATES.stopped,
    'delay over': waiting(earlier),
    'policy changed': STATES.failed,
  },
};

describe.for(Object.values(STATES))('in $name', (state) => {
  test.for(Object.values(EVENTS))('$type', (event) => {
    expect(transition(state, event, PROCESS)).toEqual(TABLE[state.name][event.type] ?? state);
  });
});

describe('with another run to follow', () => {
  const running: State = { name: 'ready', request: PLAIN_REQUEST, next: earlier };

  test.for<[State, Event, State]>([
    [STATES.starting, EVENTS.start, { ...STATES.starting, next: later }],
    [{ ...running, name: 'starting' }, EVENTS.ready, running],
    [running, EVENTS.start, { ...running, next: both }],
    [running, EVENTS.restart, stoppingFor(both)],
    [running, EVENTS.stop, STATES.stopping],
    [running, EVENTS.ended, waiting(earlier)],
    [stoppingFor(earlier), EVENTS.start, stoppingFor(both)],
    [stoppingFor(earlier), EVENTS.stop, STATES.stopping],
    [stoppingFor(earlier), EVENTS.ended, waiting(earlier)],
  ])('a job in $0.name gets $1.type', ([state, event, expected]) => {
    expect(transition(state, event, JOB)).toEqual(expected);
  });

  test('a request for everything is not narrowed by a request for some files', () => {
    expect(transition(waiting(PLAIN_REQUEST), EVENTS.start, JOB)).toEqual(
      waiting({ ...later, targets: [] }),
    );
  });
});

test.for([
  { restart: 'never', outcome: success, name: 'succeeded' },
  { restart: 'never', outcome: failure, name: 'failed' },
  { restart: 'on_failure', outcome: success, name: 'succeeded' },
  { restart: 'on_failure', outcome: failure, name: 'backoff' },
  { restart: 'always', outcome: success, name: 'backoff' },
  { restart: 'always', outcome: failure, name: 'backoff' },
  { restart: 'always', outcome: { ...failure, isFinal: true }, name: 'failed' },
] as const)('with restart $restart, code $outcome.exitCode leads to $name', (row) => {
  const { restart, outcome, name } = row;
  const policy = { ...PROCESS, restart };
  const ended = transition(STATES.ready, { ...EVENTS.ended, outcome }, policy);
  expect(ended).toMatchObject({ name, outcome });

  // The same holds when a reload brings that policy after the run has ended.
  const changed = (state: State) => transition(state, EVENTS['policy changed'], policy).name;
  expect(changed({ ...STATES.backoff, outcome })).toBe(name);
  expect(changed(transition(STATES.ready, { ...EVENTS.ended, outcome }, PROCESS))).toBe(
    name === 'backoff' ? 'waiting' : name,
  );
});

test.for([
  { attempt: 0, lastedMs: 0, delayMs: 250, next: 1 },
  { attempt: 1, lastedMs: 0, delayMs: 500, next: 2 },
  { attempt: 6, lastedMs: 9_999, delayMs: 16_000, next: 7 },
  { attempt: 7, lastedMs: 0, delayMs: 30_000, next: 8 },
  { attempt: 7, lastedMs: 10_000, delayMs: 250, next: 1 },
])('after $attempt crashes, a run of $lastedMs ms is followed by a delay of $delayMs', (row) => {
  const { attempt, lastedMs, delayMs, next } = row;
  const state: State = { name: 'ready', request: { ...earlier, attempt } };
  expect(transition(state, { ...EVENTS.ended, lastedMs }, RETRIED)).toEqual({
    ...STATES.backoff,
    delayMs,
    request: { causes: [], targets: earlier.targets, attempt: next },
  });
});

test('a run exists in three states, and a source that is restarting is not stopped on purpose', () => {
  const namesOf = (check: (state: State) => boolean) =>
    Object.values(STATES).flatMap((state) => (check(state) ? state.name : []));
  expect(namesOf(hasRun)).toEqual(['starting', 'ready', 'stopping']);
  expect(namesOf(isStoppedOnPurpose)).toEqual(['stopped', 'stopping']);
  expect(isStoppedOnPurpose(stoppingFor())).toBe(false);
});
