import { codeOf } from '../../shared/errors.ts';
import { refusesColor } from '../process/environment.ts';

/** Whether to colour what is written to `stream`. */
export function wantsColor(stream: NodeJS.WriteStream, disabled = false): boolean {
  const { env } = process;
  if (disabled || refusesColor(env)) return false;
  return env.FORCE_COLOR !== undefined || (Boolean(stream.isTTY) && env.TERM !== 'dumb');
}

/** Resolves once standard output has taken the text, with false if it is closed, as by `| head`. */
export function writeOut(text: string | Uint8Array): Promise<boolean> {
  return new Promise((resolve) => {
    process.stdout.write(text, (error) => {
      // A reader that has left is no failure, but a full disk is.
      if (error && !/^E(?:PIPE|IO|CONNRESET)$|^ERR_STREAM/.test(codeOf(error) ?? ''))
        outputFailure ??= error;
      resolve(!error);
    });
  });
}

/** Why standard output lacks some of what was written to it. */
export let outputFailure: Error | undefined;

let makeRoom: (() => void) | undefined;

/** `clear` is called before each of our own messages, to get a half-written line out of the way. */
export function beforeTelling(clear: () => void): void {
  makeRoom = clear;
}

/** Node writes to a terminal synchronously, so Ctrl-S would stop the server, and with it every child. */
export function stopBlockingOnTerminal(): void {
  for (const stream of [process.stdout, process.stderr].filter(({ isTTY }) => isTTY)) {
    Reflect.get(stream, '_handle')?.setBlocking?.(false);
  }
}

/** Says something of our own. It goes to standard error, so that standard output is only the log. */
export function tell(message: string): void {
  makeRoom?.();
  process.stderr.write(`${message}\n`);
}

export function warn(message: string): void {
  tell(`${wantsColor(process.stderr) ? '\x1b[33mjaffle:\x1b[0m' : 'jaffle:'} ${message}`);
}
