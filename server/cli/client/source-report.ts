// How commands word the state of a source.
import { withDependenciesFirst } from '../../../shared/feed/control.ts';
import { formatInterval } from '../../../shared/wording/format.ts';
import { BEFORE_CAUSE } from '../../../shared/problems/notes.ts';
import { summaryOf, type Problem } from '../../../shared/problems/problem.ts';
import type { ProjectState, SourceState } from '../../../shared/protocol.ts';
import { hasLostServer } from '../../../shared/sources/condition.ts';
import { portsShown } from '../../../shared/sources/ports.ts';
import { warn } from '../../terminal/output.ts';

/** Words what a source waits for or how it ended, and the cause of any trouble. */
export function remarkOn({ detail, problem, every }: SourceState): string {
  const cause = problem && !detail?.includes(problem.message) && summaryOf(problem);
  const remark = [detail, every && `runs every ${formatInterval(every)}`]
    .filter(Boolean)
    .join('; ');
  return [remark, cause].filter(Boolean).join(BEFORE_CAUSE);
}

/** Adds the causes that were still being looked for when these states were taken. */
export function withCauses(sources: SourceState[], problems: Problem[]): SourceState[] {
  return sources.map((source) => ({
    ...source,
    problem: source.problem ?? problems.find((each) => each.source === source.name) ?? null,
  }));
}

/** Words a source's state in one line, such as `api: failed (exited with code 1)`. */
export function describeSource(source: SourceState): string {
  const { name, kind, state } = source;
  const word = (kind === 'job' && state === 'ready') || hasLostServer(source) ? 'running' : state;
  // Beside "stopped", an old problem would read as the reason.
  const remark = remarkOn(state === 'stopped' ? { ...source, problem: null } : source);
  const mark = state === 'ready' && source.problem ? ', with a problem' : '';
  return `${name}: ${word}${mark}${remark ? ` (${remark})` : ''}`;
}

/** The URLs of a source, if it is up or coming up. */
export function urlsOf(source: SourceState): string[] {
  const isUp = ['ready', 'starting', 'waiting'].includes(source.state);
  return (isUp ? portsShown(source) : []).map(
    ({ port, name, isWeb }) =>
      `${name ? `${name} ` : ''}${isWeb ? 'http://' : ''}${source.host ?? 'localhost'}:${port}`,
  );
}

/** Lists sources one to a line, each with its state and URLs. */
export const listWithUrls = (sources: SourceState[]): string =>
  sources.map((source) => `${[describeSource(source), ...urlsOf(source)].join('  ')}\n`).join('');

/** Why some sources are not ready, with the dependencies that hold them back first. */
export function explainUnready(
  names: string[],
  sources: SourceState[],
  outlook: 'unmet' | 'pending',
): string {
  const waiting = sources.filter(({ name, state }) => names.includes(name) && state === 'waiting');
  const behind = withDependenciesFirst(
    waiting.map(({ name }) => name),
    sources,
  );
  return withDependenciesFirst(names, sources)
    .filter(
      (source) =>
        source.outlook === outlook && (names.includes(source.name) || behind.includes(source)),
    )
    .map((source) => {
      const { name, state, kind } = source;
      if (state === 'stopped') return `${name}: stopped. Start it with "jaffle up ${name}"`;
      if (state === 'succeeded')
        return `${name}: ended before it was ready${kind === 'process' ? '. If it leaves a daemon behind, give it a stop_command' : ''}`;
      return state === 'waiting' ? `${name}: ${source.detail}` : describeSource(source);
    })
    .map((line) => `\n  ${line}`)
    .join('');
}

/** Says so if the config's last edit has been refused. The states would otherwise seem to reflect it. */
export function warnOfRefusedEdit({ configError }: ProjectState): void {
  if (configError) warn(`The last edit to the config is not applied:\n${configError}`);
}
