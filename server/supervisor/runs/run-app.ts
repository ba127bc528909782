import { setTimeout as sleep } from 'node:timers/promises';
import type { AppSpec } from '../../config/specs/app-spec.ts';
import type { KernelSession, Result } from '../../kernel/session.ts';
import { aborted } from '../../process/aborted.ts';
import type { RunContext } from './run-context.ts';
import type { Outcome } from '../state-machine.ts';

/**
 * An app has `INTERRUPT_AFTER_MS` to stop before its kernel is interrupted, and then `STOP_MS`
 * more.
 */
const INTERRUPT_AFTER_MS = 1500;
const STOP_MS = 3000;

export const STOPPED: Outcome = { exitCode: 0, description: 'stopped' };

/** One run of an app: from the making of its instance until it or its kernel is stopped. */
export async function runApp({ name, launch }: AppSpec, context: RunContext): Promise<Outcome> {
  const session = context.neighbors.session(launch.kernel);
  if (!session)
    return {
      exitCode: 1,
      description: `cannot start: its kernel "${launch.kernel}" is not running`,
    };
  const { variable, className, options, start } = launch;

  // The kernel takes requests in order, so the apps that start together all exist before any `start`.
  const begin = async (): Promise<Result> => {
    const created = await session.ask(name, 'create', { variable, class_name: className, options });
    return created.failure || !start || context.stop.aborted
      ? created
      : session.ask(name, 'run', { code: start });
  };
  let isFaulty = false;
  session.healthListeners.set(name, (fault) => {
    isFaulty = fault !== undefined;
    context.faulted(fault);
  });
  const stopped = aborted(context.stop);
  const { failure, files }: Result = await Promise.race([begin(), stopped.then(() => ({}))]);
  if (!failure && !context.stop.aborted) {
    if (!isFaulty) context.note('ready');
    context.ready();
    await stopped;
  }
  session.healthListeners.delete(name);
  await destroy(session, name, context);
  return failure ? { exitCode: 1, description: `failed: ${failure}`, mendedBy: files } : STOPPED;
}

async function destroy(
  session: KernelSession,
  name: string,
  { hurry, stop }: RunContext,
): Promise<void> {
  const destroyed = session.ask(name, 'destroy', {});
  const within = (milliseconds: number): Promise<unknown> =>
    Promise.race([
      destroyed,
      sleep(milliseconds, false, { signal: hurry, ref: false }).catch(() => true),
    ]);
  if (await within(INTERRUPT_AFTER_MS)) return;
  // The kernel is busy, perhaps with a test that hangs. Whichever app asked for that work, this one
  // may be doing it.
  if (stop.aborted) session.interrupt();
  await within(STOP_MS);
}
