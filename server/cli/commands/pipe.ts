import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { freeName } from '../../../shared/wording/free-name.ts';
import type { ErrorBody } from '../../../shared/protocol.ts';

import { ProjectFiles } from '../../config/inputs/files.ts';
import type { Reloaded } from '../../config/reload.ts';
import { isSourceName, SOURCE_NAME_RULE } from '../../config/source-name.ts';
import type { ServerInfo } from '../../runtime/runtime-folder.ts';
import { UserError } from '../../user-error.ts';
import { loadLiveConfig } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';
import { projectAround, withClient } from '../client/running.ts';
import { serve, type ServeOptions } from '../serving/serve.ts';

const DEFAULT_NAME = 'stdin';

type PipeOptions = ConfigOptions & ServeOptions & { encoding?: string };

export async function run([name]: string[], options: PipeOptions): Promise<number> {
  if (name !== undefined && !isSourceName(name)) {
    throw new UserError(`"${name}" cannot be the name of a source. ${SOURCE_NAME_RULE}`, 2);
  }
  const server = projectAround(options).runningServer();
  if (!server) return serveAlone(name ?? DEFAULT_NAME, options);

  // The name is checked before any input is read, so that none is lost to a refusal.
  const { sources } = await withClient(options, (client) => client.state());
  const taken = sources
    .filter(({ kind, state }) => kind !== 'pipe' || state === 'ready')
    .map((source) => source.name);
  if (name !== undefined && taken.includes(name)) {
    throw new UserError(`There is a source "${name}" already. Choose another name.`);
  }
  await send(server, name ?? freeName(DEFAULT_NAME, taken), options.encoding);
  return 0;
}

/**
 * Serves the input when no project is running. It uses the rules of any config here, but none of
 * its sources.
 */
async function serveAlone(name: string, options: PipeOptions): Promise<number> {
  const commands = new ProjectFiles('.').defaultFile() ? undefined : [];
  const config = await loadLiveConfig([], { ...options, commands });
  const withoutSources = (loaded: Reloaded): Reloaded => ({
    ...loaded,
    project: { ...loaded.project, sources: [] },
  });
  const reload = (signal: AbortSignal): Promise<Reloaded> =>
    config.reload(signal).then(withoutSources);
  const pipe = { name, encoding: options.encoding };
  return serve({ ...config, ...withoutSources(config), named: [], reload, pipe }, options);
}

function send({ url, token }: ServerInfo, name: string, encoding?: string): Promise<void> {
  const query = encoding ? `?encoding=${encodeURIComponent(encoding)}` : '';
  return new Promise((resolve, reject) => {
    const lost = (): void =>
      reject(new UserError('The project stopped before the input had ended.'));
    const outgoing = request(`${url}/api/pipes/${encodeURIComponent(name)}${query}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${token}` },
    });
    outgoing.on('error', lost).on('response', (response) => {
      if (response.statusCode === 204) resolve();
      // A refusal comes from our own server, in its usual shape.
      else json(response).then((body) => reject(new UserError((body as ErrorBody).error)), lost);
    });
    outgoing.flushHeaders();
    process.stdin.pipe(outgoing);
  });
}
