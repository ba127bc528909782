import { Client, Refusal } from '../../shared/feed/client.ts';
import type { RuntimeFolder, ServerInfo } from '../runtime/runtime-folder.ts';
import { UserError } from '../user-error.ts';
import { runtimeFolder, type CommonOptions } from './options.ts';

export function linkTo({ url, token }: Pick<ServerInfo, 'url' | 'token'>): string {
  return `${url}/#token=${token}`;
}

export function runningServer(options: CommonOptions): ServerInfo {
  const server = runtimeFolder(options).runningServer();
  if (server) return server;
  throw new UserError('This project is not running. Start it with "jaffle start".');
}

export function alreadyRunning(folder: RuntimeFolder, pid: number): UserError {
  const url = folder.runningServer()?.url;
  return new UserError(
    `This project is already running (pid ${pid}${url ? `, ${url}` : ''}). ` +
      'Read it with "jaffle logs -f", or end it with "jaffle stop".',
  );
}

/** Talks to the running project, and words what can go wrong with that. */
export async function withClient<T>(
  options: CommonOptions,
  use: (client: Client) => Promise<T>,
): Promise<T> {
  const server = runningServer(options);
  try {
    return await use(new Client(server));
  } catch (error) {
    if (error instanceof Refusal) throw new UserError(error.message, error.status === 404 ? 2 : 1);
    if (error instanceof Error && error.name === 'TimeoutError') {
      throw new UserError(
        `The project (pid ${server.pid}) does not answer. If Ctrl-Z suspended it, run "fg" there.`,
      );
    }
    // fetch reports every network failure as a TypeError with a cause.
    if (!(error instanceof TypeError && error.cause)) throw error;
    throw new UserError(
      `The project at ${server.url} has stopped answering. See whether it still runs.`,
    );
  }
}
