// What a shell's job control means for a program that reads single keys.
import { terminalGroups } from '../process/process-table.ts';

/** Where this process stands on its controlling terminal. With none, there is no job control. */
export type Standing = 'foreground' | 'background' | 'no terminal';

export function standing(): Standing {
  // Touching the terminal from the background would suspend the whole project, so doubt counts as that.
  const groups = terminalGroups();
  if (!groups) return 'background';
  if (groups.foreground <= 0) return 'no terminal';
  return groups.own === groups.foreground ? 'foreground' : 'background';
}

/**
 * Does what the terminal itself does for Ctrl-C or Ctrl-Z when it is not in raw mode: it signals the
 * whole job, so that a script or an `npm run` round us hears of it too.
 */
export function signalOwnJob(signal: NodeJS.Signals): void {
  process.kill(standing() === 'foreground' ? 0 : process.pid, signal);
}
