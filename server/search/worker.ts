// The thread that searches stored lines for `jaffle logs`. Each call takes one range.
import { workerData } from 'node:worker_threads';
import { expose } from 'comlink';
import { DigestBuilder, type LogDigest } from '../../shared/brief/log-digest.ts';
import { FieldCounts, ValueCounts, type FieldSummary } from '../../shared/fields/counts.ts';
import { valueIn } from '../../shared/fields/values.ts';
import { Miner, type PatternSummary } from '../../shared/patterns/miner.ts';
import type { Gap } from '../../shared/protocol.ts';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { eachLine, type Hit } from '../../shared/search/hits.ts';
import { DayMarks } from '../terminal/day-marks.ts';
import { SharedBuffer } from '../terminal/shared-buffer.ts';
import { exampleOf } from './brief-records.ts';
import type { PrintedRecord, SearchJob } from './job.ts';
import { RangeSearcher, type Stretch } from './range-searcher.ts';

/** `--count-by` tells this many values apart, which a worker's memory has room for. */
const MAX_COUNTED_VALUES = 200_000;

let state:
  | {
      job: SearchJob;
      searcher: RangeSearcher;
      miner: Miner;
      values?: ValueCounts;
      digest?: DigestBuilder;
    }
  | undefined;

const outputs = [new SharedBuffer(), new SharedBuffer()];

function current(): NonNullable<typeof state> {
  if (!state) throw new Error('The worker was asked to search before it was configured');
  return state;
}

/** Visits the hits that begin in the range, so that a record which spans two ranges counts once. */
function eachOwn(range: Stretch, visit: (hit: Hit) => void, isEverything = false): void {
  current().searcher.read(
    range,
    (hit) => hit.shown.record.seq >= range.from && visit(hit),
    isEverything,
  );
}

function printed(hit: Hit): PrintedRecord {
  const [{ source, stream, time }] = hit.chunks;
  const { seq, level } = hit.shown.record;
  return { seq, time, source, stream, level, lines: current().searcher.linesOf(hit) };
}

const isWithin = ({ from, to }: Stretch, seq: number): boolean => seq >= from && seq <= to;

const api = {
  async configure(job: SearchJob, switchedOff: Set<string>, observer: RuleObserver): Promise<void> {
    state = {
      job,
      searcher: await RangeSearcher.create(job, switchedOff, observer),
      miner: new Miner(),
    };
  },

  /**
   * The range's lines that belong to hits, in the feed's order, and when the first and the last were
   * written. The bytes are overwritten by the call after the next.
   */
  text(range: Stretch): { bytes: Uint8Array; times?: [first: number, last: number]; gaps: Gap[] } {
    const { job, searcher } = current();
    const [output] = outputs.reverse();
    let first: { time: number; days: DayMarks } | undefined;
    searcher.gaps.length = 0;
    searcher.readLines(range, (lines) => {
      if (!lines[0]) return;
      const { days } = (first ??= { time: lines[0].time, days: new DayMarks(job, lines[0].time) });
      output?.append(lines.map(({ time, text }) => days.before(time) + text).join(''));
    });
    const bytes = output?.take() ?? new Uint8Array();
    return { bytes, times: first && [first.time, first.days.last ?? 0], gaps: searcher.gaps };
  },

  /**
   * The sequence numbers of the range's last `count` lines that belong to hits, or with `byRecord`,
   * of the last hits' first lines.
   */
  last(range: Stretch, count: number, byRecord: boolean, isEverything: boolean): number[] {
    const seqs: number[] = [];
    const note = (hit: Hit): void =>
      eachLine(hit, (_, seq, place) => {
        const isCounted = byRecord ? place === 0 : hit.shown.lines[place] !== undefined;
        if (isCounted && isWithin(range, seq)) seqs.push(seq);
      });
    current().searcher.read(range, note, isEverything);
    return seqs.sort((a, b) => a - b).slice(-count);
  },

  /** All the records that begin in the range, whole, whether they are hits or not. */
  records(range: Stretch): PrintedRecord[] {
    const { searcher } = current();
    const records: PrintedRecord[] = [];
    const add = (hit: Hit): void => {
      records.push({ ...printed(hit), isContext: !(searcher.query?.test(hit.shown) ?? true) });
    };
    eachOwn(range, add, true);
    return records.sort((a, b) => a.seq - b.seq);
  },

  /** Where the first hit that has a line in the range begins. */
  startOf(range: Stretch): number | undefined {
    const starts: number[] = [];
    current().searcher.read(range, (hit) =>
      eachLine(hit, (_, seq) => isWithin(range, seq) && starts.push(hit.shown.record.seq)),
    );
    return starts[0];
  },

  /** The hits that begin in the range, whole. */
  hits(range: Stretch): PrintedRecord[] {
    const records: PrintedRecord[] = [];
    eachOwn(range, (hit) => records.push(printed(hit)));
    return records.sort((a, b) => a.seq - b.seq);
  },

  /** Adds to what `digest` gives. */
  addToDigest(range: Stretch): void {
    const digest = (current().digest ??= new DigestBuilder());
    const { query } = current().searcher;
    eachOwn(range, (hit) => digest.add(hit.shown, () => exampleOf(printed(hit), query)));
  },

  digest: (): LogDigest => (current().digest ?? new DigestBuilder()).digest(),

  count(range: Stretch): number {
    let count = 0;
    eachOwn(range, () => count++);
    return count;
  },

  /** The fields that the range's records have, hits or not. */
  fieldNames(range: Stretch): string[] {
    const fields = new FieldCounts();
    eachOwn(range, ({ shown }) => fields.add(shown), true);
    return fields.names;
  },

  /** Adds to the counts that `valueSummary` gives. */
  countValues(range: Stretch, field: string): void {
    const values = (current().values ??= new ValueCounts(field, MAX_COUNTED_VALUES));
    eachOwn(range, ({ shown }) => {
      const value = valueIn(shown, field);
      if (value !== undefined) values.add(value);
    });
  },

  valueSummary: (field: string): FieldSummary =>
    (current().values ?? new ValueCounts(field, 0)).summary(),

  /** Adds to the patterns that `patterns` gives. Our own notes are left out, as they are in the page. */
  minePatterns(range: Stretch): void {
    eachOwn(range, ({ shown }) => shown.origin.stream !== 'event' && current().miner.add(shown));
  },

  patterns: (count: number): PatternSummary[] => current().miner.top(count),

  takeWarnings: (): string[] => current().searcher.warnings.splice(0),
};

export type SearchWorker = typeof api;

expose(api, workerData.port);
