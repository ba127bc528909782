// The feed is every source's lines in one numbered order. Start with `Feed`, here, which passes
// lines through `redactor.ts`, encodes them once as frames (`frame.ts`) and stores them in
// `history/`. `capture/` turns a child's bytes into those lines. Each reader follows the feed with
// a `Cursor`, and `secrets/` screens what viewers get.

import { firstIndexWhere } from '../../shared/log/binary-search.ts';
import { countLines, lastSeqOf, type ChunkHeader, type Origin } from '../../shared/log/chunk.ts';
import type { Level } from '../../shared/log/level.ts';
import type { FeedPosition, UnfinishedLine } from '../../shared/protocol.ts';
import { DiskTrouble } from '../runtime/disk-trouble.ts';
import type { PlainRun } from './capture/plain-run.ts';
import { frameAround, frameOf, withGaps, type Frame } from './frame.ts';
import { HistoryReader } from './history/reader.ts';
import { HistoryWriter } from './history/writer.ts';
import { Redactor } from './redactor.ts';

/** What a reader may fall behind by and still be served from memory. */
const RECENT_BYTES = 8 * 1024 * 1024;

export interface FeedOptions {
  directory: string;
  maxBytes: number;
  warn(message: string): void;
  disk?: DiskTrouble;
}

/** Every source's lines in one order. It keeps nothing for any reader: they each hold a position. */
export class Feed {
  lastSeq: number;
  /**
   * The lines that have not ended yet. Each change makes a new array, so readers can compare by
   * identity.
   */
  unfinished: UnfinishedLine[] = [];
  closed = false;
  /**
   * Whether lines come faster than our own threads can print them. If so, a flood is read at some
   * 60 MB a second, so that the terminal can keep up. A reader that is slow for reasons of its own
   * never slows a child.
   */
  isOutrunningUs = (): boolean => false;
  /** Each is called when the history has a new id, before any line of the new one is added. */
  readonly onNewHistory = new Set<() => void>();
  /** Everything passes through it before it is stored or sent. */
  readonly redactor = new Redactor();
  /** The folder that holds the history. */
  readonly directory: string;
  private readonly writer: HistoryWriter;
  private readonly history: HistoryReader;
  private runStart: number;
  private recent: Frame[] = [];
  private recentBytes = 0;
  private readonly unfinishedByOwner = new Map<object, UnfinishedLine[]>();
  private readonly listeners = new Set<() => void>();

  constructor({ directory, maxBytes, warn, disk = new DiskTrouble(warn) }: FeedOptions) {
    const onDeleted = (): void => {
      [this.recent, this.recentBytes, this.runStart] = [[], 0, this.writer.lastSeq];
      warn('History was deleted. It starts again from here.');
      for (const listener of this.onNewHistory) listener();
    };
    this.directory = directory;
    this.writer = new HistoryWriter({ directory, maxBytes, warn, disk, onDeleted });
    this.history = new HistoryReader(directory, warn);
    this.lastSeq = this.runStart = this.writer.lastSeq;
  }

  get position(): FeedPosition {
    return { id: this.writer.id, runStart: this.runStart, lastSeq: this.lastSeq };
  }

  set maxBytes(bytes: number) {
    this.writer.maxBytes = bytes;
  }

  /** Adds one or more whole lines, as a chunk holds them. Their time is now, unless they have one of their own. */
  append(origin: Origin, lines: string, time?: number): void {
    if (this.closed) return;
    const text = this.redactor.lines(origin.source, lines);
    const header = this.nextHeader(origin, countLines(text), time);
    this.add(origin.source, frameOf(Object.assign(header, { text })));
  }

  /**
   * Like `append`, for lines that are still bytes. Returns false, and adds nothing, if they may
   * need redacting.
   */
  appendPlain(origin: Origin, { data, uncoloured, count }: PlainRun): boolean {
    if (this.closed || !this.redactor.isClear(origin.source, data, uncoloured)) return false;
    this.add(origin.source, frameAround(this.nextHeader(origin, count), data));
    return true;
  }

  /** Adds a line of our own about a source. It may quote a file name, which can hold anything. */
  note(source: string, text: string, level: Level = 'info'): void {
    const plain = text.toWellFormed().replace(/[\x00-\x1f\x7f-\x9f]/g, '\ufffd');
    this.append({ source, stream: 'event', level }, plain);
  }

  setUnfinished(owner: object, lines: UnfinishedLine[]): void {
    const safe = lines.map((line) => ({
      ...line,
      text: this.redactor.unfinished(line.source, line.text),
    }));
    if (lines.length > 0) this.unfinishedByOwner.set(owner, safe);
    else this.unfinishedByOwner.delete(owner);
    this.unfinished = [...this.unfinishedByOwner.values()].flat();
    this.notify();
  }

  /** All that follows `seq` at this moment: from memory if it is close, else from history. */
  after(seq: number): Generator<Frame> {
    const oldest = this.recent[0]?.seq ?? this.lastSeq + 1;
    const { losses } = this.writer;
    if (seq + 1 < oldest) return withGaps(this.history.after(seq), seq, oldest - 1, losses);
    const first = firstIndexWhere(this.recent, (frame) => lastSeqOf(frame) > seq);
    return withGaps(this.recent.slice(first), seq, this.lastSeq, losses);
  }

  /** The frames after `seq` that are still in memory. */
  inMemoryAfter(seq: number): Frame[] {
    return this.recent.slice(firstIndexWhere(this.recent, (frame) => frame.seq > seq));
  }

  /** About `limit` lines before `seq`, oldest first. It starts with a gap if there are no more. */
  before(seq: number, limit: number, maxBytes: number): Frame[] {
    const until = Math.min(seq - 1, this.lastSeq);
    const frames: Frame[] = [];
    let [lines, bytes, after] = [0, 0, 0];
    for (const frame of this.newestFirst(until + 1)) {
      frames.push(frame);
      lines += Math.min(lastSeqOf(frame), until) - frame.seq + 1;
      bytes += frame.bytes.length;
      if (lines < limit && bytes < maxBytes) continue;
      after = frame.seq - 1 + Math.max(0, lines - limit);
      break;
    }
    return [...withGaps(frames.reverse(), after, until, this.writer.losses)];
  }

  /** Calls `listener` at each change, until the returned function is called. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Forgets the lines in memory if the user has deleted history from the disk. */
  checkHistory(): void {
    this.writer.checkFiles();
  }

  /** Writes what had to wait for a full disk or a deleted folder, if that is possible by now. */
  mendHistory(): void {
    this.writer.mend();
  }

  close(): void {
    this.closed = true;
    this.writer.mend(true);
    this.notify();
  }

  /**
   * The frames before a line, newest first. Memory is read before history, so that a full disk
   * costs a new reader none of the recent lines.
   */
  private *newestFirst(before: number): Generator<Frame> {
    yield* this.recent.filter(({ seq }) => seq < before).reverse();
    yield* this.history.before(Math.min(before, this.recent[0]?.seq ?? before));
  }

  private nextHeader(
    { source, stream, level }: Origin,
    count: number,
    time = Date.now(),
  ): ChunkHeader {
    return { seq: this.lastSeq + 1, count, time, source, stream, level };
  }

  private add(source: string, frame: Frame): void {
    this.lastSeq += frame.count;
    this.writer.append(source, frame);
    this.remember(frame);
    this.notify();
  }

  private notify(): void {
    for (const listener of this.listeners) listener();
  }

  private remember(frame: Frame): void {
    this.recent.push(frame);
    this.recentBytes += frame.bytes.length;
    if (this.recentBytes <= RECENT_BYTES) return;
    // Frames are dropped a quarter of the limit at a time, so that the array is seldom copied.
    const kept = this.recent.findIndex((oldest) => {
      if (oldest === frame || this.recentBytes <= RECENT_BYTES * 0.75) return true;
      this.recentBytes -= oldest.bytes.length;
      return false;
    });
    this.recent = this.recent.slice(kept);
  }
}
