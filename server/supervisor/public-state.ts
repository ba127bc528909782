import type { SourceState } from '../../shared/protocol.ts';
import { kernelOf } from '../config/source-spec.ts';
import type { Redactor } from '../feed/redactor.ts';
import type { Source } from './source.ts';
import type { Usage } from './usage.ts';

/** What any viewer may know of a source. */
export function publicState(
  source: Source,
  { detail, problem }: Pick<SourceState, 'detail' | 'problem'>,
  usageByPid: ReadonlyMap<number, Usage>,
  redactor: Redactor,
): SourceState {
  const { spec, state } = source;
  const { launch } = source.specInForce;
  const pid = source.terminal.leader?.pid ?? null;
  const host = 'connection' in launch ? launch.connection?.host : undefined;
  const redact = (text: string | null | undefined): string | null =>
    text ? redactor.lines(spec.name, text) : null;
  // Of a remote process we would only measure its ssh.
  const usage = pid === null || host ? undefined : usageByPid.get(pid);
  return {
    name: spec.name,
    label: spec.label,
    kind: spec.kind === 'watchdog' ? 'app' : spec.kind,
    state: source.isFaulty ? 'failed' : state.name,
    since: source.since,
    detail: redact(detail),
    problem,
    pid,
    exitCode: 'outcome' in state ? state.outcome.exitCode : null,
    restarts: Math.max(0, source.runs - 1),
    dependsOn: spec.dependsOn,
    kernel: kernelOf(spec) ?? null,
    host: redact(host),
    port: source.port ?? null,
    tty: 'tty' in launch && launch.tty,
    cpu: usage?.cpu ?? null,
    memory: usage?.memory ?? null,
  };
}
