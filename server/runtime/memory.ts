import { realpathSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';
import { readJsonFile, writeJsonFile } from './json-file.ts';

/**
 * Makes a field optional, and treats an invalid value as absent, so that it does not spoil the
 * other fields.
 */
const optional = <T>(schema: z.ZodMiniType<T>): z.ZodMiniType<T | undefined> =>
  z.catch(z.optional(schema), undefined);

const token = optional(z.string().check(z.regex(/^[\w-]{8,200}$/)));

const Remembered = z.looseObject({
  port: optional(z.int().check(z.gte(1), z.lte(65535))),
  token,
  viewerToken: token,
  files: optional(z.array(z.string())),
  /** The flags that chose among the files of the latest run, or shaped its Procfile. */
  flags: optional(
    z.partial(
      z.object({
        env: z.array(z.string()),
        procfile: z.string(),
        firstPort: z.number(),
        formation: z.string(),
      }),
    ),
  ),
  /** The last line before the latest run of the server, and the history that it is in. */
  runStart: optional(z.object({ id: z.string(), seq: z.number() })),
  /** The folder that the port and the tokens belong to. */
  home: optional(z.object({ path: z.string(), inode: z.string() })),
});

export type Remembered = Partial<z.infer<typeof Remembered>>;

/** `project.json`: what lasts from one run to the next, so that links and open tabs go on working. */
export class Memory {
  private readonly file: string;
  /** All that this process has stored, so that it can be put back if the file is deleted. */
  private latest: Remembered = {};

  constructor(private readonly folder: string) {
    this.file = join(folder, 'project.json');
  }

  /**
   * Reads what is stored. A copy of the folder, which has neither the original's path nor its
   * inode, does not get its port or tokens.
   */
  recall(): Remembered {
    const stored: Remembered = readJsonFile(this.file, Remembered) ?? {};
    if (!stored.home) return stored;
    const { path, inode } = this.home();
    const isCopy = stored.home.path !== path && stored.home.inode !== inode;
    return isCopy
      ? { files: stored.files, flags: stored.flags, runStart: stored.runStart }
      : stored;
  }

  remember(changes: Remembered): void {
    const stored = this.recall();
    this.latest = { ...stored, ...this.latest, ...changes };
    this.latest.home = this.home();
    if (!isDeepStrictEqual(stored, this.latest)) writeJsonFile(this.file, this.latest);
  }

  /**
   * Deletes the file, which is the one change that a full disk allows. The next run then makes new
   * tokens.
   */
  forget(): void {
    rmSync(this.file, { force: true });
  }

  private home(): { path: string; inode: string } {
    const inode = String(statSync(this.folder, { bigint: true }).ino);
    return { path: realpathSync.native(this.folder), inode };
  }
}
