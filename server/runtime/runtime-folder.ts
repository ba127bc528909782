// This folder manages `.jaffle/`, by which commands find a running project. Start with
// `RuntimeFolder`, here, which creates it and writes `server.json`. `lock.ts` keeps a project from
// running twice, `memory.ts` stores what lasts between runs, and `registry.ts` lists this user's
// running projects. `disk-trouble.ts` turns a failed write into a warning.

import {
  appendFileSync,
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as z from 'zod/mini';
import { readJsonFile, writeJsonFile } from './json-file.ts';
import { lockHolder, ownClaim } from './lock.ts';
import { Memory } from './memory.ts';

const ServerInfo = z.object({ pid: z.number(), url: z.string(), token: z.string() });

export type ServerInfo = z.infer<typeof ServerInfo>;

/** All that Jaffle puts in the folder, as .gitignore names it. */
const OWN_FILES = '.gitignore history/ lock-* server.* project.json* exports.json* kernel-*'.split(
  ' ',
);

/** `.jaffle/`: the history, and how to find the running server. */
export class RuntimeFolder {
  readonly history: string;
  readonly memory: Memory;
  private readonly serverFile: string;
  private announced: ServerInfo | undefined;

  constructor(readonly path: string) {
    this.history = join(path, 'history');
    this.memory = new Memory(path);
    this.serverFile = join(path, 'server.json');
  }

  create(): void {
    mkdirSync(this.path, { recursive: true });
    const ignoreFile = join(this.path, '.gitignore');
    const ignored = existsSync(ignoreFile) ? readFileSync(ignoreFile, 'utf8') : '';
    // --runtime-dir may name a folder of the user's own, which is not ours to lock up or to hide.
    if (basename(this.path) === '.jaffle' || readdirSync(this.path).length === 0) {
      if (!/^\*$/m.test(ignored)) appendFileSync(ignoreFile, ignored ? '\n*\n' : '*\n');
      chmodSync(this.path, 0o700);
    } else if (!ignored) {
      writeFileSync(ignoreFile, OWN_FILES.map((name) => `/${name}\n`).join(''));
    }
  }

  /** The server that runs here. A `server.json` that a crash left behind does not count. */
  runningServer(): ServerInfo | undefined {
    const info = readJsonFile(this.serverFile, ServerInfo);
    return info && info.pid === lockHolder(this.path) ? info : undefined;
  }

  announce(info: ServerInfo): void {
    writeJsonFile(this.serverFile, info);
    this.announced = info;
  }

  /**
   * Puts our files back if they have been deleted, as by `git clean`. Without them the project could
   * not be found or stopped. Gives whether it did.
   */
  restore(): boolean {
    if (!this.announced) return false;
    try {
      if (existsSync(ownClaim(this.path)) && existsSync(this.serverFile)) return false;
      // This throws if the project's own folder is gone, which must not be made again.
      realpathSync.native(dirname(this.path));
      this.create();
      writeFileSync(ownClaim(this.path), '');
      this.memory.remember({});
      this.announce(this.announced);
      return true;
    } catch {
      // The folder may still be in the middle of being deleted. The next call tries again.
      return false;
    }
  }

  withdraw(): void {
    rmSync(this.serverFile, { force: true });
  }
}
