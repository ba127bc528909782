import { firstIndexWhere } from '../../shared/log/binary-search.ts';
import { EventDecoder } from '../../shared/feed/events.ts';
import { lastSeqOf, type Chunk, type ChunkHeader, type SeqRange } from '../../shared/log/chunk.ts';
import type { Gap } from '../../shared/protocol.ts';
import { Query } from '../../shared/query/query.ts';
import type { Searchable } from '../../shared/query/searchable.ts';
import { isFoundBy, isListed } from '../../shared/query/streams.ts';
import type { RuleObserver } from '../../shared/rules/compile.ts';
import { Pipeline } from '../../shared/rules/pipeline.ts';
import { eachLine, HitReader, type Hit } from '../../shared/search/hits.ts';
import { engines } from '../engines.ts';
import { chunkIn, type Frame } from '../feed/frame.ts';
import { Losses } from '../feed/history/losses.ts';
import { SecretScreen } from '../feed/secrets/secret-screen.ts';
import { createFormatter, type LineFormat } from '../terminal/line-format.ts';
import { narrowingOf, type PrintedLine, type SearchJob } from './job.ts';
import { Narrower } from './narrower.ts';

const LINES_AT_ONCE = 100;

/** A range to search. `events` has its lines, if they are not in a history on this machine. */
export interface Stretch extends SeqRange {
  events?: Uint8Array;
}

/** Finds and formats the hits of one range at a time. It lives in a worker, since a rule may never end. */
export class RangeSearcher {
  /** The gaps and warnings that have been met since the caller last emptied these lists. */
  readonly gaps: Gap[] = [];
  readonly warnings: string[] = [];
  private readonly narrowers = new Map<Query | undefined, Narrower>();
  private readonly formatFor: ReturnType<typeof createFormatter>;
  private format: { chunk: ChunkHeader; line: LineFormat } | undefined;

  private constructor(
    private readonly job: SearchJob,
    private readonly pipeline: Pipeline,
    readonly query: Query | undefined,
  ) {
    this.formatFor = createFormatter(job);
  }

  static async create(
    job: SearchJob,
    switchedOff: Set<string>,
    observer: RuleObserver,
  ): Promise<RangeSearcher> {
    const pipeline = await Pipeline.compile(job.rules, { engines, switchedOff, observer });
    return new RangeSearcher(
      job,
      pipeline,
      await Query.compile(job.query ?? '', engines, job.sources, job.now),
    );
  }

  /** Visits the hits that have a line in the range. With `isEverything`, any record that the rules leave is one. */
  read(stretch: Stretch, onHit: (hit: Hit) => void, isEverything = false): void {
    const query = isEverything ? undefined : this.query;
    const withContext = this.query && {
      wantsSpans: this.query.wantsSpans,
      finds: (record: Searchable) => isListed(record.origin) || isFoundBy(this.query, record),
    };
    const reader = new HitReader(this.pipeline, query ?? withContext, stretch, onHit);
    for (const chunk of this.chunksIn(stretch, query)) reader.add(chunk);
    reader.end();
  }

  /**
   * Gives the hits' lines within the range, in the feed's order. They come a few at a time, so that
   * they are short-lived and cheap to collect.
   */
  readLines(stretch: Stretch, onLines: (lines: PrintedLine[]) => void): void {
    let waiting: PrintedLine[] = [];
    const reader = new HitReader(this.pipeline, this.query, stretch, (hit) => {
      for (const line of this.linesOf(hit))
        if (line.seq >= stretch.from && line.seq <= stretch.to) waiting.push(line);
    });
    let released = 0;
    const release = (before: number): void => {
      // While one quiet stream's record is open, all later lines wait, and sorting them again would gain nothing.
      if (before === released && before !== Infinity) return;
      released = before;
      waiting.sort((a, b) => a.seq - b.seq);
      const count = firstIndexWhere(waiting, ({ seq }) => seq >= before);
      onLines(waiting.slice(0, count));
      waiting = waiting.slice(count);
    };
    for (const chunk of this.chunksIn(stretch, this.query)) {
      reader.add(chunk);
      if (waiting.length >= LINES_AT_ONCE) release(reader.settledBefore);
    }
    reader.end();
    release(Infinity);
  }

  /** The lines that the rules leave of a record. */
  linesOf(hit: Hit): PrintedLine[] {
    const lines: PrintedLine[] = [];
    eachLine(hit, (chunk, seq, place) => {
      if (hit.shown.lines[place] === undefined) return;
      if (this.format?.chunk !== chunk) this.format = { chunk, line: this.formatFor(chunk) };
      lines.push({ seq, time: chunk.time, text: this.format.line(hit.shown, place, seq) });
    });
    return lines;
  }

  /**
   * Decodes a range's chunks one at a time, so that their strings are short-lived and cheap to
   * collect.
   */
  private *chunksIn(stretch: Stretch, query: Query | undefined): Generator<Chunk> {
    const { history, only } = this.job;
    if (!history) {
      for (const { type, data } of new EventDecoder().decode(stretch.events ?? new Uint8Array())) {
        if (type === 'gap') this.noteGap(stretch, data.seq, lastSeqOf(data), data.cause);
        if (type === 'chunk' && (only?.includes(data.source) ?? true)) yield data;
      }
      return;
    }
    const frames = this.narrowerFor(query, history).framesIn(stretch);
    // Gaps are noted only when nothing was skipped, since skipped lines are not missing.
    if (!query && !only) this.noteGapsBetween(frames, stretch, history.directory);
    for (const frame of frames) {
      const chunk = chunkIn(frame);
      if (chunk) yield chunk;
    }
  }

  private narrowerFor(
    query: Query | undefined,
    history: NonNullable<SearchJob['history']>,
  ): Narrower {
    const { job } = this;
    const known = this.narrowers.get(query);
    if (known) return known;
    const narrower = new Narrower(narrowingOf(job, !query), {
      ...history,
      screen: job.secrets && SecretScreen.of(job.secrets),
      warn: (message) => this.warnings.push(message),
    });
    this.narrowers.set(query, narrower);
    return narrower;
  }

  private noteGapsBetween(frames: Frame[], range: SeqRange, directory: string): void {
    let next = range.from;
    for (const frame of [...frames, { seq: range.to + 1, count: 0 }]) {
      if (frame.seq > next)
        this.noteGap(range, next, frame.seq - 1, new Losses(directory).causeAt(frame.seq - 1));
      next = Math.max(next, lastSeqOf(frame) + 1);
    }
  }

  private noteGap(range: SeqRange, first: number, last: number, cause: Gap['cause']): void {
    const seq = Math.max(first, range.from);
    const count = Math.min(last, range.to) - seq + 1;
    if (count > 0) this.gaps.push({ seq, count, cause });
  }
}
