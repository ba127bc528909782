import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal, type Client } from '../../../shared/feed/client.ts';
import { withDependenciesFirst } from '../../../shared/feed/control.ts';
import { formatSeconds } from '../../../shared/wording/format.ts';
import type { ProjectState, SourceState } from '../../../shared/protocol.ts';
import { UserError } from '../../user-error.ts';
import { explainUnready, withCauses } from './source-report.ts';

export const POLL_MS = 40;
export const DEFAULT_TIMEOUT_MS = 60_000;

export interface WaitOptions {
  wait?: boolean;
  /** In milliseconds. */
  timeout?: number;
}

/** Refuses `--timeout` without `--wait`, which would seem to wait and would not. */
export function checkWaitFlags({ wait, timeout }: WaitOptions): void {
  if (timeout !== undefined && !wait) throw new UserError('--timeout needs --wait.', 2);
}

/**
 * Gives the sources once they are ready or have succeeded, and throws as soon as one will not be.
 * With no names, it means all that start by themselves.
 */
export async function waitUntilReady(
  client: Client,
  names: string[] | undefined,
  timeoutMs = DEFAULT_TIMEOUT_MS,
): Promise<SourceState[]> {
  const deadline = performance.now() + timeoutMs;
  const isWanted = ({ name, autostart }: SourceState): boolean =>
    names?.includes(name) ?? autostart;
  for (;;) {
    const { sources } = await client.state();
    const wanted = sources.filter(isWanted);
    const gone = names?.find((name) => !wanted.some((source) => source.name === name));
    if (gone) throw new UserError(`"${gone}" has been removed from the config.`);
    if (wanted.every(({ outlook }) => outlook === 'met')) return wanted;

    const all = wanted.map(({ name }) => name);
    if (wanted.some(({ outlook }) => outlook === 'unmet')) {
      const explained = withCauses(sources, await client.problems());
      throw new UserError(`Not everything has come up:${explainUnready(all, explained, 'unmet')}`);
    }
    if (performance.now() >= deadline)
      throw new UserError(
        `Not ready after ${formatSeconds(timeoutMs)}:${explainUnready(all, sources, 'pending')}`,
      );
    await sleep(POLL_MS);
  }
}

/** Waits for the watchers to act on the edits made so far, which may restart these sources or what they need. */
export async function waitForEdits(
  client: Client,
  names: string[],
  signal: AbortSignal,
): Promise<void> {
  const { sources } = await client.state();
  const concerned = withDependenciesFirst(names, sources).map(({ name }) => name);
  await client.settle(concerned, signal).catch((error) => {
    // A server of an earlier release has no such route.
    if (!signal.aborted && !(error instanceof Refusal && error.status === 404)) throw error;
  });
}

/** Gives the state once none of the sources is on its way any more, whether it has come up or not, or at `signal`. */
export async function waitUntilSettled(
  client: Client,
  names: string[],
  signal: AbortSignal,
): Promise<ProjectState> {
  const isOnItsWay = ({ name, outlook }: SourceState): boolean =>
    outlook === 'pending' && (names.length === 0 || names.includes(name));
  while ((await client.state()).sources.some(isOnItsWay) && !signal.aborted) await sleep(POLL_MS);
  // Asking for the problems has the server read the log to its end first.
  await client.problems();
  return client.state();
}
