import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { isatty } from 'node:tty';
import type { Loaded } from '../../config/load.ts';
import type { Project } from '../../config/project.ts';
import { withLocalPrograms } from '../../config/specs/source-environment.ts';
import { endingOf } from '../../process/child.ts';
import { exitCodeOf } from '../../process/ending.ts';
import { commandLine, LaunchError, type Launch } from '../../process/launch.ts';
import type { AutoPorts } from '../../process/ports.ts';
import { programsNamed } from '../../process/programs.ts';
import { warn } from '../../terminal/output.ts';
import { UserError } from '../../user-error.ts';
import { withLivePorts } from '../client/live-ports.ts';
import { loadConfig } from '../load-config.ts';
import { runtimeFolder, type ConfigOptions } from '../options.ts';
import { enabledSources } from './start.ts';

type Place = Pick<Launch, 'cwd' | 'env'>;

/** Runs a command on this terminal, with the project's environment or with a source's. */
export async function run(
  words: string[],
  options: ConfigOptions & { as?: string },
): Promise<number> {
  const folder = runtimeFolder(options);
  const { files = [], flags } = folder.runningServer() ? folder.memory.recall() : {};
  const load = (autoPorts?: AutoPorts): Promise<Loaded> =>
    loadConfig(files, { ...flags, ...options, autoPorts, isOptional: true });
  // Only a source's environment has ports in it.
  const { project } = await (options.as === undefined ? load() : withLivePorts(options, load));
  const { cwd, env } = placeOf(options.as, project);

  // One word that is no program, such as 'echo $PORT', is a command for the shell.
  const [only = ''] = words;
  const isScript =
    words.length === 1 &&
    /[^\w./-]/.test(only) &&
    programsNamed(only, cwd, env.PATH ?? '').length === 0;
  try {
    return await runOnTerminal({
      cwd,
      env,
      command: isScript ? only : words,
      tty: false,
      stop: { signal: 'SIGTERM', timeoutMs: 0 },
    });
  } catch (error) {
    if (!(error instanceof LaunchError)) throw error;
    warn(error.message);
    return error.exitCode;
  }
}

function placeOf(wanted: string | undefined, project: Project): Place {
  const { directory, environment, sources } = project;
  if (wanted === undefined)
    return { cwd: directory, env: withLocalPrograms(environment, directory, directory) };
  const [name, ...others] = enabledSources([wanted], project);
  if (others.length > 0)
    throw new UserError(`"${wanted}" stands for several sources. Name one, such as "${name}".`, 2);
  const launch = sources.find((source) => source.name === name)?.launch;
  if (!launch || !('env' in launch))
    throw new UserError(`"${name}" runs no command, so it has no environment. Leave --as out.`, 2);
  if ('connection' in launch)
    throw new UserError(`"${name}" runs on another machine. Log in there with ssh.`, 2);
  return launch;
}

async function runOnTerminal(launch: Launch): Promise<number> {
  const [program, args] = commandLine(launch);
  const child = spawn(program, args, { cwd: launch.cwd, env: launch.env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP'] as const) {
    // A terminal sends the signals of its keys to the command itself.
    const isFromKey = isatty(0) && (signal === 'SIGINT' || signal === 'SIGQUIT');
    process.on(signal, () => isFromKey || child.kill(signal));
  }
  await once(child, 'spawn');
  return exitCodeOf(await endingOf(child));
}
