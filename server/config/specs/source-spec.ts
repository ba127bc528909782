// This folder turns decoded blocks into specs: plain descriptions, with defaults filled in, of what
// the supervisor runs. Start here, with the `SourceSpec` union and the specs of processes, jobs and
// tails. `app-spec.ts` adds kernels and apps, and `source-environment.ts` works out a command's
// folder and variables. `telemetry-spec.ts` covers the `telemetry` and `export` blocks.

import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { attempt, fail } from '../../../shared/hcl/diagnostic.ts';
import type { StopPolicy } from '../../process/group.ts';
import type { ConnectionSpec } from '../../process/ssh/arguments.ts';
import type { WatchSpec } from '../../watch/watch-spec.ts';
import { wildcardCount } from '../../watch/target-map.ts';
import type { AppSpec, KernelSpec, WatchdogSpec } from './app-spec.ts';
import { groupsOf, type CommandBlock, type Common, type Setting } from './common.ts';
import type { SourceBlocks } from '../schema/root.ts';
import { keepingVariables } from './shell-variables.ts';
import { placeOf } from './source-environment.ts';

const DEFAULT_STOP_SECONDS = 5;
/** How long a `stop_command` may take. `docker compose down` alone gives each container 10 s. */
const DEFAULT_STOP_COMMAND_SECONDS = 30;
const DEFAULT_DEBOUNCE_SECONDS = 0.1;

export interface ReadySpec {
  port?: number;
  http?: string;
  log?: string;
  command?: string | string[];
  timeoutMs?: number;
}

export interface StopSpec extends StopPolicy {
  command?: { line: string | string[]; timeoutMs: number };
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
    /** The port that the config's `telemetry` block asks for, or 0. It is here so that a change restarts the process. */
    telemetry?: number;
  };
  port?: number;
  /** The `$PORT` of a Procfile's process, which may well ignore it. */
  offeredPort?: number;
  ports?: Record<string, number>;
  ready?: ReadySpec;
  stop: StopSpec;
  everyMs?: number;
}

export interface TailSpec extends Common {
  kind: 'tail';
  launch: { path: string; encoding?: string };
}

export interface PipeSpec extends Common {
  kind: 'pipe';
  launch: { input: Readable; encoding?: string };
}

/** A program that Jaffle did not start, and that sends it telemetry. */
export interface ServiceSpec extends Common {
  kind: 'service';
  launch: { service: string };
}

export type SourceSpec =
  CommandSpec | TailSpec | PipeSpec | ServiceSpec | KernelSpec | AppSpec | WatchdogSpec;

/** The kernel that a source is, or lives in. */
export function kernelOf({ kind, name, launch }: SourceSpec): string | undefined {
  return kind === 'kernel' ? name : 'kernel' in launch ? launch.kernel : undefined;
}

/** The folder of this machine that a source runs in. */
export function localFolderOf({ launch }: SourceSpec): string | undefined {
  return 'cwd' in launch && !('connection' in launch) ? launch.cwd : undefined;
}

/** Every port that a source has been given. */
export function portsOf(spec: SourceSpec): number[] {
  if (spec.kind !== 'process' && spec.kind !== 'job') return [];
  return [spec.port ?? spec.offeredPort ?? [], Object.values(spec.ports ?? {})].flat();
}

const INDEPENDENT = { dependsOn: [], restart: 'never' } satisfies Partial<Common>;

export function pipeSpec(name: string, input: Readable, encoding?: string): PipeSpec {
  const launch = { input, encoding };
  return { ...INDEPENDENT, kind: 'pipe', name, label: name, groups: [], autostart: true, launch };
}

export function serviceSpec(name: string): ServiceSpec {
  const launch = { service: name };
  return {
    ...INDEPENDENT,
    kind: 'service',
    name,
    label: name,
    groups: [],
    autostart: true,
    launch,
  };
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
    groups: groupsOf(written),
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
    groups: groupsOf(written),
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
            [...(written.env ?? [])].flatMap(([key, value]) => (value === null ? [] : key)),
            setting.diagnostics,
          ),
      tty: written.tty ?? setting.tty,
      ...encodingOf(written),
      ...placeOf(name, written, setting),
    },
    ...portSpec(name, written, setting),
    everyMs: 'every' in written && written.every ? written.every * 1000 : undefined,
    ready: hasProbe ? { ...probes, timeoutMs: timeout ? timeout * 1000 : undefined } : undefined,
    stop: stopSpec(name, written, setting),
  };
}

function stopSpec(name: string, written: CommandBlock, { diagnostics }: Setting): StopSpec {
  const { stop_command: command, stop_timeout: seconds, stop_parent_only: isParentOnly } = written;
  if (isParentOnly && written.connection)
    diagnostics.push({
      severity: 'error',
      title: `"${name}" runs on another machine, where stop_parent_only does not work`,
      remedy: 'Use a stop_command that signals the process, such as "kill $(cat worker.pid)".',
    });
  return {
    signal: written.stop_signal ?? 'SIGTERM',
    timeoutMs: (seconds ?? DEFAULT_STOP_SECONDS) * 1000,
    ...(isParentOnly && { isParentOnly }),
    ...(command && {
      command: { line: command, timeoutMs: (seconds ?? DEFAULT_STOP_COMMAND_SECONDS) * 1000 },
    }),
  };
}

/** A Procfile gives every process a `$PORT`. Only one whose command or probe names it is known to use it. */
function portSpec(
  name: string,
  written: CommandBlock,
  { files }: Setting,
): Pick<CommandSpec, 'port' | 'offeredPort' | 'ports'> {
  const { port, command } = written;
  const isProbed = 'ready' in written && written.ready !== undefined;
  const isOffered =
    port !== undefined &&
    port === files.fromProcfiles.get(name)?.port &&
    !isProbed &&
    !/\$\{?PORT\b/.test(String(command));
  return { [isOffered ? 'offeredPort' : 'port']: port, ports: written.ports?.toJSON() };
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
