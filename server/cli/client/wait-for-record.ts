import type { Client } from '../../../shared/feed/client.ts';
import { formatSeconds } from '../../../shared/wording/format.ts';
import { lastSeqOf, type Chunk } from '../../../shared/log/chunk.ts';
import { readNote } from '../../../shared/problems/notes.ts';
import type { ProjectState, SourceState } from '../../../shared/protocol.ts';
import type { Query } from '../../../shared/query/query.ts';
import { isListed } from '../../../shared/query/streams.ts';
import { RecordQueue, type Patience } from '../../../shared/records/record-queue.ts';
import type { LogRecord } from '../../../shared/records/record.ts';
import { UNOBSERVED } from '../../../shared/rules/compile.ts';
import { Pipeline } from '../../../shared/rules/pipeline.ts';
import { ShownRecord } from '../../../shared/rules/shown-record.ts';
import { engines } from '../../engines.ts';
import { UserError } from '../../user-error.ts';
import { describeSource } from './source-report.ts';

export interface Search {
  query: Query;
  /**
   * Whether Jaffle's own notes can match. Usually they must not, or "started" would match before
   * the program has said it.
   */
  withNotes: boolean;
  /** The sources to search, or empty for all of them. */
  names: string[];
  /** Only lines after this sequence number count. By default, each source's present run counts. */
  after?: number;
  timeoutMs: number;
  /** Ends the wait, even while the lines that are there already are being searched. */
  signal?: AbortSignal;
}

export const asksForNotes = (query: string): boolean => /stream:\S*event/.test(query);

/** A record, and where its last line is. */
export interface Match {
  record: LogRecord;
  chunk: Chunk;
  lastSeq: number;
}

/**
 * The last line before a source's present run. Unless it is running or has ended by itself, all
 * that it has printed is from an earlier run.
 */
function presentRunStart({ state, runStart }: SourceState, { feed }: ProjectState): number {
  return ['starting', 'ready', 'succeeded', 'failed'].includes(state) ? runStart : feed.lastSeq;
}

/** Gives the first record that matches, as it was written or as the rules show it. It throws when none will come. */
export async function waitForRecord(
  client: Client,
  state: ProjectState,
  search: Search,
): Promise<Match> {
  const { query, names, after, timeoutMs } = search;
  const watched = state.sources.filter(({ name }) => names.length === 0 || names.includes(name));
  const floors = new Map(
    watched.map((source) => [source.name, after ?? presentRunStart(source, state)]),
  );
  const floorOfOthers = names.length > 0 ? Infinity : (after ?? state.feed.lastSeq);
  const stopped = watched.filter((source) => source.state === 'stopped');
  if (after === undefined && names.length > 0 && stopped.length === watched.length)
    throw new UserError(
      `${names.join(', ')} is stopped. Start it with "jaffle up ${names.join(' ')}".`,
    );

  const pipeline = await Pipeline.compile(state.rules, {
    engines,
    switchedOff: new Set(),
    observer: UNOBSERVED,
  });
  const queue = new RecordQueue((origin) => pipeline.readingOf(origin));
  const matches = (chunk: Chunk, record: LogRecord): boolean => {
    if (chunk.stream === 'event' && !search.withNotes) return false;
    if (query.test(new ShownRecord(chunk, record, pipeline.readingOf(chunk).inHouse))) return true;
    const shown = pipeline.showFor(chunk)(record);
    return shown?.isChanged === true && query.test(shown);
  };

  const ended = new Map<string, { text: string; isFailure: boolean }>();
  const checkNote = ({ source, seq }: Chunk, { lines: [text = ''], level }: LogRecord): void => {
    const note = readNote(text, level);
    // A later run makes up for the end of the one before.
    if (note.kind === 'started') ended.delete(source);
    if (
      note.kind !== 'ended' ||
      text === 'stopped' ||
      (note.restarts && !text.startsWith('crash loop'))
    )
      return;
    // With no name given, a failure from before is not about what is awaited.
    const isFailure = note.failure !== undefined && (names.length > 0 || seq > state.feed.lastSeq);
    ended.set(source, { text, isFailure });
  };
  const whyHopeless = (): string | undefined => {
    const isOver = names.length > 0 && names.every((name) => ended.has(name));
    const [source, end] = [...ended].find(([, { isFailure }]) => isFailure || isOver) ?? [];
    return end && `No record has matched, and ${source} has ended: ${end.text}`;
  };

  let found: Match | undefined;
  const drain = (patience: Patience): void =>
    queue.drain(patience, (chunk, seq, record, place) => {
      if (
        found ||
        place < record.lines.length - 1 ||
        seq <= (floors.get(chunk.source) ?? floorOfOthers)
      )
        return;
      if (matches(chunk, record)) found = { record, chunk, lastSeq: seq };
      else if (chunk.stream === 'event') checkNote(chunk, record);
    });

  const deadline = new AbortController();
  let position = Math.min(floorOfOthers, ...floors.values());
  const read = async (once: boolean): Promise<void> => {
    for await (const events of client.feed(position, {
      once,
      signal: once
        ? search.signal
        : AbortSignal.any([deadline.signal, search.signal ?? deadline.signal]),
    })) {
      for (const { type, data } of events) {
        if (type !== 'chunk') continue;
        position = lastSeqOf(data);
        if (isListed(data, query)) queue.add(data);
        drain('any');
      }
      drain('none');
      if (found || (!once && whyHopeless())) return;
    }
  };

  // What is there already is searched whole, however short the timeout.
  await read(true);
  const timer = setTimeout(() => deadline.abort(), timeoutMs);
  try {
    if (!found && !whyHopeless()) await read(false);
  } catch (error) {
    if (!deadline.signal.aborted) throw error;
    const sources = (await client.state()).sources.filter(({ name }) => names.includes(name));
    const states = sources.map((each) => `\n  ${describeSource(each)}`).join('');
    throw new UserError(`No record has matched after ${formatSeconds(timeoutMs)}.${states}`);
  } finally {
    clearTimeout(timer);
  }
  if (found) return found;
  throw new UserError(whyHopeless() ?? 'The project has stopped, and no record has matched.');
}
