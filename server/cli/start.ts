import { existsSync } from 'node:fs';
import { UserError } from '../user-error.ts';
import { detach, takeDetachedMark } from './detach.ts';
import { loadLiveConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';
import { resolveSourceNames } from './source-names.ts';
import { serve, type ServeOptions } from './serve.ts';

export interface StartOptions extends ConfigOptions, ServeOptions {
  command?: string[];
  detach?: boolean;
}

export async function run(files: string[], options: StartOptions): Promise<number> {
  const isDetached = takeDetachedMark();
  if (options.detach && !isDetached) return detach(options);

  if (options.command && files.some((name) => !existsSync(name))) {
    throw new UserError(
      `A command needs quotes: -c "${[options.command.at(-1), ...files].join(' ')}"`,
      2,
    );
  }
  const loaded = await loadLiveConfig(files, { ...options, commands: options.command });
  const disabled = options.only?.find((name) => loaded.project.disabled.includes(name));
  if (disabled)
    throw new UserError(`"${disabled}" is disabled. Set its "disabled" to false to run it.`, 2);
  const only =
    options.only &&
    resolveSourceNames(
      options.only,
      loaded.project.sources.map(({ name }) => name),
    );
  return serve(
    { ...loaded, named: files },
    { ...options, only, quiet: options.quiet || isDetached },
  );
}
