import { answerOf } from '../../../../shared/brief/answer.ts';
import { budgetOf, withoutMiddle } from '../../../../shared/brief/budget.ts';
import { recordLines } from '../../../../shared/brief/log-brief.ts';
import { formatSeconds } from '../../../../shared/wording/format.ts';
import type { ProjectState, SourceState } from '../../../../shared/protocol.ts';
import { Query } from '../../../../shared/query/query.ts';
import { presentedText } from '../../../../shared/records/presentation.ts';
import { engines } from '../../../engines.ts';
import { isOutdated } from '../../../problems/outdated.ts';
import { UserError } from '../../../user-error.ts';
import { cursorAt, seqOf, type FeedCursor } from '../../client/cursor.ts';
import { queryOf } from '../logs/request.ts';
import { resolveSourceNames, sourcesNamed } from '../../client/source-names.ts';
import { asksForNotes, waitForRecord, type Match } from '../../client/wait-for-record.ts';
import { waitForEdits, waitUntilSettled } from '../../client/wait-until-ready.ts';
import {
  configTrouble,
  feedEnd,
  isInTrouble,
  NOT_RUNNING,
  sourcesAnswer,
  whileRunning,
  type Call,
  type Running,
} from './project.ts';

/** The longest that a tool waits. MCP clients give up on a call after about a minute. */
export const MAX_WAIT_SECONDS = 50;

/** The last look at the state comes after the wait, and has to fit in the time too. */
const LAST_LOOK_MS = 2000;

const LINE_LENGTH = 1000;

/** A timer may fire this much before its time on the clock. */
const TIMER_SLACK_MS = 10;

interface Input {
  sources?: string[];
  query?: string;
  after?: FeedCursor;
  timeout?: number;
}

/** One call's time to wait. */
export interface Patience {
  began: number;
  ms: number;
  signal: AbortSignal;
}

export function patienceOf(seconds: number | undefined, { signal }: Call): Patience {
  const ms = Math.ceil(
    Math.min((seconds ?? Infinity) * 1000, MAX_WAIT_SECONDS * 1000 - LAST_LOOK_MS),
  );
  const over = new AbortController();
  setTimeout(() => over.abort(), ms).unref();
  signal.addEventListener('abort', () => over.abort());
  return { began: Date.now(), ms, signal: over.signal };
}

function verdictOn(sources: SourceState[], { began }: Patience): string {
  const names = (some: SourceState[]): string => some.map(({ name }) => name).join(', ');
  const after = `after ${formatSeconds(Date.now() - began)}`;
  const pending = sources.filter(({ outlook }) => outlook === 'pending');
  const troubled = sources.filter(isInTrouble);
  const down = sources.filter(
    ({ outlook, state, autostart }) => outlook === 'unmet' && (autostart || state !== 'stopped'),
  );
  if (pending.length > 0)
    return `Timed out ${after}. Still on their way: ${names(pending)}. Call wait again, or read logs.`;
  if (troubled.length > 0) return `Settled ${after}, with trouble in: ${names(troubled)}.`;
  if (down.length > 0) return `Settled ${after}. Not running: ${names(down)}.`;
  return `Settled ${after}, with no problems.`;
}

/**
 * A line that names the sources which have not restarted since their problem's file was edited.
 * Without it, an agent would think that its fix has failed.
 */
async function missedEdits({ owner }: Running, sources: SourceState[]): Promise<string[]> {
  const troubled = sources.filter((source) => isInTrouble(source) && source.outlook !== 'pending');
  const directory = troubled.length > 0 && (await owner.state()).directory;
  if (!directory) return [];
  const names: string[] = [];
  for (const { name, problem } of troubled)
    if (problem && (await isOutdated(problem, directory))) names.push(name);
  return names.length > 0
    ? [
        `Not restarted since the file with the problem was edited: ${names.join(', ')}. Unless it reloads by itself, restart it with control.`,
      ]
    : [];
}

/** Waits until the sources have come up or failed, and says which. */
export async function outcomeOf(
  running: Running,
  names: string[],
  patience: Patience,
): Promise<{ state: ProjectState; opening: string[] }> {
  const state = await waitUntilSettled(running.viewer, names, patience.signal);
  const sources = sourcesNamed(names, state.sources);
  const opening = [
    verdictOn(sources, patience),
    ...(await missedEdits(running, sources)),
    ...(await configTrouble(running, state)),
  ];
  return { state, opening };
}

function matchAnswer({ record, chunk, lastSeq }: Match, { feed }: ProjectState): string {
  const { seq, level } = record;
  const lines = record.lines
    .flatMap((line) => presentedText(line) ?? line)
    .map((text) => ({ text }));
  const whole = recordLines(
    { seq, level, time: chunk.time, source: chunk.source, lines },
    LINE_LENGTH,
  );
  // From this cursor, the next wait finds the next such record.
  const cursor = cursorAt({ id: feed.id, lastSeq });
  const framing = {
    opening: ['A record matches.'],
    remedy: `Call logs with around: ${seq}.`,
    cursor,
  };
  return answerOf(framing, budgetOf(), (room) => {
    const data = withoutMiddle(whole, room);
    return { data, omissions: data === whole ? [] : ['its middle'] };
  });
}

export async function wait(
  { sources: wanted = [], query: written, after, timeout }: Input,
  call: Call,
): Promise<string> {
  const patience = patienceOf(timeout, call);
  const text = await queryOf({ query: written }, '');
  const answer = await whileRunning(call, async (running) => {
    const { viewer } = running;
    const before = await viewer.state();
    const names = resolveSourceNames(wanted, before.sources);
    const floor = after && seqOf(after, feedEnd(call, before));
    await waitForEdits(viewer, names, patience.signal);
    const query = await Query.compile(text, engines, (await viewer.state()).sources);
    if (!query) {
      const { state, opening } = await outcomeOf(running, names, patience);
      return sourcesAnswer(opening, sourcesNamed(names, state.sources), state.feed);
    }

    const timeoutMs = Math.max(0, patience.began + patience.ms - Date.now());
    const signal = AbortSignal.timeout(timeoutMs + LAST_LOOK_MS / 2);
    const search = { query, withNotes: asksForNotes(text), names, after: floor, timeoutMs, signal };
    const match = await waitForRecord(viewer, await viewer.state(), search).catch((error) => {
      if (!(error instanceof UserError) && !signal.aborted) throw error;
    });
    const state = await viewer.state();
    if (match) return matchAnswer(match, state);
    const hasTimedOut = Date.now() >= patience.began + patience.ms - TIMER_SLACK_MS;
    const verdict = hasTimedOut
      ? `Timed out after ${formatSeconds(Date.now() - patience.began)}. No record has matched.`
      : 'No record has matched, and a source that could have written one is not running.';
    return sourcesAnswer([verdict], sourcesNamed(names, state.sources), state.feed);
  });
  if (answer === undefined) throw new UserError(NOT_RUNNING);
  return answer;
}
