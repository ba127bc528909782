import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';

/** The longest path that a socket can have on macOS. Linux allows four bytes more. */
const MAX_SOCKET_PATH_BYTES = 103;

const PREFIX = 'jaffle-';

/** `mkdtemp` adds six characters, and no socket of a kernel has a longer name than this. */
const LONGEST_ENDING = 'XXXXXX/kernel-5';

/**
 * Makes a folder for one kernel's sockets, which only this user can enter. It is not in `.jaffle`,
 * because a project's path may be too long for a socket, or on a shared drive that cannot hold one.
 */
export function makeSocketFolder(): string {
  const usual = resolve(tmpdir(), PREFIX);
  const fits = Buffer.byteLength(usual + LONGEST_ENDING) <= MAX_SOCKET_PATH_BYTES;
  return mkdtempSync(fits ? usual : `/tmp/${PREFIX}`);
}
