// A project as a coding agent may see it, which is as a viewer does. While the project runs, its
// server does the screening, because only that knows the environment that it was started with.
import { setTimeout as sleep } from 'node:timers/promises';
import { Client, Refusal } from '../../../shared/feed/client.ts';
import type { Project } from '../../config/project.ts';
import { ConfigError } from '../../config/config-error.ts';
import type { RuntimeFolder } from '../../runtime/runtime-folder.ts';
import { UserError } from '../../user-error.ts';
import { loadLastProject } from '../last-project.ts';
import type { ConfigOptions } from '../options.ts';

const BUSY = { status: 429, retryMs: 200, tries: 25 };

/** A client with the viewers' token, if the project is running. */
export function viewerOf(folder: RuntimeFolder): Client | undefined {
  const server = folder.runningServer();
  return server && new Client({ url: server.url, token: folder.memory.recall().viewerToken });
}

/** Tries again while the server is busy with other viewers' searches. */
export async function whenFree<T>(ask: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await ask();
    } catch (error) {
      if (!(error instanceof Refusal && error.status === BUSY.status) || tries >= BUSY.tries)
        throw error;
      await sleep(BUSY.retryMs);
    }
  }
}

/** Where a config's error is and what it is called, without the lines that it quotes. Those may be commands or secrets. */
export function withoutQuotations(error: string): string {
  const [first = ''] = error.split('\n').filter((line) => /(?:^|: )error: |^jaffle: /.test(line));
  // A single quoted word is kept, since it is most likely the name of an attribute or a source.
  const short = first.replace(/^jaffle: /, '').replace(/"(?![\w.-]{1,24}")[^]*"/, '"…"');
  return short.slice(0, 300) || 'Run "jaffle check" to see why';
}

/** The config that the project last ran. Without it, there is no knowing what is secret. */
export function projectForScreening(
  folder: RuntimeFolder,
  options: ConfigOptions,
): Promise<Project> {
  return loadLastProject(folder, options).catch((error) => {
    if (!(error instanceof ConfigError)) throw error;
    throw new UserError(
      `The project is not running, and its config does not load: ${withoutQuotations(error.message)}`,
    );
  });
}

export const secretsOf = ({ screening }: Project): string[] | undefined =>
  screening.isOn ? screening.values : undefined;
