import { AutoPorts } from '../process/ports.ts';
import { detach, takeDetachedMark } from './detach.ts';
import { loadConfig } from './load-config.ts';
import type { ConfigOptions } from './options.ts';
import { checkSourceNames } from './source-names.ts';
import { serve, type ServeOptions } from './serve.ts';

export interface StartOptions extends ConfigOptions, ServeOptions {
  command?: string[];
  detach?: boolean;
}

export async function run(files: string[], options: StartOptions): Promise<number> {
  const isDetached = takeDetachedMark();
  if (options.detach && !isDetached) return detach(options);

  const settings = { ...options, commands: options.command, autoPorts: new AutoPorts() };
  const loadedAt = Date.now();
  const loaded = await loadConfig(files, settings);
  checkSourceNames(
    options.only ?? [],
    loaded.project.sources.map(({ name }) => name),
  );
  return serve(
    { ...loaded, loadedAt, named: files, reload: () => loadConfig(files, settings) },
    { ...options, quiet: options.quiet || isDetached },
  );
}
