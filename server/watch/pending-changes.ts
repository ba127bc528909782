// An edit takes a moment to have its effect: a watcher hears of it, waits for more, and perhaps loads
// the config again. This knows what is on that way, so that whoever has just edited can wait for it.
import { setTimeout as sleep } from 'node:timers/promises';

/** The system and chokidar report a change within this time. A file that is replaced takes chokidar 100 ms. */
const NOTICE_MS = 150;

/**
 * How many rounds of pending work are awaited, since one can cause the next: a scan may find a
 * half-saved file, whose batch starts a reload, which begins a new scan.
 */
const MAX_STAGES = 5;

/**
 * The pending work, each with the name of the one source that it concerns, or none if it may
 * concern any.
 */
const underWay = new Map<Promise<void>, string | undefined>();

/** Marks some work as pending until the returned function is called. */
export function beginPending(source?: string): () => void {
  let end = (): void => undefined;
  const ended = new Promise<void>((resolve) => (end = resolve));
  underWay.set(ended, source);
  return () => {
    underWay.delete(ended);
    end();
  };
}

/** Resolves when the edits made so far have been acted on. With no names, that is for all sources. */
export async function pendingChangesDone(names: string[]): Promise<void> {
  await sleep(NOTICE_MS);
  const seen = new Set<string>();
  for (let stage = 0; stage < MAX_STAGES; stage++) {
    // A file that never stops changing keeps its source's batches coming, and only the first is awaited.
    const awaited = [...underWay].filter(
      ([, source]) =>
        source === undefined ||
        (!seen.has(source) && (names.length === 0 || names.includes(source))),
    );
    for (const [, source] of awaited) if (source !== undefined) seen.add(source);
    await Promise.all(awaited.map(([ended]) => ended));
  }
}
