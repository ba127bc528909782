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

/** It is aborted after a time, or by `signal`, or by hand. */
export function within(milliseconds: number, signal: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort, { signal: controller.signal });
  sleep(milliseconds, undefined, { signal: controller.signal }).then(abort, abort);
  return controller;
}
