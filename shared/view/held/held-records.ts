import { lastSeqOf, streamKey, type Chunk, type Origin } from '../../log/chunk.ts';
import { visibleText } from '../../log/styled-text.ts';
import { LOOK_BACK_LINES, MAX_RECORD_LINES, SILENCE_MS } from '../../records/limits.ts';
import { startsRecord } from '../../records/reader.ts';
import { RecordBuilder, type LogRecord, type Reading } from '../../records/record.ts';
import { isFound, type LineBuffer } from './line-buffer.ts';

/** The records that begin in one chunk. */
export interface ChunkRecords {
  /** How many of the chunk's first lines carry on an earlier record. */
  lead: number;
  records: LogRecord[];
  /** The sequence numbers of the last record's lines in later chunks. */
  tail: number[];
}

/**
 * The indexes of the lines at which a chunk's first and last records begin. Both are the chunk's
 * line count if no record begins in it.
 */
interface Starts {
  first: number;
  last: number;
}

/**
 * Reads the records of any chunk that a buffer holds, in any order. A record belongs to the chunk
 * that has its first line. To find that, this looks back to a line that is known to start one.
 */
export class HeldRecords {
  private readonly starts = new WeakMap<Chunk, Starts>();
  /** The oldest chunk that has been read of each stream. Earlier lines may yet be loaded before it. */
  private readonly oldest = new Map<string, Chunk>();

  constructor(
    private readonly buffer: LineBuffer,
    private readonly readingOf: (origin: Origin) => Reading,
  ) {}

  /** Reads the records that begin in a chunk. `lines` are its lines, with or without colours. */
  in(chunk: Chunk, lines = chunk.text.split('\n')): ChunkRecords {
    if (isFound(chunk)) return { lead: 0, records: [chunk.record], tail: chunk.tail };
    const lead = this.starts.get(chunk)?.first ?? this.findLead(chunk, lines[0] ?? '');
    const builder = new RecordBuilder(this.readingOf(chunk));
    const records: LogRecord[] = [];
    for (let index = lead; index < lines.length; index++) {
      const record = builder.add(chunk, chunk.seq + index, lines[index] ?? '');
      if (record.lines.length === 1) records.push(record);
    }
    const last = records.at(-1);
    this.note(chunk, { first: lead, last: last ? last.seq - chunk.seq : lead });
    return { lead, records, tail: last ? this.readTail(chunk, builder) : [] };
  }

  /** The chunk in which the record with this line begins, if that is still held. */
  ownerOf(chunk: Chunk, seq = chunk.seq): Chunk | undefined {
    const leadOf = (each: Chunk): number => this.starts.get(each)?.first ?? this.in(each).lead;
    if (seq - chunk.seq >= leadOf(chunk)) return chunk;
    let before = this.neighbor(chunk, -1);
    while (before && leadOf(before) === before.count) before = this.neighbor(before, -1);
    return before;
  }

  /**
   * Rereads each stream's oldest chunks after earlier lines have been loaded. Returns the chunks
   * whose records have changed.
   */
  revise(): Chunk[] {
    const changed: Chunk[] = [];
    for (const first of [...this.oldest.values()]) {
      if (this.buffer.chunkOf(first.seq) !== first) continue;
      // A few chunks in a row may be the middle of one record.
      let lines = 0;
      for (
        let chunk: Chunk | undefined = first;
        chunk && lines <= MAX_RECORD_LINES;
        chunk = this.neighbor(chunk, 1)
      ) {
        const old = this.starts.get(chunk);
        this.starts.delete(chunk);
        const { lead, records } = this.in(chunk);
        if (lead !== old?.first) changed.push(chunk);
        else if (records.length > 0) break;
        lines += chunk.count;
      }
    }
    return changed;
  }

  private note(chunk: Chunk, starts: Starts): void {
    this.starts.set(chunk, starts);
    const key = streamKey(chunk);
    if (chunk.seq < (this.oldest.get(key)?.seq ?? Infinity)) this.oldest.set(key, chunk);
  }

  private neighbor(chunk: Chunk, direction: 1 | -1): Chunk | undefined {
    return this.buffer.sameStream(chunk, direction, SILENCE_MS);
  }

  private readTail(chunk: Chunk, builder: RecordBuilder): number[] {
    const record = builder.current;
    const tail: number[] = [];
    for (let next: Chunk | undefined = chunk; builder.isOpen && (next = this.neighbor(next, 1));) {
      for (let seq = next.seq; seq <= lastSeqOf(next); seq++) {
        const line = seq === next.seq ? firstLineOf(next) : this.buffer.lineOf(next, seq);
        if (builder.add(next, seq, line) !== record) return tail;
        tail.push(seq);
      }
    }
    return tail;
  }

  private findLead(chunk: Chunk, firstLine: string): number {
    const reading = this.readingOf(chunk);
    const isCertain = (line = ''): boolean => startsRecord(visibleText(line), reading.inHouse);
    if (chunk.stream === 'event' || isCertain(firstLine)) return 0;

    const passed: [Chunk, string[]][] = [];
    let [from, count] = [-1, 0];
    for (
      let before: Chunk | undefined = chunk;
      from < 0 && count < LOOK_BACK_LINES && (before = this.neighbor(before, -1));
    ) {
      const lines = before.text.split('\n');
      const known = this.starts.get(before);
      passed.unshift([before, lines]);
      if (known) from = known.last < lines.length ? known.last : -1;
      else from = lines.findLastIndex(isCertain);
      count += lines.length;
    }

    // After a guess at where to start, only what lies a whole record further on is known for sure.
    let unsure = from < 0 && count >= LOOK_BACK_LINES ? MAX_RECORD_LINES : 0;
    const builder = new RecordBuilder(reading);
    passed.push([chunk, chunk.text.split('\n')]);
    for (const [each, lines] of passed) {
      const starts = { first: lines.length, last: lines.length };
      for (let index = Math.max(0, from); index < lines.length; index++) {
        if (builder.add(each, each.seq + index, lines[index] ?? '').lines.length > 1) continue;
        if (each === chunk) return index;
        [starts.first, starts.last] = [Math.min(starts.first, index), index];
      }
      if (from < 0 && unsure <= 0) this.note(each, starts);
      from = -1;
      unsure -= lines.length;
    }
    return chunk.count;
  }
}

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/**
 * Decodes only a chunk's first line. That is usually enough to see that the record before it has
 * ended.
 */
function firstLineOf(chunk: Chunk): string {
  const { encoded } = chunk;
  if (!encoded) return chunk.text.split('\n', 1)[0] ?? '';
  const end = encoded.indexOf(0x0a);
  return utf8.decode(end < 0 ? encoded : encoded.subarray(0, end));
}
