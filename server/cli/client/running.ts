// This folder holds what commands share when they talk to a running project. Start here: this file
// finds the project's server and words what can go wrong in reaching it. `source-names.ts` and
// `source-report.ts` resolve and describe sources, and the two `wait-*.ts` files wait for them.
// `screened-project.ts` gives coding agents a viewer's access.

import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Refusal, type Endpoint } from '../../../shared/feed/client.ts';
import { ProjectFiles } from '../../config/inputs/files.ts';
import { foldersAbove } from '../../config/inputs/folders-above.ts';
import { lockHolder } from '../../runtime/lock.ts';
import { RuntimeFolder, type ServerInfo } from '../../runtime/runtime-folder.ts';
import { warn } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';
import { inputFlags, runtimeFolder, type CommonOptions, type ConfigOptions } from '../options.ts';

const POLL_MS = 25;

/** The longest that a starting server is given between taking the lock and listening. */
const LONGEST_START_MS = 10_000;

export function linkTo({ url, token }: Pick<ServerInfo, 'url' | 'token'>): string {
  return `${url}/#token=${token}`;
}

/**
 * The runtime folder of the project that a command is about. In a folder that is no project itself,
 * that is the nearest one above that this user is running.
 */
export function projectAround(options: CommonOptions): RuntimeFolder {
  const own = runtimeFolder(options);
  if (existsSync(own.path) || new ProjectFiles('.').defaultFile()) return own;
  const above = foldersAbove(process.cwd()).map(
    (folder) => new RuntimeFolder(resolve(folder, options.runtimeDir)),
  );
  return (
    above.find(
      (folder) => folder.runningServer() && statSync(folder.path).uid === process.getuid?.(),
    ) ?? own
  );
}

export function runningServer(options: CommonOptions): ServerInfo {
  const server = projectAround(options).runningServer();
  if (server) return server;
  throw new UserError('This project is not running. Start it with "jaffle start".');
}

/** The running server. It waits for one that is still starting, and for `graceMs` for one to begin. */
export async function serverOnceStarted(
  options: CommonOptions,
  graceMs = 0,
): Promise<ServerInfo | undefined> {
  const started = performance.now();
  for (;;) {
    const folder = projectAround(options);
    const server = folder.runningServer();
    const patienceMs = lockHolder(folder.path) === undefined ? graceMs : LONGEST_START_MS;
    if (server || performance.now() - started >= patienceMs) return server;
    await sleep(POLL_MS);
  }
}

/**
 * Warns that the files and launch flags given are ignored, because the project is running already.
 */
export function warnOfLaunchFlags(
  options: ConfigOptions & { except?: string[] },
  files: string[] = [],
): void {
  const given = [
    options.var,
    options.tty,
    options.telemetry,
    options.except,
    ...Object.values(inputFlags(options)),
    ...files,
  ];
  if (given.some((each) => each !== undefined))
    warn(
      'The project is running already, and keeps the files and flags that it started with. "jaffle stop" ends it.',
    );
}

export function alreadyRunning(folder: RuntimeFolder, pid: number): UserError {
  const url = folder.runningServer()?.url;
  return new UserError(
    `This project is already running (pid ${pid}${url ? `, ${url}` : ''}). ` +
      'Read it with "jaffle logs -f", or end it with "jaffle stop".',
  );
}

/** Reads a link that `jaffle share` printed. */
export function endpointOf(link: string): Endpoint {
  if (!/^https?:\/\//.test(link) || !URL.canParse(link)) {
    throw new UserError(
      '--url takes the link that "jaffle share" prints, in quotes: "http://…/#token=…"',
      2,
    );
  }
  const { origin, hash } = new URL(link);
  return { url: origin, token: /token=([\w-]+)/.exec(hash)?.[1] };
}

export function withClient<T>(
  options: CommonOptions,
  use: (client: Client) => Promise<T>,
): Promise<T> {
  return talkTo(runningServer(options), use);
}

/** Talks to a server, and words what can go wrong with that. */
export async function talkTo<T>(
  endpoint: Endpoint,
  use: (client: Client) => Promise<T>,
): Promise<T> {
  try {
    return await use(new Client(endpoint));
  } catch (error) {
    if (error instanceof Refusal)
      throw new UserError(error.message.replace(/\p{Cc}/gu, ''), error.status === 404 ? 2 : 1);
    if (error instanceof SyntaxError)
      throw new UserError(`What answers at ${endpoint.url} is not Jaffle. Check the link.`);
    if (error instanceof Error && ['TimeoutError', 'AbortError'].includes(error.name)) {
      throw new UserError(
        `The project at ${endpoint.url} does not answer. If Ctrl-Z suspended it, run "fg" there.`,
      );
    }
    // fetch reports every network failure as a TypeError with a cause.
    if (!(error instanceof TypeError && error.cause)) throw error;
    throw new UserError(
      `The project at ${endpoint.url} cannot be reached. See whether it still runs.`,
    );
  }
}
