import { formatBytes, formatInterval } from '../../../shared/wording/format.ts';
import type { SourceState } from '../../../shared/protocol.ts';

/** About as many characters as fit beside a source's name. */
const BRIEF_LENGTH = 18;

export interface SourceStatus {
  /** For the source's own line. */
  brief: string;
  /** What needs a line of its own. */
  detail?: string;
}

export function statusOf(source: SourceState): SourceStatus {
  const { state, kind, detail, cpu, memory, host, port, every } = source;
  if (state === 'ready') {
    const word = detail ?? (kind === 'job' ? 'running' : 'ready');
    const usage = memory === null ? word : `${Math.round(cpu ?? 0)}% · ${formatBytes(memory)}`;
    return { brief: usage, detail: host ? `on ${host}${port ? `:${port}` : ''}` : undefined };
  }
  if (every && (state === 'stopped' || state === 'succeeded'))
    return { brief: `every ${formatInterval(every)}` };
  if (state === 'stopped' && kind === 'job') return { brief: 'job' };
  if (detail && detail.length <= BRIEF_LENGTH) return { brief: detail };
  return { brief: state === 'backoff' ? 'restarting' : state, detail: detail ?? undefined };
}
