import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lockHolder } from '../../runtime/lock.ts';
import { tell } from '../../terminal/output.ts';
import { LAUNCH_DIRECTORY, runtimeFolder, type CommonOptions } from '../options.ts';
import { alreadyRunning, serverOnceStarted } from '../client/running.ts';

const MARK = 'JAFFLE_DETACHED';

/**
 * Whether `detach` started this process. The variable is then removed, so that our children do not
 * inherit it.
 */
const isDetached = process.env[MARK] !== undefined;
Reflect.deleteProperty(process.env, MARK);

/** Whether this process is the one that `detach` has started. */
export const isBackgroundHalf = (): boolean => isDetached;

/**
 * Tells the command that detached this process that the server is listening, so that it can exit.
 */
export function reportListening(): void {
  if (isDetached && process.connected) process.send?.('listening', () => undefined);
}

/**
 * Runs the same command in the background, and returns once it listens or has failed. With
 * `mayBeRunning`, it is no failure if another command has been quicker to start the project.
 */
export async function detach(
  options: CommonOptions,
  { mayBeRunning = false } = {},
): Promise<number> {
  const folder = runtimeFolder(options);
  folder.create();
  const isBeaten = async (): Promise<boolean> =>
    mayBeRunning && (await serverOnceStarted(options)) !== undefined;
  const holder = lockHolder(folder.path);
  if (holder !== undefined && (await isBeaten())) return 0;
  if (holder !== undefined) throw alreadyRunning(folder, holder);

  const messages = join(folder.path, 'server.log');
  const descriptor = openSync(messages, 'w', 0o600);
  const child = spawn(process.execPath, process.argv.slice(1), {
    cwd: LAUNCH_DIRECTORY,
    env: { ...process.env, [MARK]: '1' },
    detached: true,
    stdio: ['ignore', 'ignore', descriptor, 'ipc'],
  });
  closeSync(descriptor);
  const exitCode = await new Promise<number | undefined>((resolve, reject) => {
    child.once('message', () => resolve(undefined));
    child.once('exit', (code) => resolve(code ?? 1)).once('error', reject);
  });
  if (exitCode !== undefined && (await isBeaten())) return 0;
  tell(readFileSync(messages, 'utf8').trimEnd());
  if (exitCode === undefined)
    tell('Running in the background. See "jaffle ps", "jaffle logs -f" and "jaffle stop".');
  return exitCode ?? 0;
}
