import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { codeOf, messageOf } from '../../shared/wording/errors.ts';
import { platform } from './platform.ts';

/**
 * The message for reaching our own limit on open files. Like the next one, it fits after a colon
 * and has no final full stop.
 */
export const OWN_LIMIT_REACHED =
  'Jaffle has as many files open as "ulimit -n" allows. ' +
  'Raise that limit and start Jaffle again, or run fewer processes';

const SYSTEM_LIMIT_REACHED =
  'the whole system has too many files open, whatever "ulimit -n" allows. ' +
  'Close other programs, or raise fs.file-max (kern.maxfiles on macOS)';

/** Names the limit and the remedy, if the error means that no file descriptor was free. */
export function describeDescriptorShortage(error: unknown): string | undefined {
  // A worker thread that cannot start has the system's code only in its message.
  const code = codeOf(error) === 'ERR_WORKER_INIT_FAILED' ? messageOf(error) : codeOf(error);
  if (code?.includes('EMFILE')) return OWN_LIMIT_REACHED;
  return code?.includes('ENFILE') ? SYSTEM_LIMIT_REACHED : undefined;
}

let limitFromShell: string | undefined;

/**
 * This process's limit on open files. Node has no call for it, so it comes from /proc, or from a
 * shell, which inherits it.
 */
function descriptorLimit(): number {
  const limit = platform.hasProc
    ? /^Max open files +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1]
    : (limitFromShell ??= execFileSync('/bin/sh', ['-c', 'ulimit -n'], { encoding: 'utf8' }));
  return Number(limit) || Infinity;
}

/** How many more descriptors this process may open, or Infinity if that cannot be known. */
export function countFreeDescriptors(): number {
  try {
    return descriptorLimit() - readdirSync(platform.hasProc ? '/proc/self/fd' : '/dev/fd').length;
  } catch (error) {
    return describeDescriptorShortage(error) ? 0 : Infinity;
  }
}

/**
 * How many descriptors are held in reserve. Reading /proc takes one at a time, and running `ps`
 * takes about a dozen.
 */
const SPARE_COUNT = platform.hasProc ? 1 : 16;
const spares: number[] = [];

/** Holds a few descriptors open for `withSpareDescriptors` to give up. */
export function keepSpareDescriptors(): void {
  try {
    while (spares.length < SPARE_COUNT) spares.push(openSync('/dev/null', 'r'));
  } catch {
    // The next call tries again.
  }
}

/** Runs something brief that has to work even when no descriptor is free. */
export function withSpareDescriptors<T>(work: () => T): T {
  for (const descriptor of spares.splice(0)) closeSync(descriptor);
  try {
    return work();
  } finally {
    keepSpareDescriptors();
  }
}
