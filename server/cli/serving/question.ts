// Asks a question without `process.stdin`, which stays untouched for whoever reads keys afterwards.
import { closeSync, openSync, readSync } from 'node:fs';
import { isatty } from 'node:tty';
import { standing } from '../../terminal/job-control.ts';
import { isInteractive } from '../../terminal/output.ts';

/** A terminal hands over one line at a time, and none that is longer than this. */
const MAX_LINE_BYTES = 4096;

/** Whether a person is there to answer. The system stops a background job that reads from its terminal. */
export const canAsk = (): boolean => isInteractive() && isatty(2) && standing() === 'foreground';

/**
 * Asks a yes-or-no question, and blocks the process until it is answered. Enter alone means yes,
 * and the end of input means no.
 */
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
