// The page's search of the lines that it does not hold. It asks the server for one range at a time,
// newest first, and keeps only the records that match. So its memory does not grow with the history.
import { messageOf } from '../../wording/errors.ts';
import { Refusal, type Client } from '../../feed/client.ts';
import { detached, type SeqRange } from '../../log/chunk.ts';
import { visibleText } from '../../log/styled-text.ts';
import { eachLine, HitReader, type Hit } from '../../search/hits.ts';
import type { Narrowing } from '../../search/narrowing.ts';
import type { Search } from './active-query.ts';
import type { Digests } from '../held/digests.ts';
import type { FoundChunk } from '../held/line-buffer.ts';
import type { Criteria } from '../selection.ts';

/** A search waits this long to start, so that typing does not start one at each key. */
const START_DELAY_MS = 120;

/**
 * A search pauses at this many rows, or this much text from history, until it is asked for more.
 */
const PAGE = { rows: 10_000, characters: 20_000_000 };

/** The status with which the server says that it is busy with other searches, and when to retry. */
const BUSY = { status: 429, retryMs: 300 };

export type SearchStatus =
  /** `paused` has older lines left to search. */
  | { name: 'searching' | 'paused'; progress: number }
  | { name: 'done' }
  | { name: 'failed'; message: string };

export interface SearchHost {
  client: Client;
  digests: Digests;
  /** One for each pane. */
  criteria: Criteria[];
  /** How many rows the panes have. */
  rows(): number;
  changed(): void;
}

const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));

function foundChunkOf(hit: Hit): FoundChunk {
  const { seq, level } = hit.shown.record;
  const { source, stream, time } = hit.chunks[0];
  const coded = hit.shown.record.coded.map(detached);
  const tail: number[] = [];
  eachLine(hit, (_, own, place) => void (place > 0 && tail.push(own)));
  const record = { seq, level, coded, lines: coded.map(visibleText) };
  return { seq, count: 1, time, source, stream, text: coded[0] ?? '', record, tail };
}

export class HistorySearch {
  status: SearchStatus = { name: 'done' };
  /** The lines that are still to be searched. */
  private left: SeqRange | undefined;
  private room = { ...PAGE };
  private readonly life = new AbortController();

  constructor(
    private readonly search: Search,
    private readonly host: SearchHost,
  ) {}

  /** Searches some lines, as well as any that it has not got to yet. */
  cover({ from, to }: SeqRange): void {
    const { left } = this;
    const floor = Math.min(...this.host.criteria.map(({ after }) => after)) + 1;
    if (to < Math.max(from, floor)) return;
    this.left = {
      from: Math.max(floor, Math.min(from, left?.from ?? from)),
      to: Math.max(to, left?.to ?? to),
    };
    if (this.status.name === 'done') void this.run();
  }

  /** Goes on after a pause or a failure. */
  resume(): void {
    if (this.status.name !== 'paused' && this.status.name !== 'failed') return;
    this.room = { ...PAGE, rows: this.host.rows() + PAGE.rows };
    void this.run();
  }

  abandon(): void {
    this.life.abort();
  }

  private async run(): Promise<void> {
    const { signal } = this.life;
    this.report({
      name: 'searching',
      progress: 'progress' in this.status ? this.status.progress : 0,
    });
    for (
      let delayMs = START_DELAY_MS;
      this.status.name === 'searching' && !signal.aborted;
      delayMs = BUSY.retryMs
    ) {
      await sleep(delayMs);
      await this.searchWhatIsLeft().catch((error) => {
        const isBusy = error instanceof Refusal && error.status === BUSY.status;
        if (!isBusy) this.report({ name: 'failed', message: messageOf(error) });
      });
    }
  }

  private async searchWhatIsLeft(): Promise<void> {
    const { client, criteria, rows } = this.host;
    const { signal } = this.life;
    let { left } = this;
    const plan = await client.searchPlan(signal);
    const names = plan.sources.filter((name) => criteria.some(({ shows }) => shows(name)));
    const narrowing = this.search.narrowingOf(names);
    const ranges = plan.ranges
      .map(({ from, to }) => ({
        from: Math.max(from, left?.from ?? Infinity),
        to: Math.min(to, left?.to ?? 0),
      }))
      .filter(({ from, to }) => from <= to && narrowing.length > 0);

    for (let range; (range = ranges.pop());) {
      const progress = 1 - (ranges.length + 1) / plan.ranges.length;
      if (rows() >= this.room.rows || this.room.characters <= 0)
        return this.report({ name: 'paused', progress });
      this.report({ name: 'searching', progress });
      const reached = await this.searchRange(range, narrowing);
      // More has been added meanwhile, which needs a new plan.
      if (signal.aborted || !left || this.left !== left) return;
      this.left = left = { from: left.from, to: reached - 1 };
      if (reached > range.from) return this.report({ name: 'paused', progress });
    }
    if (this.left !== left) return;
    this.left = undefined;
    this.report({ name: 'done' });
  }

  /**
   * Searches one range, and returns the oldest line that it has covered. That is later than the
   * range's start if there were too many hits.
   */
  private async searchRange(range: SeqRange, narrowing: Narrowing): Promise<number> {
    const { client, digests, rows } = this.host;
    const { pipeline, buffer } = digests;
    const most = Math.max(1, this.room.rows - rows());
    let hits: Hit[] = [];
    let reached = range.from;
    const keepNewest = (): void => {
      if (hits.length <= most) return;
      hits = hits.sort((a, b) => a.shown.record.seq - b.shown.record.seq).slice(-most);
      reached = hits[0]?.shown.record.seq ?? reached;
    };
    const reader = new HitReader(pipeline, this.search.query, range, (hit) => {
      if (hit.shown.record.seq >= reached && this.isWanted(hit) && hits.push(hit) > 2 * most)
        keepNewest();
    });
    await reader.readAll(client.search(range, narrowing, this.life.signal));
    keepNewest();
    for (const hit of this.life.signal.aborted ? [] : hits.reverse()) {
      const chunk = foundChunkOf(hit);
      this.room.characters -= chunk.record.coded.reduce((sum, { length }) => sum + length, 0);
      buffer.addFound(chunk);
    }
    return reached;
  }

  private isWanted({ shown, chunks: [{ source, time }] }: Hit): boolean {
    return this.host.criteria.some(
      ({ shows, minimumRank, range }) =>
        shows(source) &&
        shown.rank >= minimumRank &&
        (!range || (time >= range[0] && time < range[1])),
    );
  }

  private report(status: SearchStatus): void {
    if (this.life.signal.aborted) return;
    this.status = status;
    this.host.changed();
  }
}
