import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import type { Handler, WatchdogSpec } from '../../config/specs/app-spec.ts';
import type { KernelSession } from '../../kernel/session.ts';
import { aborted } from '../../process/aborted.ts';
import { watchForHandler, type WatchdogEvent } from '../../watch/watch-handler.ts';
import { STOPPED } from './run-app.ts';
import { formatSeconds } from '../../../shared/wording/format.ts';
import type { RunContext } from './run-context.ts';
import { describeCauses } from '../triggers/causes.ts';
import type { Outcome } from '../state-machine.ts';

/**
 * The most events of one batch that reach `code_blocks`. A checkout changes thousands of files, and
 * each event may restart a server and run a test.
 */
const MAX_EVENTS_AT_ONCE = 20;

/** Code that runs this long is pointed out, with the way to interrupt it. */
const SLOW_CODE_MS = 30_000;

/** One run of a WatchdogApp. It lives here and not in its kernel, which it needs only to run Python. */
export async function runWatchdog(spec: WatchdogSpec, context: RunContext): Promise<Outcome> {
  const { directory, handlers, start } = spec.launch;
  const { note, runtimeFolder } = context;
  const stops = handlers.map((handler) => {
    if (!existsSync(handler.path))
      note(`watch_path "${relative(directory, handler.path)}" is not there yet`, 'warning');
    const queue = new Map<string, WatchdogEvent>();
    let isWorking = false;
    const work = async (): Promise<void> => {
      for (isWorking = true; queue.size > 0 && !context.stop.aborted;) {
        const events = [...queue.values()];
        queue.clear();
        await act(spec, handler, events, context);
      }
      isWorking = false;
    };
    const onEvents = (events: WatchdogEvent[]): void => {
      for (const event of events) queue.set(event.src_path, event);
      if (!isWorking) void work();
    };
    return watchForHandler(handler, {
      directory,
      runtimeFolder,
      onEvents,
      onTrouble: (message) => note(message, 'warning'),
    });
  });
  note('ready');
  context.ready();
  if (start)
    void sessionFor(spec, context).then((session) =>
      session?.ask(spec.name, 'run', { code: start }),
    );
  await aborted(context.stop);
  for (const stop of stops) stop();
  return STOPPED;
}

async function sessionFor(
  { launch: { kernel } }: WatchdogSpec,
  { neighbors, note, stop }: RunContext,
): Promise<KernelSession | undefined> {
  const session = await neighbors.settledSession(kernel);
  if (!session && !stop.aborted)
    note(`its Python is not run, since the kernel "${kernel}" is not running`, 'warning');
  return stop.aborted ? undefined : session;
}

async function act(
  spec: WatchdogSpec,
  handler: Handler,
  events: WatchdogEvent[],
  context: RunContext,
): Promise<void> {
  const { clearCache, codeBlocks, jobs } = handler;
  const { note, neighbors, stop } = context;
  const changed = events.map(({ src_path: path }) => path);
  note(describeCauses(changed));

  const session =
    codeBlocks.length > 0 ? await sessionFor(spec, context) : neighbors.session(spec.launch.kernel);
  if (session) {
    if (codeBlocks.length > 0 && events.length > MAX_EVENTS_AT_ONCE)
      note(`only the last ${MAX_EVENTS_AT_ONCE} are handed to its code_blocks`, 'warning');
    const remedy = `To interrupt it, run "jaffle interrupt ${spec.launch.kernel}"`;
    const slow = setTimeout(
      () => note(`its Python has run for ${formatSeconds(SLOW_CODE_MS)}. ${remedy}`, 'warning'),
      SLOW_CODE_MS,
    );
    // The kernel takes requests in order, so there is no need to wait for this one.
    void session.ask(spec.name, 'refresh', { changed, modules: clearCache });
    for (const event of events.slice(-MAX_EVENTS_AT_ONCE)) {
      for (const code of codeBlocks)
        if (!stop.aborted) await session.ask(spec.name, 'run', { code, event });
    }
    clearTimeout(slow);
  }
  for (const job of jobs) if (!stop.aborted) await neighbors.runJob(job, spec.name, changed);
}
