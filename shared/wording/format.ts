// This folder has small pieces of wording that the server and the page share. This file formats
// counts, times and sizes. errors.ts reads the message or code of anything thrown, and free-name.ts
// numbers a name that is taken.

/**
 * The formatter is made on first use, because loading its locale data would slow the server's
 * start.
 */
let numbers: Intl.NumberFormat | undefined;

export function formatCount(count: number): string {
  return (numbers ??= new Intl.NumberFormat('en')).format(count);
}

/** Such as "1 line" and "1,204 lines". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The largest unit alone, such as "42s" and "3h". */
export function formatAge(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m`;
  return seconds < 86_400 ? `${Math.floor(seconds / 3600)}h` : `${Math.floor(seconds / 86_400)}d`;
}

/** Seconds in the largest unit that divides them, as a config would have them: "90s", "5m". */
export function formatInterval(seconds: number): string {
  if (seconds % 3600 === 0) return `${seconds / 3600}h`;
  return seconds % 60 === 0 ? `${seconds / 60}m` : `${seconds}s`;
}

export function formatBytes(bytes: number): string {
  const megabytes = bytes / 2 ** 20;
  return megabytes < 1000 ? `${Math.round(megabytes)} MB` : `${(megabytes / 1024).toFixed(1)} GB`;
}

/** Such as "0.25 s". */
export function formatSeconds(milliseconds: number): string {
  return `${Math.round(milliseconds / 10) / 100} s`;
}
