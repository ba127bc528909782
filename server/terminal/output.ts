import { isatty } from 'node:tty';
import { codeOf } from '../../shared/wording/errors.ts';
import { refusesColor } from '../process/environment.ts';

/** Whether `stream` goes to a terminal that understands escape codes. */
export const isScreen = (stream: NodeJS.WriteStream): boolean =>
  Boolean(stream.isTTY) && process.env.TERM !== 'dumb';

/** Whether a person is at the keyboard. Some CI services give their jobs a terminal too. */
export const isInteractive = (): boolean =>
  isatty(0) && /^(?:|0|false)$/i.test(process.env.CI ?? '');

/** Whether to colour what is written to `stream`. */
export function wantsColor(stream: NodeJS.WriteStream, disabled = false): boolean {
  const { env } = process;
  if (disabled || refusesColor(env)) return false;
  return env.FORCE_COLOR !== undefined || isScreen(stream);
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

const writeError = (text: string): void => void process.stderr.write(text);

let teller = writeError;

/** From now on `write` prints our own messages, so that it can get a half-written line out of the way. */
export function tellThrough(write: (text: string) => void): void {
  teller = write;
}

/** Says our last words. They come after the terminal is given back, and do not queue behind the log. */
export function tellOnExit(message: () => void): void {
  process.once('exit', () => {
    teller = writeError;
    message();
  });
}

/**
 * Makes writes to the terminal non-blocking. Node's are synchronous, so Ctrl-S would stop the
 * server, and with it every child.
 */
export function stopBlockingOnTerminal(): void {
  for (const stream of [process.stdout, process.stderr].filter(({ isTTY }) => isTTY)) {
    Reflect.get(stream, '_handle')?.setBlocking?.(false);
  }
}

/** Says something of our own. It goes to standard error, so that standard output is only the log. */
export function tell(message: string): void {
  teller(`${message}\n`);
}

export function warn(message: string): void {
  tell(`${wantsColor(process.stderr) ? '\x1b[33mjaffle:\x1b[0m' : 'jaffle:'} ${message}`);
}
