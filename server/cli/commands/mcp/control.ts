import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { BUDGET_BYTES } from '../../../../shared/brief/budget.ts';
import { controlAll } from '../../../../shared/feed/control.ts';
import type { SourceState } from '../../../../shared/protocol.ts';
import { ProjectFiles } from '../../../config/inputs/files.ts';
import { UserError } from '../../../user-error.ts';
import { withoutQuotations } from '../../client/screened-project.ts';
import { sourcesNamed } from '../../client/source-names.ts';
import { downAtStart } from '../up.ts';
import { waitForEdits } from '../../client/wait-until-ready.ts';
import { patiently } from '../../../patience.ts';
import { logs } from './logs.ts';
import { NOT_RUNNING, sourcesAnswer, whileRunning, type Call, type Running } from './project.ts';
import { outcomeOf, patienceOf, type Patience } from './wait.ts';

export const CONTROL_ACTIONS = ['up', 'start', 'stop', 'restart', 'run'] as const;

type Action = (typeof CONTROL_ACTIONS)[number];

interface Input {
  action?: Action;
  sources?: string[];
  timeout?: number;
}

/** The part of an answer that says how a job has ended. Its output gets the rest. */
const OUTCOME_BYTES = BUDGET_BYTES.least;

/**
 * The longest wait for pending edits before an action. A reload takes less, and a throttled job
 * must not hold the action up.
 */
const EDITS_MS = patiently(3000);

/** Starts the project in the background, as `jaffle up` does. That prints the owner's link, which is not passed on. */
async function launch({ options }: Call): Promise<void> {
  if (!new ProjectFiles('.').defaultFile())
    throw new UserError(
      `${process.cwd()} has no jaffle.hcl or Procfile. "jaffle init" writes one.`,
    );
  const args = [process.argv[1] ?? '', 'up', '--runtime-dir', options.runtimeDir];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const [messages] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  if (!messages.includes('Dashboard: ') && child.exitCode !== 0)
    throw new UserError(`The project cannot start: ${withoutQuotations(messages)}`);
}

function check(action: Action, named: SourceState[], all: SourceState[]): void {
  const namesOf = (sources: SourceState[]): string =>
    sources.map(({ name }) => name).join(', ') || 'none';
  const jobs = all.filter(({ kind }) => kind === 'job');
  if (action === 'run' && (named.length === 0 || named.some(({ kind }) => kind !== 'job')))
    throw new UserError(
      `run needs the name of a job in "sources". The jobs are: ${namesOf(jobs)}.`,
    );
  if (action !== 'up' && named.length === 0)
    throw new UserError(`${action} needs names in "sources". The sources are: ${namesOf(all)}.`);
}

async function act(
  running: Running,
  input: Input,
  patience: Patience,
  call: Call,
  isNew: boolean,
): Promise<string> {
  const { action = 'up', sources: wanted = [] } = input;
  const { owner, viewer } = running;
  // The agent may just have added the source to the config.
  await waitForEdits(viewer, [], AbortSignal.any([patience.signal, AbortSignal.timeout(EDITS_MS)]));
  const { sources, feed } = await viewer.state();
  const named = wanted.length > 0 ? sourcesNamed(wanted, sources) : [];
  check(action, named, sources);
  const names = named.map(({ name }) => name);
  const targets = names.length > 0 || isNew ? names : downAtStart(sources);
  await controlAll(
    owner,
    action === 'stop' || action === 'restart' ? action : 'start',
    targets,
    sources,
  );

  const { state, opening } = await outcomeOf(running, names, patience);
  const shown = sourcesNamed(names, state.sources);
  if (action !== 'run') return sourcesAnswer(opening, shown, state.feed);
  const outcome = sourcesAnswer(opening, shown, state.feed, OUTCOME_BYTES).replace(
    /\ncursor: .*$/,
    '',
  );
  const room = BUDGET_BYTES.usual - OUTCOME_BYTES;
  return `${outcome}\n${await logs({ sources: names, after: { seq: feed.lastSeq }, max_bytes: room }, call)}`;
}

export async function control(input: Input, call: Call): Promise<string> {
  const patience = patienceOf(input.timeout, call);
  const tryTo = (isNew: boolean): Promise<string | undefined> =>
    whileRunning(call, (running) => act(running, input, patience, call, isNew));
  const answer = await tryTo(false);
  if (answer !== undefined) return answer;
  if ((input.action ?? 'up') !== 'up')
    throw new UserError('The project is not running. Call control with action "up" first.');
  await launch(call);
  return (await tryTo(true)) ?? NOT_RUNNING;
}
