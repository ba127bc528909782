// This folder runs a project in this process. Start with `serve`, here, which takes the lock,
// creates the feed and the supervisor, and shuts everything down in order. It brings in the
// dashboard (`dashboard.ts`), the printed log (`print-log.ts`), `telemetry.ts` and `upkeep.ts`, and
// runs until `signals.ts` or `goal.ts` ends it. `offer.ts` and `detach.ts` come before that, to
// offer a first config and to move into the background.

import { resolve } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Reloaded } from '../../config/reload.ts';
import { pipeSpec } from '../../config/specs/source-spec.ts';
import { engines } from '../../engines.ts';
import { Feed } from '../../feed/feed.ts';
import { importWhenPossible } from '../../process/descriptor-budget.ts';
import { DiskTrouble } from '../../runtime/disk-trouble.ts';
import { acquireLock } from '../../runtime/lock.ts';
import type { RuntimeFolder } from '../../runtime/runtime-folder.ts';
import { register, unregister } from '../../runtime/registry.ts';
import type { Choice } from '../../supervisor/launch-plan.ts';
import { Reloader } from '../../supervisor/triggers/reloader.ts';
import { describeCauses } from '../../supervisor/triggers/causes.ts';
import { Supervisor } from '../../supervisor/supervisor.ts';
import { stopBlockingOnTerminal, tell, warn } from '../../terminal/output.ts';
import { openDashboard, type DashboardOptions } from './dashboard.ts';
import { ALL_DONE, type Goal } from './goal.ts';
import { inputFlags, runtimeFolder, type ConfigOptions } from '../options.ts';
import type { PrintOptions } from './print-log.ts';
import { alreadyRunning } from '../client/running.ts';
import { whenInterrupted } from './signals.ts';
import { withCauses } from '../client/source-report.ts';
import { patiently } from '../../patience.ts';
import { Telemetry } from './telemetry.ts';
import { startUpkeep } from './upkeep.ts';

/** Once asked to stop, how long to go on printing for a terminal that is behind or paused. */
const FLUSH_MS = patiently(2000);

const SLOW_STOP_MS = 1000;

export interface ServeOptions extends DashboardOptions, PrintOptions, Choice {
  quiet?: boolean;
  exitWhenDone?: boolean;
}

export interface Plan extends Pick<Reloaded, 'project' | 'consulted'> {
  loadedAt: number;
  /** The files that the command line named. */
  named: string[];
  reload(signal: AbortSignal): Promise<Reloaded>;
  /** What ends the project, other than `--exit-when-done` or a signal. */
  goal?: Goal;
  /** The name under which standard input becomes a source. */
  pipe?: { name: string; encoding?: string };
}

/** Runs a project until it is done or told to stop, and gives the exit code. */
export async function serve(plan: Plan, options: ServeOptions & ConfigOptions): Promise<number> {
  const folder = runtimeFolder(options);
  const disk = new DiskTrouble(warn);
  disk.tolerate(() => folder.create());
  const lock = await acquireLock(folder.path, disk);
  if ('holder' in lock) throw alreadyRunning(folder, lock.holder);
  try {
    disk.tolerate(() => folder.memory.remember({ files: plan.named, flags: inputFlags(options) }));
    register(folder);
    return await supervise(plan, folder, disk, options);
  } finally {
    unregister();
    disk.tolerate(() => folder.withdraw());
    lock.release();
  }
}

async function supervise(
  plan: Plan,
  folder: RuntimeFolder,
  disk: DiskTrouble,
  options: ServeOptions,
): Promise<number> {
  const { project } = plan;
  const feed = new Feed({ directory: folder.history, maxBytes: project.historyBytes, warn, disk });
  disk.tolerate(() =>
    folder.memory.remember({ runStart: { id: feed.position.id, seq: feed.lastSeq } }),
  );
  const supervisor: Supervisor = new Supervisor(project, {
    feed,
    color: !options.disableColor,
    runtimeFolder: resolve(folder.path),
    warn,
    only: options.only,
    except: options.except,
    isOneOff: options.isOneOff,
    regex: await engines.regex(),
    outfit: (spec) => telemetry.outfit(spec),
  });
  const telemetry = new Telemetry({ feed, supervisor, folder, disk });
  const interrupted = whenInterrupted(() => supervisor.kill());
  stopBlockingOnTerminal();
  const server = await openDashboard({ feed, supervisor, folder, disk, telemetry }, options);

  supervisor.apply(project, [], plan.loadedAt);
  if (plan.pipe) supervisor.add(pipeSpec(plan.pipe.name, process.stdin, plan.pipe.encoding));
  // The first processes start before anything else is set up.
  await supervisor.when(() => true);
  await nextTurn();
  const printed = options.quiet
    ? undefined
    : importWhenPossible(() => import('./print-log.ts')).then(({ printLog }) =>
        printLog(
          { feed, supervisor, server: server.info },
          { ...options, keys: options.keys && !plan.pipe },
        ),
      );
  const reloader = reloadOnChange(plan, supervisor);
  const stopUpkeep = startUpkeep(folder, feed, () => {
    register(folder);
    reloader.followMove(process.cwd(), resolve(folder.path));
  });

  const goal = plan.goal ?? (options.exitWhenDone ? ALL_DONE : undefined);
  const signal = await Promise.race([
    interrupted,
    // Before the feed is closed, printing ends only if standard output has, as with `| head`.
    ...(printed ? [printed.then(() => 'SIGPIPE' as const)] : []),
    ...(goal ? [supervisor.when(() => goal.isReached(supervisor)).then(() => undefined)] : []),
  ]);
  const atTheEnd = supervisor.describe();
  // Problems are needed only to explain a source that is left waiting, by what went wrong in its
  // dependency.
  const problems =
    goal && atTheEnd.some(({ state }) => state === 'waiting')
      ? supervisor.monitor.details().catch(() => [])
      : [];
  reloader.close();
  const slow = setTimeout(() => {
    const names = supervisor
      .describe()
      .flatMap(({ name, state }) => (state === 'stopping' ? name : []));
    warn(`Waiting for ${names.join(', ')} to stop. Ctrl-C kills what is left.`);
  }, SLOW_STOP_MS);
  await supervisor.shutDown();
  clearTimeout(slow);
  const explained = withCauses(atTheEnd, await problems);
  stopUpkeep();
  folder.restore();
  await telemetry.close();
  feed.close();
  await Promise.all([
    server.close(),
    Promise.race([printed, interrupted.then(() => sleep(FLUSH_MS))]),
  ]);
  return goal?.exitCode(explained, signal) ?? 0;
}

function reloadOnChange(plan: Plan, supervisor: Supervisor): Reloader {
  const reloader = new Reloader(supervisor, {
    directory: process.cwd(),
    load: plan.reload,
    onReloaded: (causes) => warn(`Reloaded: ${describeCauses(causes)}.`),
    onBroken(message) {
      tell(message);
      warn('This edit is not applied. Everything runs on as it was.');
    },
    onTrouble: warn,
  });
  reloader.watch(plan.consulted, plan.loadedAt);
  return reloader;
}
