import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal, type Client } from '../../shared/feed/client.ts';
import { encodeEvent } from '../../shared/feed/events.ts';
import { lastSeqOf } from '../../shared/log/chunk.ts';
import { hasLinks, LINK_CODE, LINK_END } from '../../shared/log/link.ts';
import type { FeedEvent, ProjectState } from '../../shared/protocol.ts';
import { LOOK_BACK_LINES, MAX_RECORD_LINES } from '../../shared/records/limits.ts';
import type { Store } from '../search/stored-search.ts';
import { tell, warn } from './output.ts';
import type { Printer } from './printer.ts';

const RETRY_MS = 1000;
const PAGE_LINES = 30_000;

const CONTROLS_BUT_COLORS = /\x1b(?!\[[\d;:]*m)|[\x00-\x08\x0b-\x1a\x1c-\x1f\x7f-\x9f]/g;
const LINKS_AND_CONTROLS = new RegExp(`(${LINK_CODE})|${CONTROLS_BUT_COLORS.source}`, 'g');

/**
 * Keeps colours and drops other control codes, because text from someone else's server cannot be
 * trusted.
 */
export function harmless(text: string): string {
  return text.replace(CONTROLS_BUT_COLORS, '');
}

/**
 * Like `harmless`, for lines of the log, which also keep their links. A link that is left open is
 * closed at the end of its line.
 */
export function harmlessLines(text: string): string {
  if (!hasLinks(text)) return harmless(text);
  const clean = (line: string): string => {
    const kept = line.replace(LINKS_AND_CONTROLS, '$1');
    const lastLink = kept.lastIndexOf('\x1b]');
    return lastLink < 0 || kept.startsWith(LINK_END, lastLink) ? kept : kept + LINK_END;
  };
  return text.split('\n').map(clean).join('\n');
}

function encode(events: FeedEvent[]): Buffer[] {
  const cleaned = <T extends { source: string; text: string }>(line: T): T => ({
    ...line,
    source: harmless(line.source),
    text: harmlessLines(line.text),
  });
  const clean = (event: FeedEvent): FeedEvent => {
    if (event.type === 'chunk') return { ...event, data: cleaned(event.data) };
    return event.type === 'unfinished' ? { ...event, data: event.data.map(cleaned) } : event;
  };
  return events.map((event) => Buffer.from(encodeEvent(clean(event))));
}

/**
 * A `Store` that fetches a server's lines, up to a sequence number. It uses only routes that every
 * release has.
 */
export function storeAt(client: Client, until: number): Store {
  const starts = Array.from(
    { length: Math.ceil(until / PAGE_LINES) },
    (_, index) => index * PAGE_LINES + 1,
  );
  return {
    ranges: starts.map((from) => ({ from, to: Math.min(until, from + PAGE_LINES - 1) })),
    async fetch({ from, to }) {
      const wider = {
        from: Math.max(1, from - LOOK_BACK_LINES),
        to: Math.min(until, to + MAX_RECORD_LINES),
      };
      return Buffer.concat(encode(await client.between(wider)));
    },
  };
}

export interface Following {
  /** The server's state when following begins. Printing starts after the line `after`. */
  state: ProjectState;
  after: number;
  /** Whether the lines up to there have been printed, so that their last records may go on. */
  goesOn?: boolean;
  /**
   * When to end: as soon as the server stops, or only when it refuses us, which waits for a server
   * that has gone.
   */
  until: 'server stops' | 'refused';
  /** Once this is aborted, following prints what the server has by then, and ends. */
  enough?: AbortSignal;
  onState?(state: ProjectState): void;
}

/** Prints a server's feed. After a break it resumes at the last line, so none is lost or doubled. */
export async function followServer(
  printer: Printer,
  client: Client,
  following: Following,
): Promise<void> {
  const { until, enough } = following;
  let { after } = following;
  let historyId = following.state.feed.id;
  let isLost = false;
  if (following.goesOn && after > 0) {
    const earlier = await client.between({ from: Math.max(1, after - LOOK_BACK_LINES), to: after });
    await printer.print(encode(earlier.filter(({ type }) => type === 'chunk')), 'none', after);
  }

  /** Reads the feed over one connection. Returns whether to connect again. */
  const read = async (): Promise<boolean> => {
    const once = enough?.aborted;
    for await (const events of client.feed(after, once ? { once } : { signal: enough })) {
      isLost = false;
      for (const { type, data } of events) {
        if (type === 'chunk' || type === 'gap') after = lastSeqOf(data);
        if (type !== 'state') continue;
        following.onState?.(data);
        if (data.feed.id === historyId) continue;
        [historyId, after] = [data.feed.id, data.feed.runStart];
        return true;
      }
      if (!(await printer.print(encode(events)))) return false;
    }
    await printer.finish();
    printer.reportMissing();
    if (until === 'server stops' && !once) tell('The project has stopped.');
    return until === 'refused';
  };

  for (;;) {
    const wasLive = !enough?.aborted;
    try {
      if (!(await read())) return;
    } catch (error) {
      if (wasLive && enough?.aborted) continue;
      if (until !== 'refused' || (error instanceof Refusal && error.status < 500)) throw error;
      if (!isLost) warn('The connection is lost. The log resumes when it is back.');
      isLost = true;
    }
    await sleep(RETRY_MS);
  }
}
