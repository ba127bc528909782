// This folder searches stored lines, for `jaffle logs`, the terminal's filter and pages. Start with
// `StoredSearch`, here, which hands the ranges of `ranges.ts` to the workers of
// `search-threads.ts`. In each range, `narrower.ts` skips the chunks that cannot match, and
// `range-searcher.ts` gives the rest to the rules and the query. For a page, the server does only
// the skipping, in `narrowing-worker.ts`.
import type { LogDigest } from '../../shared/brief/log-digest.ts';
import type { FieldSummary } from '../../shared/fields/counts.ts';
import type { SeqRange } from '../../shared/log/chunk.ts';
import type { PatternSummary } from '../../shared/patterns/miner.ts';
import type { Gap } from '../../shared/protocol.ts';
import type { Narrowing } from '../../shared/search/narrowing.ts';
import { DayMarks } from '../terminal/day-marks.ts';
import { narrowingOf, type PrintedRecord, type SearchJob } from './job.ts';
import type { Stretch } from './range-searcher.ts';
import type { SearchThreads } from './search-threads.ts';

/** A look at the end of the log begins with this many lines, and takes more each time. */
const FIRST_LOOK_LINES = 2000;
const LOOK_GROWTH = 8;

/** Where the lines are. */
export interface Store {
  /** The ranges that cover the lines, oldest first. */
  ranges: SeqRange[];
  /** Fetches a range's lines, if they are not read from this machine's disk. It may leave out what cannot match. */
  fetch?(range: SeqRange, narrowing: Narrowing): Promise<Uint8Array>;
}

export class StoredSearch {
  /** The lines that `text` has found to be missing. */
  readonly gaps: Gap[] = [];
  readonly days: DayMarks;
  /** The ranges, or parts of them, that may have a hit. */
  private wanted: SeqRange[];

  /** Only lines after `after` are looked at. */
  constructor(
    private readonly threads: SearchThreads,
    private readonly job: SearchJob,
    private readonly store: Store,
    private readonly after = 0,
  ) {
    threads.job = job;
    this.days = new DayMarks(job);
    this.wanted = this.between(after + 1, Infinity);
  }

  /** Narrows the search to the last lines that it finds, or records. It reads back only as far as that takes. */
  async keepLast(count: number, unit: 'lines' | 'records' = 'lines'): Promise<void> {
    this.wanted = await this.rangesOfLast(this.wanted, count, unit === 'records', false);
  }

  /** Narrows the search to the record that has a line. */
  async keepRecordAt(seq: number): Promise<void> {
    const [range] = this.between(seq, seq);
    const start =
      range && (await this.threads.call(async (remote) => remote.startOf(await this.load(range))));
    this.wanted = start ? [{ from: start, to: start }] : [];
  }

  /** Returns every hit, whole. Use it only on a search that has been narrowed to a few. */
  async hits(): Promise<PrintedRecord[]> {
    const records: PrintedRecord[] = [];
    for (const range of this.wanted)
      records.push(
        ...(await this.threads.call(async (remote) => remote.hits(await this.load(range)))),
      );
    return records;
  }

  /** Sums the hits up, from the newest back. At `deadline` it stops, and says up to which line it has not read. */
  digest(deadline: number): Promise<{ digest: LogDigest; unreadTo?: number }> {
    return this.threads.call(async (remote) => {
      const left = [...this.wanted];
      for (let range; performance.now() < deadline && (range = left.pop());)
        await remote.addToDigest(await this.load(range));
      return { digest: await remote.digest(), unreadTo: left.at(-1)?.to };
    });
  }

  /** The hits as they are printed, in pieces. Each must be used before the next is asked for. */
  async *text(): AsyncGenerator<Uint8Array> {
    const pieces = this.threads.map(
      this.wanted,
      (range) => async (remote) => remote.text(await this.load(range)),
    );
    for await (const { bytes, times, gaps } of pieces) {
      this.gaps.push(...gaps);
      if (!times) continue;
      yield Buffer.from(this.days.before(times[0]));
      yield bytes;
      this.days.last = times[1];
    }
  }

  /** The hits, with so many records before and after each. A stretch that does not follow on starts with `undefined`. */
  async *withContext(count: number): AsyncGenerator<(PrintedRecord | undefined)[]> {
    const [from, to] = [this.wanted[0]?.from ?? Infinity, this.wanted.at(-1)?.to ?? 0];
    let earlier: PrintedRecord[] = [];
    let [readTo, owed] = [this.after, 0];
    let state: 'first' | 'adjacent' | 'apart' = 'first';
    const take = (records: PrintedRecord[]): (PrintedRecord | undefined)[] =>
      records.flatMap((read) => {
        const isHit = !read.isContext && read.seq >= from && read.seq <= to;
        const record = { ...read, isContext: !isHit };
        if (isHit || owed > 0) {
          const shown = [...(state === 'apart' ? [undefined] : []), ...earlier, record];
          [earlier, owed, state] = [[], isHit ? count : owed - 1, 'adjacent'];
          return shown;
        }
        if (earlier.push(record) > count && earlier.shift() && state !== 'first') state = 'apart';
        return [];
      });
    const read = (range: SeqRange): Promise<PrintedRecord[]> =>
      this.threads.call(async (remote) => remote.records(await this.load(range, true)));

    for (const range of this.between(from, Infinity)) {
      if (owed === 0 && range.from > to) return;
      if (owed === 0 && (await this.countIn(range)) === 0) continue;
      // One more than is shown tells whether anything lies between this stretch and the last.
      const skipped = await this.rangesOfLast(
        this.between(readTo + 1, range.from - 1),
        count + 1,
        true,
        true,
      );
      for (const each of [...skipped, range]) yield take(await read(each));
      readTo = range.to;
    }
  }

  async count(): Promise<number> {
    let total = 0;
    for await (const count of this.threads.map(
      this.wanted,
      (range) => async (remote) => remote.count(await this.load(range)),
    ))
      total += count;
    return total;
  }

  valuesOf(field: string): Promise<FieldSummary> {
    return this.threads.call(async (remote) => {
      for (const range of this.wanted) await remote.countValues(await this.load(range), field);
      return remote.valueSummary(field);
    });
  }

  patterns(count: number): Promise<PatternSummary[]> {
    return this.threads.call(async (remote) => {
      for (const range of this.wanted) await remote.minePatterns(await this.load(range));
      return remote.patterns(count);
    });
  }

  /** The fields of the newest records, whether they are hits or not. */
  async recentFields(): Promise<string[]> {
    const names: string[] = [];
    for (const range of await this.rangesOfLast(this.store.ranges, FIRST_LOOK_LINES, true, true))
      names.push(
        ...(await this.threads.call(async (remote) =>
          remote.fieldNames(await this.load(range, true)),
        )),
      );
    return [...new Set(names)];
  }

  private countIn(range: SeqRange): Promise<number> {
    return this.threads.call(async (remote) => remote.count(await this.load(range)));
  }

  /** The parts of some ranges that have their last lines, or with `byRecord` their last records. */
  private async rangesOfLast(
    ranges: SeqRange[],
    count: number,
    byRecord: boolean,
    isEverything: boolean,
  ): Promise<SeqRange[]> {
    const found: SeqRange[] = [];
    let [left, size] = [count, FIRST_LOOK_LINES];
    for (const whole of ranges.toReversed()) {
      for (let { to } = whole; left > 0 && to >= whole.from; to -= size, size *= LOOK_GROWTH) {
        const range = { from: Math.max(whole.from, to - size + 1), to };
        const seqs = await this.threads.call(async (remote) =>
          remote.last(await this.load(range, isEverything), left, byRecord, isEverything),
        );
        left -= seqs.length;
        if (seqs[0] !== undefined) found.unshift({ from: left > 0 ? range.from : seqs[0], to });
      }
    }
    return found;
  }

  private between(from: number, to: number): SeqRange[] {
    return this.store.ranges
      .map((range) => ({ from: Math.max(from, range.from), to: Math.min(to, range.to) }))
      .filter((range) => range.from <= range.to);
  }

  private async load(range: SeqRange, isEverything = false): Promise<Stretch> {
    return {
      ...range,
      events: await this.store.fetch?.(range, narrowingOf(this.job, isEverything)),
    };
  }
}
