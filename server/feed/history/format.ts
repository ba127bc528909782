import { rmSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { readJsonFile, writeJsonFile } from '../../runtime/json-file.ts';
import { UserError } from '../../user-error.ts';

const VERSION = 1;

const Format = z.object({ version: z.number(), id: z.optional(z.string()) });

const formatFile = (directory: string): string => join(directory, 'format.json');

/** The id of the history in `directory`, if it has one. Refuses a format that it does not know. */
export function readHistoryId(directory: string): string | undefined {
  const format = readJsonFile(formatFile(directory), Format);
  if (format && format.version > VERSION) {
    throw new UserError(
      `The history in ${directory} has format ${format.version}, and this Jaffle reads up to ` +
        `${VERSION}. Upgrade Jaffle, or use another folder with --runtime-dir. It is left untouched.`,
    );
  }
  return format?.id;
}

export function writeHistoryId(directory: string, id: string): void {
  writeJsonFile(formatFile(directory), { version: VERSION, id });
}

/**
 * Removes the history's id by deleting its file, since deleting is the one change that a full disk
 * allows.
 */
export function forgetHistoryId(directory: string): void {
  rmSync(formatFile(directory), { force: true });
}
