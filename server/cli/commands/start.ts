// This folder has one file for each command, or a subfolder for a large one. `../program.ts` loads
// a command's file only when it is asked for, and calls its `run` with the arguments and options to
// get an exit code. `control.ts` is shared by `up NAME`, `down` and `restart`. Start with this
// file, the default command, which loads the config and hands it to `../serving/serve.ts`.

import { existsSync } from 'node:fs';
import { ProjectFiles } from '../../config/inputs/files.ts';
import type { Project } from '../../config/project.ts';
import { writeOut } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';
import { detach, isBackgroundHalf } from '../serving/detach.ts';
import { loadLiveConfig } from '../load-config.ts';
import type { ConfigOptions } from '../options.ts';
import { withClient } from '../client/running.ts';
import { serve, type ServeOptions } from '../serving/serve.ts';
import { resolveSourceNames } from '../client/source-names.ts';
import { listWithUrls } from '../client/source-report.ts';
import { checkWaitFlags, waitUntilReady, type WaitOptions } from '../client/wait-until-ready.ts';

export interface StartOptions extends ConfigOptions, ServeOptions, WaitOptions {
  command?: string[];
  detach?: boolean;
  /** From `-y`. */
  y?: boolean;
}

export async function run(files: string[], options: StartOptions): Promise<number> {
  checkWaitFlags(options);
  if (options.wait && !options.detach)
    throw new UserError('--wait needs --detach, since without it this command goes on running.', 2);
  if (lacksConfig(files, options))
    (await import('../serving/offer.ts')).offerConfig(options.y ?? false);
  if (!options.detach || isBackgroundHalf()) return startHere(files, options);

  const exitCode = await detach(options);
  if (exitCode === 0 && options.wait)
    await writeOut(
      listWithUrls(
        await withClient(options, (client) => waitUntilReady(client, undefined, options.timeout)),
      ),
    );
  return exitCode;
}

/** Whether neither the command line nor the folder says what to run. `-p` and `-m` ask for a Procfile. */
function lacksConfig(files: string[], options: StartOptions): boolean {
  const asked =
    files[0] ?? options.command ?? options.procfile ?? options.firstPort ?? options.formation;
  return asked === undefined && !new ProjectFiles('.').defaultFile();
}

/** Runs the project in this process. */
export async function startHere(files: string[], options: StartOptions): Promise<number> {
  if (options.command && files.some((name) => !existsSync(name))) {
    throw new UserError(
      `A command needs quotes: -c "${[options.command.at(-1), ...files].join(' ')}"`,
      2,
    );
  }
  const loaded = await loadLiveConfig(files, { ...options, commands: options.command });
  const only = options.only && enabledSources(options.only, loaded.project);
  return serve(
    { ...loaded, named: files },
    {
      ...options,
      only,
      except: leftOut(options, loaded.project),
      quiet: options.quiet || isBackgroundHalf(),
    },
  );
}

export function enabledSources(names: string[], { sources, disabled }: Project): string[] {
  const off = names.find((name) => disabled.includes(name));
  if (off) throw new UserError(`"${off}" is disabled. Set its "disabled" to false to run it.`, 2);
  return resolveSourceNames(names, sources);
}

export function leftOut({ except = [] }: ServeOptions, { sources, disabled }: Project): string[] {
  return resolveSourceNames(
    except.filter((name) => !disabled.includes(name)),
    sources,
  );
}
