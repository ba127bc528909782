// Connects this terminal to a process's own, for `jaffle attach` and for the `a` key.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '../../shared/feed/client.ts';
import { Typist } from '../../shared/feed/typist.ts';
import { tell, writeOut } from './output.ts';

/** Ctrl-], as in telnet. Ctrl-C and Ctrl-D belong to the process. */
export const DETACH_KEY = '\x1d';

/** After piped input has ended, how long the process has to answer it. */
const LINGER_MS = 500;

/**
 * Colours off, cursor shown, no mouse or focus reports, no bracketed paste, the usual arrow keys,
 * wrapping on, and the normal screen with no scrolling region. Setting that moves the cursor, so it is saved.
 */
export const RESTORE_TERMINAL =
  '\x1b[0m\x1b[?25h\x1b[?1000;1002;1003;1004;1006;2004l\x1b[?1l\x1b>\x1b[?7h\x1b[?1047l\x1b7\x1b[r\x1b8';

/**
 * Passes on input and output until the user detaches, the process ends for good, or `leave` is aborted.
 * With `isRaw`, the caller has put the terminal in raw mode, and the process gets every key and the window's size.
 */
export async function attach(
  client: Client,
  name: string,
  isRaw: boolean,
  leave: AbortSignal,
): Promise<void> {
  const { stdin, stdout } = process;
  const done = new AbortController();
  const output = await client.terminal(name, done.signal, !isRaw || !stdout.isTTY);
  tell(`Attached to ${name}. ${isRaw ? 'Ctrl-]' : 'Ctrl-C'} detaches, and leaves it running.`);

  const typist = new Typist(client, name);
  const detach = (): void => done.abort();
  const forward = (text: string): void => {
    const detachAt = isRaw ? text.indexOf(DETACH_KEY) : -1;
    // Piped input is read no faster than the process takes it.
    stdin.pause();
    void typist
      .type(detachAt < 0 ? text : text.slice(0, detachAt))
      .then(() => (detachAt >= 0 ? detach() : done.signal.aborted || stdin.resume()));
  };
  const linger = (): void => void sleep(LINGER_MS).then(detach);
  const resize = (): void =>
    void (isRaw && client.resize(name, stdout.columns, stdout.rows).catch(() => undefined));

  stdin.setEncoding('utf8').on('data', forward).on('end', linger).resume();
  stdout.on('resize', resize);
  leave.addEventListener('abort', detach);
  if (leave.aborted) detach();
  resize();
  let hasEnded = false;
  try {
    for await (const bytes of output) if (!(await writeOut(bytes))) return;
    hasEnded = true;
  } catch (error) {
    if (!done.signal.aborted) throw error;
  } finally {
    detach();
    stdin.off('data', forward).off('end', linger).pause();
    stdout.off('resize', resize);
    leave.removeEventListener('abort', detach);
    if (isRaw) await writeOut(RESTORE_TERMINAL);
  }
  tell(hasEnded ? `\n${name} has ended.` : '\nDetached.');
}
