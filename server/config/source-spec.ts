import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { attempt, fail, located, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import type { StopPolicy } from '../process/group.ts';
import type { ConnectionSpec } from '../process/ssh/arguments.ts';
import type { WatchSpec } from '../watch/watch-spec.ts';
import { wildcardCount } from '../watch/target-map.ts';
import type { AppSpec, KernelSpec, WatchdogSpec } from './app-spec.ts';
import type { ProjectFiles } from './files.ts';
import type { Machine } from './functions/machine.ts';
import { connectionSpec } from './schema/connection.ts';
import type { SourceBlocks } from './schema/root.ts';
import { isShellName, keepingVariables } from './shell-variables.ts';

type CommandBlock = SourceBlocks['process' | 'job'];

const DEFAULT_STOP_SECONDS = 5;
const DEFAULT_DEBOUNCE_SECONDS = 0.1;

export interface ReadySpec {
  port?: number;
  http?: string;
  log?: string;
  command?: string | string[];
  timeoutMs?: number;
}

export interface Common {
  name: string;
  label: string;
  autostart: boolean;
  dependsOn: string[];
  restart: 'never' | 'on_failure' | 'always';
  watch?: WatchSpec;
}

export interface CommandSpec extends Common {
  kind: 'process' | 'job';
  /** All that a run is made from. A running process is restarted if any of this changes. */
  launch: {
    command: string | string[];
    cwd: string;
    env: NodeJS.ProcessEnv;
    tty: boolean;
    encoding?: string;
    connection?: ConnectionSpec;
  };
  port?: number;
  ready?: ReadySpec;
  stop: StopPolicy;
}

export interface TailSpec extends Common {
  kind: 'tail';
  launch: { path: string; encoding?: string };
}

export interface PipeSpec extends Common {
  kind: 'pipe';
  launch: { input: Readable; encoding?: string };
}

export type SourceSpec = CommandSpec | TailSpec | PipeSpec | KernelSpec | AppSpec | WatchdogSpec;

/** The kernel that a source is, or lives in. */
export function kernelOf({ kind, name, launch }: SourceSpec): string | undefined {
  return kind === 'kernel' ? name : 'kernel' in launch ? launch.kernel : undefined;
}

export interface Setting extends Machine {
  files: ProjectFiles;
  diagnostics: Diagnostic[];
}

const INDEPENDENT = { dependsOn: [], restart: 'never' } satisfies Partial<Common>;

export function pipeSpec(name: string, input: Readable, encoding?: string): PipeSpec {
  const launch = { input, encoding };
  return { ...INDEPENDENT, kind: 'pipe', name, label: name, autostart: true, launch };
}

function encodingOf({ encoding }: { encoding?: string }): { encoding?: string } {
  return encoding ? { encoding } : {};
}

export function tailSpec(
  name: string,
  written: SourceBlocks['tail'],
  { directory }: Setting,
): TailSpec {
  return {
    ...INDEPENDENT,
    kind: 'tail',
    name,
    label: written.logger?.name ?? name,
    autostart: written.autostart ?? true,
    launch: { path: resolve(directory, written.path), ...encodingOf(written) },
  };
}

export function commandSpec(
  kind: CommandSpec['kind'],
  name: string,
  written: CommandBlock,
  setting: Setting,
): CommandSpec {
  const { timeout, ...probes } = ('ready' in written && written.ready) || {};
  const hasProbe = Object.values(probes).some((probe) => probe !== undefined);
  return {
    kind,
    name,
    label: written.logger?.name ?? name,
    autostart: written.autostart ?? kind === 'process',
    dependsOn: written.depends_on?.map(({ value }) => value) ?? [],
    restart: written.restart ?? 'never',
    watch: written.watch && watchSpec(written.watch, setting),
    launch: {
      command: written.connection
        ? written.command
        : keepingVariables(
            name,
            written.command,
            [...(written.env?.keys() ?? [])],
            setting.diagnostics,
          ),
      tty: written.tty ?? false,
      ...encodingOf(written),
      ...placeOf(name, written, setting),
    },
    port: written.port,
    ready: hasProbe ? { ...probes, timeoutMs: timeout ? timeout * 1000 : undefined } : undefined,
    stop: {
      signal: written.stop_signal ?? 'SIGTERM',
      timeoutMs: (written.stop_timeout ?? DEFAULT_STOP_SECONDS) * 1000,
    },
  };
}

/** On another machine, a command starts from that machine's home folder and environment, and not from ours. */
function placeOf(
  name: string,
  written: CommandBlock,
  setting: Setting,
): Omit<CommandSpec['launch'], 'command' | 'tty'> {
  const { cwd = '.', connection } = written;
  if (!connection)
    return { cwd: resolve(setting.directory, cwd), env: environmentOf(written, setting) };
  const env = environmentOf(written, { ...setting, environment: {} });
  for (const key of Object.keys(env).filter((each) => !isShellName(each))) {
    const title = `"${name}" cannot take the variable "${key}" to another machine`;
    setting.diagnostics.push({
      severity: 'error',
      title,
      remedy: 'A shell sets it there, so use only letters, digits and _.',
    });
  }
  return { cwd, env, connection: connectionSpec(connection) };
}

export function environmentOf(
  written: Pick<CommandBlock, 'env' | 'env_file' | 'port'>,
  setting: Setting,
): NodeJS.ProcessEnv {
  const { files, diagnostics } = setting;
  let { environment } = setting;
  for (const { value, range } of written.env_file ?? []) {
    const read = (): NodeJS.ProcessEnv =>
      located(range, () => files.withEnvFile(environment, value));
    environment = attempt(diagnostics, read) ?? environment;
  }
  const port = written.port === undefined ? {} : { PORT: String(written.port) };
  return { ...environment, ...port, ...Object.fromEntries(written.env ?? []) };
}

function watchSpec(
  written: NonNullable<SourceBlocks['job']['watch']>,
  { directory, diagnostics }: Setting,
): WatchSpec {
  const map = [...(written.map ?? [])].map(([from, { value: to, range }]) => {
    attempt(diagnostics, () => {
      if (to.split('{}').length - 1 <= wildcardCount(from)) return;
      fail(
        `This has more {} than "${from}" has wildcards`,
        'Each * and ** fills one {}, in turn.',
        range,
      );
    });
    return { from, to };
  });
  return {
    directory: resolve(directory, written.dir ?? '.'),
    patterns: written.patterns ?? (map.length > 0 ? map.map(({ from }) => from) : ['**']),
    ignorePatterns: written.ignore_patterns ?? [],
    debounceMs: (written.debounce ?? DEFAULT_DEBOUNCE_SECONDS) * 1000,
    throttleMs: (written.throttle ?? 0) * 1000,
    map,
  };
}
