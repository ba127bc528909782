// What a shell's job control means for a program that reads single keys.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { platform } from '../process/platform.ts';

/** Where this process stands on its controlling terminal. With none, there is no job control. */
export type Standing = 'foreground' | 'background' | 'no terminal';

export function standing(): Standing {
  try {
    const [own, foreground = 0] = groups().map(Number);
    return foreground <= 0 ? 'no terminal' : own === foreground ? 'foreground' : 'background';
  } catch {
    // Touching the terminal from the background would suspend the whole stack, so doubt counts as that.
    return 'background';
  }
}

/** Our own process group, and the one that has the terminal. */
function groups(): (string | undefined)[] {
  if (!platform.hasProc) {
    const args = ['-o', 'pgid=,tpgid=', '-p', String(process.pid)];
    return execFileSync('ps', args, { encoding: 'utf8' }).trim().split(/\s+/);
  }
  const stat = readFileSync('/proc/self/stat', 'latin1');
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return [fields[2], fields[5]];
}

/**
 * Does what the terminal itself does for Ctrl-C or Ctrl-Z when it is not in raw mode: it signals the
 * whole job, so that a script or an `npm run` round us hears of it too.
 */
export function signalOwnJob(signal: NodeJS.Signals): void {
  process.kill(standing() === 'foreground' ? 0 : process.pid, signal);
}
