import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';

import { readJsonFile, writeJsonFile } from './json-file.ts';
import { lockHolder, ownClaim } from './lock.ts';

const KEEP_INTERVAL_MS = 1000;

const ServerInfo = z.object({ pid: z.number(), url: z.string(), token: z.string() });

export type ServerInfo = z.infer<typeof ServerInfo>;

/** What lasts from one run to the next, so that links and open tabs go on working. */
const Remembered = z.partial(
  z.looseObject({
    port: z.number(),
    token: z.string(),
    viewerToken: z.string(),
    files: z.array(z.string()),
  }),
);

export type Remembered = z.infer<typeof Remembered>;

/** `.jaffle/`: the history, and how to find the running server. */
export class RuntimeFolder {
  readonly history: string;
  private readonly serverFile: string;
  private readonly rememberedFile: string;
  private lastRemembered: Remembered = {};

  constructor(readonly path: string) {
    this.history = join(path, 'history');
    this.serverFile = join(path, 'server.json');
    this.rememberedFile = join(path, 'project.json');
  }

  create(): void {
    mkdirSync(this.path, { recursive: true });
    // A folder that has other things in it is not ours to lock up or to hide from git.
    if (readdirSync(this.path).length > 0) return;
    chmodSync(this.path, 0o700);
    writeFileSync(join(this.path, '.gitignore'), '*\n');
  }

  /** The server that runs here. A `server.json` that a crash left behind does not count. */
  runningServer(): ServerInfo | undefined {
    const info = readJsonFile(this.serverFile, ServerInfo);
    return info && info.pid === lockHolder(this.path) ? info : undefined;
  }

  announce(info: ServerInfo): void {
    writeJsonFile(this.serverFile, info);
  }

  /**
   * Puts our files back if they are deleted, as by `git clean`; without them the project could not
   * be found or stopped. It goes on until the returned function is called.
   */
  keep(onRestored: () => void): () => void {
    const [claim, info] = [ownClaim(this.path), readJsonFile(this.serverFile, ServerInfo)];
    const timer = setInterval(() => {
      if (!info || existsSync(claim) || !existsSync(dirname(this.path))) return;
      try {
        this.create();
        writeFileSync(claim, '');
        this.remember({});
        this.announce(info);
        onRestored();
      } catch {
        // It may still be being deleted. The next round tries again.
      }
    }, KEEP_INTERVAL_MS);
    return () => clearInterval(timer);
  }

  withdraw(): void {
    rmSync(this.serverFile, { force: true });
  }

  remembered(): Remembered {
    return readJsonFile(this.rememberedFile, Remembered) ?? {};
  }

  remember(changes: Remembered): void {
    const stored = this.remembered();
    this.lastRemembered = { ...stored, ...this.lastRemembered, ...changes };
    if (!isDeepStrictEqual(stored, this.lastRemembered))
      writeJsonFile(this.rememberedFile, this.lastRemembered);
  }
}
