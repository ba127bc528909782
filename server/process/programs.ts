import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** The files that a command's first word may mean, in the order that a shell would try them. */
export function programsNamed(program: string, cwd: string, searchPath: string): string[] {
  const folders = program.includes('/') ? [''] : searchPath.split(delimiter);
  return folders.map((folder) => resolve(cwd, folder, program)).filter(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
