import { chmodSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { messageOf } from '../../shared/errors.ts';
import { UserError } from '../user-error.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';
import { lockHolder } from './lock.ts';

const ServerInfo = z.object({ pid: z.number(), url: z.string(), token: z.string() });

export type ServerInfo = z.infer<typeof ServerInfo>;

/** What lasts from one run to the next, so that links and open tabs go on working. */
const Remembered = z.partial(
  z.looseObject({ port: z.number(), token: z.string(), files: z.array(z.string()) }),
);

export type Remembered = z.infer<typeof Remembered>;

/** `.jaffle/`: the history, and how to find the running server. */
export class RuntimeFolder {
  readonly history: string;
  private readonly serverFile: string;
  private readonly rememberedFile: string;

  constructor(readonly path: string) {
    this.history = join(path, 'history');
    this.serverFile = join(path, 'server.json');
    this.rememberedFile = join(path, 'project.json');
  }

  create(): void {
    try {
      mkdirSync(this.path, { recursive: true });
      // A folder that has other things in it is not ours to lock up or to hide from git.
      if (readdirSync(this.path).length > 0) return;
      chmodSync(this.path, 0o700);
      writeFileSync(join(this.path, '.gitignore'), '*\n');
    } catch (error) {
      throw new UserError(
        `Cannot use ${this.path} (${messageOf(error)}). Choose another folder with --runtime-dir.`,
      );
    }
  }

  /** The server that runs here. A `server.json` that a crash left behind does not count. */
  runningServer(): ServerInfo | undefined {
    const info = readJsonFile(this.serverFile, ServerInfo);
    return info && info.pid === lockHolder(this.path) ? info : undefined;
  }

  announce(info: ServerInfo): void {
    writeJsonFile(this.serverFile, info);
  }

  withdraw(): void {
    rmSync(this.serverFile, { force: true });
  }

  remembered(): Remembered {
    return readJsonFile(this.rememberedFile, Remembered) ?? {};
  }

  remember(changes: Remembered): void {
    writeJsonFile(this.rememberedFile, { ...this.remembered(), ...changes });
  }
}
