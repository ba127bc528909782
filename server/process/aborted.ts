import { setTimeout as sleep } from 'node:timers/promises';

const promises = new WeakMap<AbortSignal, Promise<void>>();

/** Resolves once a signal has been aborted. However often it is asked, it adds one listener. */
export function aborted(signal: AbortSignal): Promise<void> {
  let promise = promises.get(signal);
  promise ??= new Promise((resolve) =>
    signal.aborted ? resolve() : signal.addEventListener('abort', () => resolve()),
  );
  promises.set(signal, promise);
  return promise;
}

/**
 * Makes a controller that aborts after a time or when `signal` does. Abort it yourself to release
 * its timer.
 */
export function within(milliseconds: number, signal: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort, { signal: controller.signal });
  sleep(milliseconds, undefined, { signal: controller.signal }).then(abort, abort);
  return controller;
}
