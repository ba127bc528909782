import { aborted } from './aborted.ts';
import { hasRoomFor, nextRoomFor, type Work } from './descriptor-budget.ts';
import {
  describeDescriptorShortage,
  keepSpareDescriptors,
  OWN_LIMIT_REACHED,
} from './descriptors.ts';

export interface StartOptions {
  work: Work;
  stop: AbortSignal;
  /** Called once, with the limit and the remedy, if the start has to wait. */
  onShortage?(description: string): void;
}

let lastTurn: Promise<unknown> = Promise.resolve();

/**
 * Calls `start` when there are descriptors for it, and again if it fails for lack of them. Starts take
 * turns, so that each sees what those before it have opened. Gives nothing if it is stopped as it waits.
 */
export async function startWhenPossible<T>(
  start: () => T | Promise<T>,
  { work, stop, onShortage }: StartOptions,
): Promise<T | undefined> {
  const attempt = async (): Promise<{ started: T } | { shortage: string }> => {
    keepSpareDescriptors();
    if (!hasRoomFor(work)) return { shortage: OWN_LIMIT_REACHED };
    try {
      return { started: await start() };
    } catch (error) {
      const shortage = describeDescriptorShortage(error);
      if (!shortage) throw error;
      return { shortage };
    }
  };
  for (let isFirst = true; ; isFirst = false) {
    const turn = lastTurn.then(attempt);
    lastTurn = turn.catch(() => undefined);
    const result = await turn;
    if ('started' in result) return result.started;
    if (isFirst) onShortage?.(result.shortage);
    await Promise.race([nextRoomFor(work), aborted(stop)]);
    if (stop.aborted) return undefined;
  }
}
