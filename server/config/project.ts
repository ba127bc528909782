import { basename, resolve } from 'node:path';
import { attempt, fail, suggest, type Diagnostic } from '../../shared/hcl/diagnostic.ts';
import { MAX_SOURCES } from '../../shared/limits.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import type { Machine } from './machine-functions.ts';
import { toRules } from './rules.ts';
import type { Config } from './schema.ts';

const DEFAULT_HISTORY_BYTES = 2 ** 30;

export interface SourceSpec {
  kind: 'process';
  name: string;
  label: string;
  command: string | string[];
  cwd: string;
  env: Record<string, string>;
  tty: boolean;
}

/** A valid config, with its defaults filled in. */
export interface Project {
  name: string;
  sources: SourceSpec[];
  /** Sources that are switched off, whose rules can still be asked for by name. */
  disabled: string[];
  rules: RuleSet;
  historyBytes: number;
}

export function buildProject(
  config: Config,
  { directory }: Machine,
  diagnostics: Diagnostic[],
): Project {
  const processes = [...(config.process ?? [])];
  attempt(diagnostics, () => {
    if (processes.length <= MAX_SOURCES) return;
    fail(`There are more than ${MAX_SOURCES} sources`, 'Split the project in two.');
  });
  // A process with an error is missing here, and would look like an unknown name.
  if (diagnostics.length === 0) checkFilterSources(config, diagnostics);

  return {
    name: basename(directory),
    sources: processes
      .filter(([, { disabled }]) => !disabled)
      .map(([name, written]) => ({
        kind: 'process',
        name,
        label: written.logger?.name ?? name,
        command: written.command,
        cwd: resolve(directory, written.cwd ?? '.'),
        env: Object.fromEntries(written.env ?? []),
        tty: written.tty ?? false,
      })),
    disabled: processes.filter(([, { disabled }]) => disabled).map(([name]) => name),
    rules: {
      root: toRules(config.logger),
      loggers: processes.flatMap(([source, { logger }]) =>
        logger ? { source, ...toRules(logger) } : [],
      ),
      filters: [...(config.filter ?? [])].map(([name, filter]) => ({
        name,
        sources: filter.sources?.map(({ value }) => value),
        enabled: filter.enabled ?? true,
        ...toRules(filter),
      })),
    },
    historyBytes: config.history?.max_size ?? DEFAULT_HISTORY_BYTES,
  };
}

/** Only a warning: a personal filter may name a source that another branch or file defines. */
function checkFilterSources(config: Config, diagnostics: Diagnostic[]): void {
  const names = new Set(config.process?.keys());
  for (const { sources = [] } of config.filter?.values() ?? []) {
    for (const { value, range } of sources.filter(({ value }) => !names.has(value))) {
      const title = `There is no source "${value}"`;
      diagnostics.push({ severity: 'warning', title, remedy: suggest(value, names), range });
    }
  }
}
