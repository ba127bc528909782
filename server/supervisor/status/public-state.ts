// This folder builds the state of a source that readers see. `publicState`, here, puts it together
// and redacts it. `usage.ts` measures CPU and memory for it, and `listening.ts` finds the open
// ports.

import type { SourceState } from '../../../shared/protocol.ts';
import { kernelOf } from '../../config/specs/source-spec.ts';
import type { Redactor } from '../../feed/redactor.ts';
import type { Source } from '../source.ts';
import type { Usage } from './usage.ts';

/** A database's program in a command. `postgres` is a user's name too, so it counts only with a server's flags. */
const DATABASE =
  /(?:^|[\s/])(?:(?<!-[Uu] )postgres +-[Dpck]|(?:pg_ctl|mysqld|mariadbd|(?:redis|valkey)-server|mongod|memcached)(?: |$))/;

/** Systems choose ports from here up. ipykernel takes one for itself, which no user would open. */
const FIRST_EPHEMERAL_PORT = 32_768;

/** What any viewer may know of a source. */
export function publicState(
  source: Source,
  { detail, ...given }: Pick<SourceState, 'detail' | 'problem' | 'outlook' | 'autostart' | 'every'>,
  measured: { usage: ReadonlyMap<number, Usage>; ports: ReadonlyMap<number, number[]> },
  redactor: Redactor,
): SourceState {
  const { spec, state } = source;
  const inForce = source.specInForce;
  const { launch } = inForce;
  const command = inForce.kind === 'process' || inForce.kind === 'job' ? inForce : undefined;
  const pid = source.terminal.leader?.pid ?? null;
  const host = 'connection' in launch ? launch.connection?.host : undefined;
  const redact = (text: string | null | undefined): string | null =>
    text ? redactor.lines(spec.name, text) : null;
  // A remote process gets no figures, since they would only be those of the local ssh.
  const usage = pid === null || host ? undefined : measured.usage.get(pid);
  const open = (pid !== null && !host && measured.ports.get(pid)) || [];
  const listening = open.filter((port) => spec.kind !== 'kernel' || port < FIRST_EPHEMERAL_PORT);
  return {
    name: spec.name,
    label: spec.label,
    kind: spec.kind === 'watchdog' ? 'app' : spec.kind,
    state: source.isFaulty ? 'failed' : state.name,
    since: source.since,
    detail: redact(detail),
    ...given,
    groups: spec.groups,
    runStart: source.runStart,
    pid,
    exitCode: 'outcome' in state ? state.outcome.exitCode : null,
    restarts: Math.max(0, source.runs - 1),
    dependsOn: spec.dependsOn,
    kernel: kernelOf(spec) ?? null,
    host: redact(host),
    port: command?.port ?? listening.find((port) => port === command?.offeredPort) ?? null,
    ports: command?.ports ?? {},
    listening,
    isDatabase: DATABASE.test([command?.launch.command ?? ''].flat().join(' ')),
    tty: 'tty' in launch && launch.tty,
    cpu: usage?.cpu ?? null,
    memory: usage?.memory ?? null,
  };
}
