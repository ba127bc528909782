// What the tools share: finding the running project, and wording the state of its sources.
import { answerOf } from '../../../../shared/brief/answer.ts';
import { asData, budgetOf, firstThatFit, shortened } from '../../../../shared/brief/budget.ts';
import type { Client } from '../../../../shared/feed/client.ts';
import { counted } from '../../../../shared/wording/format.ts';
import type { ProjectState, SourceState } from '../../../../shared/protocol.ts';
import { hasErrors, hasFailed } from '../../../../shared/sources/condition.ts';
import { HistoryReader } from '../../../feed/history/reader.ts';
import { cursorAt, endOf, type FeedEnd } from '../../client/cursor.ts';
import type { ConfigOptions } from '../../options.ts';
import { projectAround, serverOnceStarted, talkTo } from '../../client/running.ts';
import { viewerOf, withoutQuotations } from '../../client/screened-project.ts';
import { describeSource, urlsOf } from '../../client/source-report.ts';

export interface Call {
  options: ConfigOptions;
  /** Aborted when the client gives up on this call. */
  signal: AbortSignal;
}

/**
 * Two clients of the running project. What is returned to the agent is asked of `viewer`, so that
 * the server screens it.
 */
export interface Running {
  viewer: Client;
  owner: Client;
}

const LINE_LENGTH = 600;

export const NOT_RUNNING =
  'The project is not running. Bring it up with the control tool. If you have no such tool, ask the user to run "jaffle".';

/**
 * Calls `use` with the running project, after waiting for one that is just starting. Returns
 * undefined if none is running.
 */
export async function whileRunning<T>(
  { options }: Call,
  use: (running: Running) => Promise<T>,
): Promise<T | undefined> {
  const server = await serverOnceStarted(options);
  const viewer = viewerOf(projectAround(options));
  return server && viewer && talkTo(server, (owner) => use({ viewer, owner }));
}

export const feedEnd = ({ options }: Call, state?: ProjectState): FeedEnd =>
  endOf(new HistoryReader(projectAround(options).history, () => undefined, true), state);

/**
 * A line that says so if the config's last edit was refused. The agent may have made that edit, and
 * must hear that it is not in force.
 */
export async function configTrouble(
  { owner }: Running,
  { configError }: ProjectState,
): Promise<string[]> {
  const error = configError && (await owner.state()).configError;
  return error ? [`The config's last edit is not applied: ${withoutQuotations(error)}`] : [];
}

export const isInTrouble = (source: SourceState): boolean => hasFailed(source) || hasErrors(source);

function lineOf(source: SourceState): string {
  const { kind, groups, autostart, state } = source;
  const traits = [
    kind,
    ...groups.map((group) => `group ${group}`),
    ...(state === 'stopped' && !autostart ? ['does not start with the project'] : []),
  ];
  return asData(
    shortened(
      [describeSource(source), ...urlsOf(source), `[${traits.join(', ')}]`].join('  '),
      LINE_LENGTH,
    ),
  );
}

/** An answer with a line for each source. If they do not all fit, those in trouble are kept. */
export function sourcesAnswer(
  opening: string[],
  sources: SourceState[],
  end: FeedEnd,
  maxBytes?: number,
): string {
  const advice = sources.some(isInTrouble) ? ['Call errors for the details.'] : [];
  const framing = {
    opening: [...opening, ...advice],
    remedy: 'Call status with their names, or raise max_bytes.',
    cursor: cursorAt(end),
  };
  return answerOf(framing, budgetOf(maxBytes), (room) => {
    const urgentFirst = sources.toSorted((a, b) => Number(isInTrouble(b)) - Number(isInTrouble(a)));
    const kept = new Set(firstThatFit(urgentFirst, (source) => [lineOf(source)], room));
    return {
      data: sources.filter((source) => kept.has(source)).map(lineOf),
      omissions:
        kept.size < sources.length ? [counted(sources.length - kept.size, 'more source')] : [],
    };
  });
}
