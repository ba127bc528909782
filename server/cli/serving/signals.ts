import { constants } from 'node:os';

/** The exit code that a shell reports for a command which this signal has ended. */
export const exitCodeFor = (signal: NodeJS.Signals): number => 128 + constants.signals[signal];

/**
 * A second SIGINT this soon is ignored under npm, which passes on the Ctrl-C that the terminal has
 * already sent us.
 */
const ECHO_MS = 100;

/** Resolves at the first signal to stop. A later Ctrl-C calls `onInsist`. */
export function whenInterrupted(onInsist: () => void): Promise<NodeJS.Signals> {
  const echoMs = process.env.npm_command ? ECHO_MS : 0;
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const) {
      process.on(signal, () => {
        if (signal === 'SIGINT' && performance.now() - (firstAt ?? Infinity) >= echoMs) onInsist();
        firstAt ??= performance.now();
        resolve(signal);
      });
    }
  });
}
