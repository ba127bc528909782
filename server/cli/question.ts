// Asks a question without `process.stdin`, which stays untouched for whoever reads keys afterwards.
import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { platform } from '../process/platform.ts';

/** A terminal hands over one line at a time, and none that is longer than this. */
const MAX_LINE_BYTES = 4096;

/** Whether a person is there to answer. */
export function canAsk(): boolean {
  const isCi = !/^(?:false|0|)$/i.test(process.env.CI ?? '');
  return isatty(0) && isatty(2) && !isCi && isInForeground();
}

/** The system stops a background job that reads from its terminal. */
function isInForeground(): boolean {
  if (platform.hasProc) {
    // After the name in brackets come the state, parent, group, session, terminal and its group.
    const stat = readFileSync('/proc/self/stat', 'latin1');
    const [, , group, , , terminalGroup] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return group === terminalGroup;
  }
  const args = ['-o', 'stat=', '-p', String(process.pid)];
  return spawnSync('ps', args, { encoding: 'utf8' }).stdout?.includes('+') ?? false;
}

/** Enter alone means yes, and the end of input means no. Nothing else runs while it waits. */
export function confirm(question: string): boolean {
  // Standard input may have been left non-blocking, which a descriptor of our own is not.
  const terminal = openSync('/dev/tty', 'r');
  try {
    for (;;) {
      process.stderr.write(`${question} [Y/n] `);
      const buffer = Buffer.alloc(MAX_LINE_BYTES);
      const line = buffer.toString('utf8', 0, readSync(terminal, buffer));
      if (!line.endsWith('\n')) {
        process.stderr.write('\n');
        return false;
      }
      if (/^(?:y|yes|)$/i.test(line.trim())) return true;
      if (/^(?:n|no|q)$/i.test(line.trim())) return false;
    }
  } finally {
    closeSync(terminal);
  }
}
