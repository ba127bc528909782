import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { toRules } from '../../shared/rules/blocks.ts';
import type { Config } from './schema.ts';
import { commandSpec, tailSpec, type Setting, type SourceSpec } from './source-spec.ts';

const DEFAULT_HISTORY_BYTES = 2 ** 30;

/** A valid config, with its defaults filled in. */
export interface Project {
  directory: string;
  sources: SourceSpec[];
  /** Sources that are switched off, whose rules can still be asked for by name. */
  disabled: string[];
  rules: RuleSet;
  historyBytes: number;
}

export function buildProject(config: Config, setting: Setting): Project {
  const blocks = [...(config.process ?? []), ...(config.job ?? []), ...(config.tail ?? [])];
  const enabled = <T extends { disabled?: boolean }>(
    named: Map<string, T> | undefined,
  ): [string, T][] => [...(named ?? [])].filter(([, { disabled }]) => !disabled);

  return {
    directory: setting.directory,
    sources: [
      ...enabled(config.process).map(([name, block]) =>
        commandSpec('process', name, block, setting),
      ),
      ...enabled(config.job).map(([name, block]) => commandSpec('job', name, block, setting)),
      ...enabled(config.tail).map(([name, block]) => tailSpec(name, block, setting)),
    ],
    disabled: blocks.filter(([, { disabled }]) => disabled).map(([name]) => name),
    rules: {
      root: toRules(config.logger),
      loggers: blocks.flatMap(([source, { logger }]) =>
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
