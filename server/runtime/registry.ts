// Each running server leaves a note in the user's home folder, so that `jaffle ls` can find it.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import * as z from 'zod/mini';
import { birthOf } from '../process/process-table.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';
import { RuntimeFolder, type ServerInfo } from './runtime-folder.ts';

const Entry = z.object({ directory: z.string(), runtimeFolder: z.string() });

export interface RunningProject extends ServerInfo {
  directory: string;
}

function registryFolder(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local/state'), 'jaffle/running');
}

const fileOf = (pid: number): string => join(registryFolder(), `${pid}.json`);

/**
 * Runs an action and ignores its failure. Where the home folder is missing or read-only, a project
 * still runs, and is only not listed.
 */
function ifPossible<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}

export function register(folder: RuntimeFolder): void {
  ifPossible(() => {
    mkdirSync(registryFolder(), { recursive: true, mode: 0o700 });
    writeJsonFile(fileOf(process.pid), {
      directory: process.cwd(),
      runtimeFolder: resolve(folder.path),
    });
  });
}

export function unregister(pid = process.pid): void {
  ifPossible(() => rmSync(fileOf(pid), { force: true }));
}

/** This user's running projects. It clears away the notes of those that were killed. */
export function runningProjects(): RunningProject[] {
  const names = ifPossible(() => readdirSync(registryFolder())) ?? [];
  return names
    .filter((name) => /^\d+\.json$/.test(name))
    .flatMap((name) => {
      const pid = parseInt(name);
      const entry = readJsonFile(fileOf(pid), Entry);
      const server =
        entry && ifPossible(() => new RuntimeFolder(entry.runtimeFolder).runningServer());
      if (entry && server?.pid === pid) return { ...server, directory: entry.directory };
      if (birthOf(pid) === undefined) unregister(pid);
      return [];
    });
}
