import { codeOf } from '../../shared/errors.ts';

/** What to say for each code by which the system refuses to open one more file, pipe or socket. */
const SHORTAGES: Record<string, string> = {
  EMFILE:
    'Jaffle has as many files open as "ulimit -n" allows. ' +
    'Raise that limit and start Jaffle again, or run fewer processes',
  ENFILE:
    'the whole system has too many files open, whatever "ulimit -n" allows. ' +
    'Close other programs, or raise fs.file-max (kern.maxfiles on macOS)',
};

/**
 * Names the limit and the remedy, if the error means that no file descriptor was free. The words
 * fit after a colon, and have no full stop at the end.
 */
export function describeDescriptorShortage(error: unknown): string | undefined {
  return SHORTAGES[codeOf(error) ?? ''];
}
