import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { toRules } from '../../shared/rules/blocks.ts';
import type { Redaction } from '../feed/redactor.ts';
import { secretValuesIn } from '../feed/secrets/variables.ts';
import { kernelsAndApps } from './specs/app-spec.ts';
import { SOURCE_TYPES, type SourceBlocks, type SourceType } from './schema/root.ts';
import type { Config } from './flatten.ts';
import { likelySecrets } from './secrets/likely-secrets.ts';
import { scrubRules } from './secrets/secrets.ts';
import { commandSpec, tailSpec, type SourceSpec } from './specs/source-spec.ts';
import { type Setting } from './specs/common.ts';
import {
  exportSpecs,
  telemetrySpec,
  type ExportSpec,
  type TelemetrySpec,
} from './specs/telemetry-spec.ts';

const DEFAULT_HISTORY_BYTES = 2 ** 30;

export interface DashboardSpec {
  host?: string;
  port?: number;
  allowedHosts: string[];
  requireToken: boolean;
}

/** A valid config, with its defaults filled in. */
export interface Project {
  directory: string;
  /** What a command gets before its own block adds to it. */
  environment: NodeJS.ProcessEnv;
  sources: SourceSpec[];
  /** Sources that are switched off, whose rules can still be asked for by name. */
  disabled: string[];
  rules: RuleSet;
  redaction: Redaction;
  /**
   * Whether likely secrets are hidden from viewers, and the values of the variables that look
   * secret.
   */
  screening: { isOn: boolean; values: string[] };
  dashboard: DashboardSpec;
  historyBytes: number;
  telemetry: TelemetrySpec | undefined;
  exports: ExportSpec[];
}

export function buildProject(config: Config, secrets: string[], setting: Setting): Project {
  const blocks = SOURCE_TYPES.flatMap((type): [string, SourceBlocks[SourceType]][] => [
    ...(config[type] ?? []),
  ]);
  const enabled = <T extends { disabled?: boolean }>(
    named: Map<string, T> | undefined,
  ): [string, T][] => [...(named ?? [])].filter(([, { disabled }]) => !disabled);
  const sources = [
    ...kernelsAndApps(config, setting),
    ...enabled(config.process).map(([name, block]) => commandSpec('process', name, block, setting)),
    ...enabled(config.job).map(([name, block]) => commandSpec('job', name, block, setting)),
    ...enabled(config.tail).map(([name, block]) => tailSpec(name, block, setting)),
  ];
  const telemetry = telemetrySpec(config);
  const exports = exportSpecs(config, setting.diagnostics);
  for (const spec of telemetry ? sources : []) {
    if (spec.kind === 'process' && !spec.launch.connection) spec.launch.telemetry = telemetry?.port;
  }
  const grouped = sources.flatMap(({ name, groups }) =>
    groups.length > 0 ? { name, groups } : [],
  );

  return {
    directory: setting.directory,
    environment: setting.environment,
    sources,
    disabled: blocks.filter(([, { disabled }]) => disabled).map(([name]) => name),
    rules: scrubRules(
      {
        ...(grouped.length > 0 && { grouped }),
        root: toRules(config.logger),
        loggers: blocks.flatMap(([source, { logger }]) => {
          // Apps are captured down to debug, so that a reader can ask for that.
          const level =
            logger?.level ??
            (config.app?.has(source) && !config.logger?.level ? 'info' : undefined);
          return logger || level ? { source, ...toRules({ ...logger, level }) } : [];
        }),
        filters: [...(config.filter ?? [])].map(([name, filter]) => ({
          name,
          sources: filter.sources?.map(({ value }) => value),
          enabled: filter.enabled ?? true,
          ...toRules(filter),
        })),
      },
      secrets,
    ),
    redaction: {
      secrets,
      patterns: [[undefined, config] as const, ...blocks].flatMap(([source, { logger }]) =>
        (logger?.redact_regex ?? []).map((pattern) => ({ source, pattern })),
      ),
    },
    screening: {
      isOn: config.dashboard?.screen_secrets ?? true,
      values: likelySecrets(
        blocks.flatMap(([, block]) => ('path' in block || 'class' in block ? [] : block)),
        sources,
        setting,
      ).concat(secretValuesIn(exports.flatMap(({ headers }) => Object.entries(headers)))),
    },
    dashboard: {
      host: config.dashboard?.host,
      port: config.dashboard?.port,
      allowedHosts: config.dashboard?.allowed_hosts?.map((host) => host.toLowerCase()) ?? [],
      requireToken: config.dashboard?.require_token ?? false,
    },
    historyBytes: config.history?.max_size ?? DEFAULT_HISTORY_BYTES,
    telemetry,
    exports,
  };
}
