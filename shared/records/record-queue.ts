import {
  eachLineOf,
  isTelemetry,
  sliceChunk,
  streamKey,
  type Chunk,
  type Origin,
} from '../log/chunk.ts';
import { SILENCE_MS } from './limits.ts';
import { RecordBuilder, type LogRecord, type Reading } from './record.ts';

/** A quiet stream's last record holds up no more than this many lines of the others. */
const MAX_WAITING_LINES = 50_000;

/**
 * Which unfinished records a reader waits for:
 * - `any` that could still grow, when more of the feed is at hand;
 * - only a `doubtful` one, whose level the next lines may change, and that only once;
 * - `none`, at the end, or when the wait is over.
 */
export type Patience = 'any' | 'doubtful' | 'none';

interface Entry {
  chunk: Chunk;
  builder: RecordBuilder;
  /** The record of each line, and the line's place in it. */
  records: LogRecord[];
  places: number[];
  /** How many of its lines have been given out. */
  given: number;
}

export type LineVisitor = (chunk: Chunk, seq: number, record: LogRecord, place: number) => void;

/**
 * Builds records for a reader that goes forwards through the feed. It hands out lines in the feed's
 * order, each with its record, and can hold them back while that record may grow.
 */
export class RecordQueue {
  private readonly builders = new Map<string, RecordBuilder>();
  private readonly lastTimes = new Map<RecordBuilder, number>();
  private entries: Entry[] = [];
  private waitingLines = 0;
  private newestTime = 0;
  private awaited: LogRecord | undefined;

  constructor(private readingOf: (origin: Origin) => Reading) {}

  /** The lines that have not been given out yet. */
  get waiting(): Chunk[] {
    return this.entries.map(({ chunk, given }) =>
      given ? sliceChunk(chunk, chunk.seq + given) : chunk,
    );
  }

  /** Changes how later lines are read. The records under way end here. */
  restart(readingOf: (origin: Origin) => Reading): void {
    this.readingOf = readingOf;
    this.builders.clear();
    this.lastTimes.clear();
  }

  add(chunk: Chunk): void {
    const key = streamKey(chunk);
    const builder = this.builders.get(key) ?? new RecordBuilder(this.readingOf(chunk));
    this.builders.set(key, builder);
    const entry: Entry = { chunk, builder, records: [], places: [], given: 0 };
    eachLineOf(chunk, (coded, seq) => {
      const record = builder.add(chunk, seq, coded);
      entry.records.push(record);
      entry.places.push(record.lines.length - 1);
    });
    this.entries.push(entry);
    this.waitingLines += entry.records.length;
    // Telemetry has times of its own, which say nothing of how long another stream has been silent.
    if (!isTelemetry(chunk)) this.lastTimes.set(builder, (this.newestTime = chunk.time));
  }

  /** Gives out lines, up to the first whose record is worth waiting for. */
  drain(patience: Patience, visit: LineVisitor): void {
    let done = 0;
    for (const entry of this.entries) {
      const { chunk, builder, records, places } = entry;
      const held = this.isWorthWaiting(builder, patience) ? builder.current : undefined;
      for (let record; (record = records[entry.given]) && record !== held; entry.given++) {
        visit(chunk, chunk.seq + entry.given, record, places[entry.given] ?? 0);
        this.waitingLines--;
      }
      if (entry.given < records.length) {
        if (patience === 'doubtful') this.awaited = held;
        break;
      }
      done++;
    }
    if (done > 0) this.entries = this.entries.slice(done);
  }

  private isWorthWaiting(builder: RecordBuilder, patience: Patience): boolean {
    const isSilent = this.newestTime - (this.lastTimes.get(builder) ?? -Infinity) >= SILENCE_MS;
    if (patience === 'none' || isSilent || this.waitingLines > MAX_WAITING_LINES) return false;
    return patience === 'any'
      ? builder.isOpen
      : builder.needsMore && builder.current !== this.awaited;
  }
}
