import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import type { ZodMiniType } from 'zod/mini';

/** Reads one of our own small files. One that is missing or damaged counts as not there. */
export function readJsonFile<T>(path: string, schema: ZodMiniType<T>): T | undefined {
  try {
    return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return undefined;
  }
}

/**
 * Writes a JSON file that only this user can read, by a rename, so that no reader ever sees half of
 * it.
 */
export function writeJsonFile(path: string, value: unknown): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, `${JSON.stringify(value)}\n`, { mode: 0o600 });
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    throw error;
  }
}
