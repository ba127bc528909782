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
