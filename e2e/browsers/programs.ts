import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Invocation } from '../../test/support/sandbox.ts';
import type { Defer } from './tab.ts';

/** Makes an empty folder that lasts as long as the test. */
export function temporaryFolder(defer: Defer): string {
  const folder = mkdtempSync(join(tmpdir(), 'jaffle-browser-'));
  defer(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
  return folder;
}

/** Starts a program in a process group of its own, which is ended with the test. */
export function startProgram(
  path: string,
  args: string[],
  env: NodeJS.ProcessEnv,
  defer: Defer,
): Invocation {
  const child = spawn(path, args, { env, detached: true });
  const exited = new Promise((resolve) => child.on('exit', resolve));
  const end = () => endGroup(child);
  // A group of its own does not get the terminal's Ctrl-C.
  process.on('exit', end);
  defer(async () => {
    process.off('exit', end);
    end();
    await exited;
  });
  return new Invocation(child);
}

function endGroup({ pid, exitCode, signalCode }: ChildProcessWithoutNullStreams): void {
  if (exitCode === null && signalCode === null) process.kill(-pid!);
}
