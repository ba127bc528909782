import { formatSeconds } from '../../../shared/wording/format.ts';
import type { StopSpec } from '../../config/specs/source-spec.ts';
import { aborted, within } from '../../process/aborted.ts';
import { describeEnding, exitCodeOf, type Ending } from '../../process/ending.ts';
import type { PortHolder } from '../readiness/port-holders.ts';
import type { RunContext } from './run-context.ts';

export interface Stoppable {
  stop: StopSpec;
  holders: PortHolder[];
  /** Runs a command in the run's folder and environment, with its output in the log. */
  runAside(command: string | string[], stop: AbortSignal): Promise<Ending>;
  /** Resolves when the run has ended. It may give up once `stop` is aborted. */
  whenGone(stop: AbortSignal): Promise<unknown>;
}

/**
 * Tries a run's `stop_command`, if it has one. Returns the reason if that failed to stop the run.
 */
export async function tryStopCommand(
  { stop, holders, runAside, whenGone }: Stoppable,
  { note, hurry }: RunContext,
): Promise<string | undefined> {
  if (!stop.command || hurry.aborted) return undefined;
  // A command such as `redis-cli shutdown` would stop whoever has the port.
  for (const holder of holders)
    if (!(await holder.isGone()))
      return `stop_command is not run, because ${holder.name} has port ${holder.port}`;

  note('running its stop_command');
  const { line, timeoutMs } = stop.command;
  const patience = within(timeoutMs, hurry);
  const ending = await runAside(line, patience.signal);
  const wasCutShort = patience.signal.aborted;
  patience.abort();
  if (hurry.aborted) return undefined;
  if (wasCutShort) return `stop_command has not finished in ${formatSeconds(timeoutMs)}`;
  if (exitCodeOf(ending) !== 0) return `stop_command ${describeEnding(ending)}`;

  const grace = within(stop.timeoutMs, hurry);
  await Promise.race([whenGone(grace.signal), aborted(grace.signal)]);
  const hasOutlasted = grace.signal.aborted && !hurry.aborted;
  grace.abort();
  return hasOutlasted
    ? `stop_command has not ended it in ${formatSeconds(stop.timeoutMs)}`
    : undefined;
}
