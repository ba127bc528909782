import type { Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import type { Config } from '../flatten.ts';

export interface TelemetrySpec {
  /** The receiver's port, or 0 for any free one. */
  port: number;
  allowedOrigins: string[];
}

export interface ExportSpec {
  name: string;
  endpoint: string;
  headers: Record<string, string>;
  sources?: string[];
  query?: string;
}

export function telemetrySpec({ telemetry }: Config): TelemetrySpec | undefined {
  if (!telemetry || telemetry.disabled) return undefined;
  return { port: telemetry.port ?? 0, allowedOrigins: [...(telemetry.allowed_origins ?? [])] };
}

export function exportSpecs(config: Config, diagnostics: Diagnostic[]): ExportSpec[] {
  return [...(config.export ?? [])].flatMap(
    ([name, { endpoint, headers = [], sources, query, disabled }]) => {
      for (const [header] of headers) {
        if (/^[\w!#$%&'*+.^`|~-]+$/.test(header)) continue;
        const title = `The export "${name}" cannot send a header named ${JSON.stringify(header)}`;
        diagnostics.push({ severity: 'error', title, remedy: 'Use letters, digits and -.' });
      }
      const names = sources?.map(({ value }) => value);
      return disabled
        ? []
        : { name, endpoint, headers: Object.fromEntries(headers), sources: names, query };
    },
  );
}
