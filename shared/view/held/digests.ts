import { lastSeqOf, type Chunk } from '../../log/chunk.ts';
import { LEVELS, rankOf } from '../../log/level.ts';
import { visibleText } from '../../log/styled-text.ts';
import { isListed } from '../../query/streams.ts';
import { RecordText } from '../../records/record-text.ts';
import type { LogRecord } from '../../records/record.ts';
import type { Pipeline, Show } from '../../rules/pipeline.ts';
import { REQUEST_LINES } from '../../rules/requests.ts';
import type { HitCounter } from '../../rules/shown-record.ts';
import { HeldRecords } from './held-records.ts';
import { HeldRequests } from './held-requests.ts';
import { isChunk, isFound, type Block, type LineBuffer } from './line-buffer.ts';
import { linesOf, searchTextOf, withLines, type SearchText } from './search-text.ts';

/**
 * Each line has a one-byte mark. These bits hold the rank of its record's level, and the flags
 * below take the others.
 */
export const RANK = 7;
/** The line is not the first of its record. */
export const SEQUEL = 8;
export const HIDDEN = 16;
/** On a first line: a rule has changed or hidden some line of the record. */
export const REWRITTEN = 32;

export const ERROR_RANK = rankOf('error');

/**
 * What the rules make of the records that begin in a chunk, kept so that a search need not run them
 * again. The lines that carry on an earlier chunk's record count as hidden here.
 */
export interface Digest extends SearchText {
  /** A mark for each of the chunk's lines, and then for each line of `tail`. */
  marks: Uint8Array;
  /** The last record's lines in later chunks, as they are shown. */
  tail: { seq: number; text: string }[];
  hidden: number;
  errors: number;
  /** How many lines each rule has hidden or changed. */
  hits: Map<string, number> | undefined;
  hasEscapes: boolean;
}

/**
 * The search text of chunks that no rule has changed. It is shared between pipelines, so that a new
 * rule makes no second copy of the log.
 */
const unchanged = new WeakMap<Chunk, SearchText>();

/** The index just after the last line of the record that begins at `place`. */
function endAt({ marks }: Digest, place: number): number {
  let end = place + 1;
  while ((marks[end] ?? 0) & SEQUEL) end++;
  return end;
}

/** How many of a record's lines are shown. */
export function sizeAt({ marks }: Digest, place: number): number {
  let size = 1;
  for (let at = place + 1, mark; (mark = marks[at] ?? 0) & SEQUEL; at++)
    if (!(mark & HIDDEN)) size++;
  return size;
}

/** The digests of a buffer's chunks under one pipeline, each made when it is first needed. */
export class Digests {
  /** How many lines each rule has hidden or changed. */
  readonly hits = new Map<string, number>();
  /** How many errors each source has had since `errorsAfter`. */
  readonly errors = new Map<string, number>();
  /**
   * The first sequence number of each chunk whose digest was discarded, in the order of discarding.
   */
  readonly revised: number[] = [];
  private readonly byChunk = new WeakMap<Block, Digest>();
  private readonly records: HeldRecords;
  private readonly requests: HeldRequests;
  private insertionsSeen: number;
  private split: { digest: Digest; lines: string[] } | undefined;

  constructor(
    readonly buffer: LineBuffer,
    readonly pipeline: Pipeline,
    private readonly errorsAfter: number,
  ) {
    this.records = new HeldRecords(buffer, (origin) => pipeline.readingOf(origin));
    this.requests = new HeldRequests(buffer, pipeline, this.records);
    this.insertionsSeen = buffer.insertions.length;
  }

  of(chunk: Chunk): Digest {
    if (this.insertionsSeen !== this.buffer.insertions.length) this.revise();
    let digest = this.byChunk.get(chunk);
    if (digest) return digest;
    this.byChunk.set(chunk, (digest = this.digest(chunk)));
    if (isFound(chunk)) return digest;
    this.count(chunk, digest, 1);

    // The chunk's first lines may continue a record that was digested before they had come.
    const owner = this.ownerOf(chunk);
    if (owner && (this.byChunk.get(owner)?.tail.at(-1)?.seq ?? 0) < chunk.seq) this.discard(owner);
    return digest;
  }

  /** A chunk's lines as they were written, unless it has been digested. They cost far less than a digest. */
  undigested(chunk: Chunk): SearchText | undefined {
    if (this.byChunk.has(chunk)) return undefined;
    const text = unchanged.get(chunk) ?? searchTextOf(chunk);
    unchanged.set(chunk, text);
    return text;
  }

  /** The earlier chunk in which a chunk's first record begins, if it does not begin in that one. */
  ownerOf(chunk: Chunk): Chunk | undefined {
    return (this.of(chunk).marks[0] ?? 0) & SEQUEL ? this.records.ownerOf(chunk) : undefined;
  }

  /** Applies the rules to the records that begin in a chunk. */
  showFor(chunk: Chunk, onHit?: HitCounter): Show {
    return this.requests.showFor(chunk, onHit);
  }

  rankAt(seq: number): number {
    const chunk = this.buffer.chunkOf(seq);
    return chunk ? (this.of(chunk).marks[seq - chunk.seq] ?? 0) & RANK : 0;
  }

  /** The record that begins at a line, as the rules show it. Asking for those of one chunk in a row is quick. */
  shownAt(chunk: Chunk, seq: number): RecordText {
    const digest = this.of(chunk);
    if (this.split?.digest !== digest)
      this.split = { digest, lines: linesOf(digest).concat(digest.tail.map(({ text }) => text)) };
    const place = seq - chunk.seq;
    const lines = this.split.lines
      .slice(place, endAt(digest, place))
      .filter((_, index) => !((digest.marks[place + index] ?? 0) & HIDDEN));
    return new RecordText(lines, this.pipeline.readingOf(chunk).inHouse);
  }

  /** The record that has a line, as it was written, and the chunk in which it begins. */
  recordAt(seq: number): { chunk: Chunk; record: LogRecord } | undefined {
    const { buffer } = this;
    const holder = buffer.chunkOf(seq);
    if (holder && isFound(holder)) return { chunk: holder, record: holder.record };
    const chunk = holder && this.of(holder) && this.records.ownerOf(holder, seq);
    if (!chunk) return undefined;
    const digest = this.of(chunk);
    let place = Math.min(seq - chunk.seq, chunk.count - 1);
    while ((digest.marks[place] ?? 0) & SEQUEL) place--;

    const coded: string[] = [];
    for (let at = place, end = endAt(digest, place); at < end; at++) {
      const own = digest.tail[at - chunk.count]?.seq ?? chunk.seq + at;
      const within = at < chunk.count ? chunk : buffer.chunkOf(own);
      if (within) coded.push(buffer.lineOf(within, own));
    }
    const level = LEVELS[(digest.marks[place] ?? 0) & RANK] ?? 'info';
    return {
      chunk,
      record: { seq: chunk.seq + place, level, coded, lines: coded.map(visibleText) },
    };
  }

  forget(evicted: Block[]): void {
    for (const block of evicted) this.byChunk.delete(block);
    this.requests.forget(evicted);
  }

  /** Discards what reads differently now that earlier lines have been loaded. */
  private revise(): void {
    const { buffer } = this;
    this.insertionsSeen = buffer.insertions.length;
    const changed = this.records.revise();
    for (const chunk of changed) this.discard(chunk);
    if (!this.pipeline.hidesRequests) return;

    // A request may have been opened in the new lines, or in a record that they have changed.
    this.requests.reset();
    const oldest = buffer.blocks.find((block) => this.byChunk.has(block));
    const reach = Math.max(oldest?.seq ?? 0, ...changed.map(lastSeqOf)) + REQUEST_LINES;
    for (const block of buffer.blocks.slice(0, buffer.indexOf(reach) + 1))
      if (isChunk(block)) this.discard(block);
  }

  private discard(chunk: Chunk): void {
    const digest = this.byChunk.get(chunk);
    if (!digest) return;
    this.count(chunk, digest, -1);
    this.byChunk.delete(chunk);
    this.revised.push(chunk.seq);
  }

  private count({ seq, source, stream }: Chunk, { hits, errors }: Digest, sign: 1 | -1): void {
    const add = (counts: Map<string, number>, key: string, count: number): void =>
      void counts.set(key, (counts.get(key) ?? 0) + sign * count);
    hits?.forEach((count, rule) => add(this.hits, rule, count));
    if (errors > 0 && seq > this.errorsAfter && isListed({ stream }))
      add(this.errors, source, errors);
  }

  private digest(chunk: Chunk): Digest {
    this.pipeline.prepare(() => [chunk]);
    let hits: Digest['hits'];
    const show = this.showFor(chunk, (rule, count) => {
      hits ??= new Map();
      hits.set(rule, (hits.get(rule) ?? 0) + count);
    });
    // Rules match visible text, so its colours can wait until a row is drawn.
    const original = unchanged.get(chunk) ?? searchTextOf(chunk);
    const { lead, records, tail: later } = this.records.in(chunk, linesOf(original));
    const marks = new Uint8Array(chunk.count + later.length).fill(SEQUEL | HIDDEN, 0, lead);
    const changed = new Map<number, string>();
    const tail: Digest['tail'] = [];
    let [place, hidden, errors] = [lead, 0, 0];
    for (const record of records) {
      const shown = show(record);
      const rank = rankOf(record.level);
      if (shown && rank >= ERROR_RANK) errors++;
      for (let index = 0; index < record.lines.length; index++, place++) {
        const text = shown?.lines[index];
        const ofRecord = index > 0 ? SEQUEL : shown?.isChanged ? REWRITTEN : 0;
        marks[place] = rank | ofRecord | (text === undefined ? HIDDEN : 0);
        if (text === undefined) hidden++;
        if (place >= chunk.count)
          tail.push({ seq: later[place - chunk.count] ?? 0, text: text ?? '' });
        else if (text !== undefined && text !== record.lines[index])
          changed.set(place, text.replaceAll('\n', ' '));
      }
    }
    if (changed.size === 0) unchanged.set(chunk, original);
    else unchanged.delete(chunk);
    const text = withLines(original, changed);
    return { ...text, marks, tail, hidden, errors, hits, hasEscapes: text.text.includes('\\') };
  }
}
