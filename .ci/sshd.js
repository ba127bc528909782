import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** sshd must be started by its absolute path, and is seldom on PATH. */
export function findSshd() {
  return [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin']
    .map((folder) => join(folder, 'sshd'))
    .find((path) => existsSync(path));
}
