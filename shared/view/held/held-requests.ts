import { lastSeqOf, type Chunk } from '../../log/chunk.ts';
import type { Pipeline, Show } from '../../rules/pipeline.ts';
import { REQUEST_LINES, RequestIndex } from '../../rules/requests.ts';
import type { HitCounter } from '../../rules/shown-record.ts';
import type { HeldRecords } from './held-records.ts';
import { isChunk, type Block, type LineBuffer } from './line-buffer.ts';

/**
 * Applies the rules to any chunk that a buffer holds, in any order. `suppress_request` depends on
 * earlier records, so with such a rule the lines before the chunk are read first.
 */
export class HeldRequests {
  private index = new RequestIndex();
  private read = new WeakSet<Chunk>();
  /** The range of lines that was read for the last chunk. The next chunk needs nearly the same. */
  private covered = { from: 0, to: -1 };

  constructor(
    private readonly buffer: LineBuffer,
    private readonly pipeline: Pipeline,
    private readonly records: HeldRecords,
  ) {}

  showFor(chunk: Chunk, onHit?: HitCounter): Show {
    if (this.pipeline.hidesRequests) {
      const [from, to] = [chunk.seq - REQUEST_LINES, lastSeqOf(chunk)];
      this.readLines(from, Math.min(to, this.covered.from - 1));
      this.readLines(Math.max(from, this.covered.to + 1), to);
      this.covered = { from, to };
    }
    return this.pipeline.showFor(chunk, onHit, this.index);
  }

  /** Starts afresh, after earlier lines have been loaded. */
  reset(): void {
    this.index = new RequestIndex();
    this.read = new WeakSet();
    this.covered = { from: 0, to: -1 };
  }

  forget(evicted: Block[]): void {
    if (!this.pipeline.hidesRequests) return;
    for (const block of evicted.filter(isChunk))
      for (let seq = block.seq; seq <= lastSeqOf(block); seq++) this.index.forget(seq);
  }

  private readLines(from: number, to: number): void {
    const { buffer } = this;
    for (let place = buffer.indexOf(from), block; (block = buffer.blocks[place]); place++) {
      if (block.seq > to) break;
      if (!isChunk(block) || this.read.has(block)) continue;
      this.read.add(block);
      // The chunk's first lines may finish a record that was read before they had come.
      const owner = this.note(block) > 0 && this.records.ownerOf(block);
      if (owner) this.note(owner);
    }
  }

  /**
   * Notes a chunk's records in the index. Returns how many of its first lines continue an earlier
   * record.
   */
  private note(chunk: Chunk): number {
    const note = this.pipeline.requestsFor(chunk, this.index);
    if (!note) return 0;
    const { lead, records } = this.records.in(chunk);
    for (const record of records) note(record);
    return lead;
  }
}
