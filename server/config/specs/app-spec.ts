import { resolve } from 'node:path';
import { toJson } from '../../../shared/hcl/json.ts';
import { withoutMarks } from '../../../shared/hcl/sensitive.ts';
import { Data } from '../../../shared/hcl/shapes/data.ts';
import type { KernelChoice } from '../../kernel/kernelspec.ts';
import type { HandlerWatch } from '../../watch/watch-handler.ts';
import type { Config } from '../flatten.ts';
import { handlersOf, WATCHDOG_CLASS, type HandlerBlock } from '../schema/apps.ts';
import type { SourceBlocks } from '../schema/root.ts';
import { environmentOf } from './source-environment.ts';
import { groupsOf, type Common, type Setting } from './common.ts';

/**
 * A handler's default debounce: enough for an editor's two writes, and short next to a run of a
 * test.
 */
const DEFAULT_DEBOUNCE_SECONDS = 0.005;

export interface KernelSpec extends Common {
  kind: 'kernel';
  launch: KernelChoice;
}

export interface AppSpec extends Common {
  kind: 'app';
  launch: { kernel: string; variable: string; className: string; options: unknown; start?: string };
}

export interface Handler extends HandlerWatch {
  clearCache: string[];
  codeBlocks: string[];
  jobs: string[];
}

export interface WatchdogSpec extends Common {
  kind: 'watchdog';
  launch: { kernel: string; directory: string; handlers: Handler[]; start?: string };
}

function handlerOf(written: HandlerBlock, directory: string): Handler {
  return {
    path: resolve(directory, written.watch_path ?? '.'),
    patterns: written.patterns ?? ['*'],
    ignorePatterns: written.ignore_patterns ?? [],
    ignoreDirectories: written.ignore_directories ?? false,
    caseSensitive: written.case_sensitive ?? false,
    debounceMs: (written.debounce || DEFAULT_DEBOUNCE_SECONDS) * 1000,
    throttleMs: (written.throttle ?? 0) * 1000,
    clearCache: written.clear_cache ?? [],
    codeBlocks: [...(written.code_blocks ?? []), ...(written.functions ?? [])],
    jobs: written.jobs?.map(({ value }) => value) ?? [],
  };
}

function appSpec(
  name: string,
  written: SourceBlocks['app'],
  directory: string,
): AppSpec | WatchdogSpec {
  const { class: className, options = {}, start } = written;
  const kernel = written.kernel?.value ?? '';
  const common = {
    name,
    label: written.logger?.name ?? name,
    groups: groupsOf(written),
    autostart: written.autostart ?? true,
    restart: 'never',
  } as const;
  if (className === WATCHDOG_CLASS) {
    const handlers = handlersOf(written).map((handler) => handlerOf(handler, directory));
    return {
      ...common,
      kind: 'watchdog',
      dependsOn: [],
      launch: { kernel, directory, handlers, start },
    };
  }
  const plain =
    options instanceof Data
      ? toJson(withoutMarks(options.value))
      : JSON.parse(JSON.stringify(options));
  // The app's Python variable is named after its block, without any module's prefix.
  const variable = name.slice(name.lastIndexOf('.') + 1);
  return {
    ...common,
    kind: 'app',
    dependsOn: [kernel],
    launch: { kernel, variable, className, options: plain, start },
  };
}

function runsPython({ kind, launch }: AppSpec | WatchdogSpec): boolean {
  return (
    kind === 'app' ||
    Boolean(launch.start) ||
    launch.handlers.some(({ codeBlocks }) => codeBlocks.length > 0)
  );
}

/** A kernel starts with the project only if it has Python to run. One that is disabled takes its apps along. */
export function kernelsAndApps(
  config: Config,
  setting: Setting,
): (KernelSpec | AppSpec | WatchdogSpec)[] {
  return [...(config.kernel ?? [])].flatMap(([name, written]) => {
    if (written.disabled) return [];
    const cwd = resolve(setting.directory, written.cwd ?? '.');
    const apps = [...(config.app ?? [])]
      .filter(([, app]) => app.kernel?.value === name && !app.disabled)
      .map(([own, app]) => appSpec(own, app, cwd));
    const kernel: KernelSpec = {
      kind: 'kernel',
      name,
      label: written.logger?.name ?? name,
      groups: groupsOf(written),
      autostart: apps.some((app) => app.autostart && runsPython(app)),
      dependsOn: written.depends_on?.map(({ value }) => value) ?? [],
      restart: 'always',
      launch: {
        kernelName: written.kernel_name,
        python: written.python,
        cwd,
        env: environmentOf(written, setting, cwd),
      },
    };
    return [kernel, ...apps];
  });
}
