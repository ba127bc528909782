// How a process is pointed at the receiver, and how the receiver knows who has sent a request.
import { isSourceName } from '../config/source-name.ts';

export const SOURCE_HEADER = 'x-jaffle-source';

/** An export sends this, with the id of its history. */
export const EXPORT_HEADER = 'x-jaffle-export';

/**
 * How long an SDK is told to gather a batch. It would otherwise wait five seconds, which does not
 * feel live.
 */
const BATCH_DELAY_MS = '200';

/**
 * Spells a source's name for a header, which can have only ASCII. An unusual name becomes `~` and
 * hexadecimal.
 */
const inHeader = (name: string): string =>
  /^[\w.-]+$/.test(name) ? name : `~${Buffer.from(name).toString('hex')}`;

export const sourceInHeader = (value: string): string =>
  value.startsWith('~') ? Buffer.from(value.slice(1), 'hex').toString() : value;

/** A process's environment with the variables that an SDK reads. Those that it has already are kept. */
export function withTelemetry(
  env: NodeJS.ProcessEnv,
  source: string,
  url: string,
): NodeJS.ProcessEnv {
  const isNamed = /(?:^|,)\s*service\.name\s*=/.test(env.OTEL_RESOURCE_ATTRIBUTES ?? '');
  const connection = {
    OTEL_EXPORTER_OTLP_ENDPOINT: url,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/protobuf',
    OTEL_EXPORTER_OTLP_HEADERS: `${SOURCE_HEADER}=${inHeader(source)}`,
  };
  return {
    // A process that names a collector of its own gets none of these, since that one may speak
    // another protocol.
    ...(env.OTEL_EXPORTER_OTLP_ENDPOINT ? {} : connection),
    ...(isNamed ? {} : { OTEL_SERVICE_NAME: source }),
    OTEL_TRACES_EXPORTER: 'otlp',
    OTEL_LOGS_EXPORTER: 'otlp',
    OTEL_BSP_SCHEDULE_DELAY: BATCH_DELAY_MS,
    OTEL_BLRP_SCHEDULE_DELAY: BATCH_DELAY_MS,
    ...env,
  };
}

/** The source for a service's name, which may be any text. */
export function sourceForService(service = 'unknown_service'): string {
  if (isSourceName(service)) return service;
  const name = [...service.slice(0, 200).replace(/[^\p{L}\p{N}_.:-]+/gu, '_')]
    .slice(0, 60)
    .join('');
  return isSourceName(name) ? name : `_${name}`;
}
