// `jaffle run`: one job from start to end, with what it needs, and its exit code.
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../../../shared/feed/client.ts';
import { controlAll, withDependenciesFirst } from '../../../shared/feed/control.ts';
import type { ProjectState, SourceState } from '../../../shared/protocol.ts';
import { Printer } from '../../terminal/printer.ts';
import { followServer } from '../../terminal/remote.ts';
import { UserError } from '../../user-error.ts';
import { appearanceFor } from '../appearance.ts';
import { onceUnderWay } from './control.ts';
import { haveEnded, jobsDone } from '../serving/goal.ts';
import { loadLiveConfig } from '../load-config.ts';
import { serverOnceStarted, warnOfLaunchFlags, talkTo } from '../client/running.ts';
import { serve } from '../serving/serve.ts';
import { exitCodeFor, whenInterrupted } from '../serving/signals.ts';
import { resolveSourceNames } from '../client/source-names.ts';
import { withCauses } from '../client/source-report.ts';
import { enabledSources, leftOut, type StartOptions } from './start.ts';
import { POLL_MS } from '../client/wait-until-ready.ts';

const INSTEAD = 'To run a command of your own, use: jaffle exec -- COMMAND';

export async function run([name = '', ...files]: string[], options: StartOptions): Promise<number> {
  const word = files.find((file) => !existsSync(file));
  if (word)
    throw new UserError(
      `"jaffle run" takes one job and any config files, and there is no file ${word}. ${INSTEAD}`,
      2,
    );
  const server = await serverOnceStarted(options);
  if (server) {
    warnOfLaunchFlags({ ...options, except: undefined }, files);
    return talkTo(server, (client) => runBeside(client, name, options));
  }

  const loaded = await loadLiveConfig(files, options);
  const only = enabledSources([name], loaded.project);
  checkKinds(only, loaded.project.sources);
  // Nobody waits for its dashboard, so that need not have the project's usual port.
  const settings = {
    port: 0,
    ...options,
    only,
    except: leftOut(options, loaded.project),
    isOneOff: true,
  };
  return serve({ ...loaded, named: files, goal: jobsDone(only) }, settings);
}

function checkKinds(names: string[], sources: { name: string; kind: string }[]): void {
  const other = sources.find(
    ({ name, kind }) => names.includes(name) && kind !== 'job' && kind !== 'process',
  );
  if (other)
    throw new UserError(
      `"${other.name}" is no job, and never ends. Start it with "jaffle up ${other.name}".`,
      2,
    );
}

/**
 * Runs the job in a project that is running already. Afterwards it stops only the sources that it
 * had to start.
 */
async function runBeside(client: Client, wanted: string, options: StartOptions): Promise<number> {
  const state = await client.state();
  const names = resolveSourceNames([wanted], state.sources);
  checkKinds(names, state.sources);
  const except = resolveSourceNames(options.except ?? [], state.sources);
  const needed = withDependenciesFirst(
    names,
    state.sources.filter(({ name }) => !except.includes(name)),
  );
  const busy = needed.find(
    ({ name, kind, state }) =>
      names.includes(name) && kind === 'process' && (state === 'starting' || state === 'ready'),
  );
  if (busy)
    throw new UserError(
      `"${busy.name}" is running already. "jaffle restart ${busy.name}" starts it again.`,
    );
  const isDown = ({ state }: SourceState): boolean => state === 'stopped' || state === 'failed';
  const started = needed
    .filter((source) => names.includes(source.name) || isDown(source))
    .map(({ name }) => name);

  let signal: NodeJS.Signals | undefined;
  void whenInterrupted(() => process.exit(exitCodeFor('SIGINT'))).then((given) => (signal = given));
  await controlAll(client, 'start', started, state.sources);
  const printing = new AbortController();
  const printed = options.quiet
    ? undefined
    : print(client, state, started, options, printing.signal);
  // If the server goes, the requests below say so.
  printed?.catch(() => undefined);

  let { sources } = await client.state();
  while (!signal && !haveEnded(sources.filter(({ name }) => names.includes(name)))) {
    await sleep(POLL_MS);
    ({ sources } = await client.state());
  }
  sources = withCauses(sources, await client.problems());
  const left = sources.filter(
    ({ name, state }) =>
      started.includes(name) && !['stopped', 'succeeded', 'failed'].includes(state),
  );
  await controlAll(
    client,
    'stop',
    left.map(({ name }) => name),
    sources,
  );
  await onceUnderWay(client, started);
  printing.abort();
  await printed;
  return jobsDone(names).exitCode(sources, signal);
}

/** Prints some sources' new lines. After `enough`, it catches up and ends. */
function print(
  client: Client,
  state: ProjectState,
  only: string[],
  options: StartOptions,
  enough: AbortSignal,
): Promise<void> {
  const { rules, sources, feed } = state;
  const printer = new Printer({
    format: 'log',
    ...appearanceFor(options, state),
    sources,
    rules,
    only,
  });
  return followServer(printer, client, {
    state,
    after: feed.lastSeq,
    until: 'server stops',
    enough,
  });
}
