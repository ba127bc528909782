import { firstIndexWhere } from '../../log/binary-search.ts';
import { isTelemetry, lastSeqOf, sliceChunk, type Chunk, type SeqRange } from '../../log/chunk.ts';
import type { Gap } from '../../protocol.ts';
import { isListed } from '../../query/streams.ts';
import type { LogRecord } from '../../records/record.ts';

export type Block = Chunk | Gap;

/**
 * A record that a search of history has found. It acts as a chunk of one line, the record's first,
 * and carries the other lines in `record`.
 */
export interface FoundChunk extends Chunk {
  record: LogRecord;
  /** The sequence numbers of the record's other lines. */
  tail: number[];
}

export const isFound = (chunk: Chunk): chunk is FoundChunk => 'record' in chunk;

/** The buffer's capacity, which is about two million typical lines. */
const MAX_CHARACTERS = 320 * 1024 * 1024;

/** What a block costs apart from its text, in characters. */
const BLOCK_OVERHEAD = 200;

/**
 * The share of the capacity that stays in use after an eviction. Evicting visits every block, so it
 * frees enough room to last a while.
 */
const KEPT_SHARE = 0.9;

/**
 * The most of the buffer that can be protected from eviction. The rows that a paused reader sees in
 * a search may lie far apart, with most of the buffer between them.
 */
const MAX_PINNED_SHARE = 0.5;

export const isChunk = (block: Block): block is Chunk => 'text' in block;

const sizeOf = (block: Block): number =>
  BLOCK_OVERHEAD + (isChunk(block) ? (block.encoded ?? block.text).length : 0);

/**
 * Whose share of the buffer a block counts against. Gaps have a share of their own, and so do
 * spans, under names that no real source can have.
 */
const ownerOf = (block: Block): string =>
  !isChunk(block) ? '' : block.stream === 'span' ? ' ' : block.source;

/** The raw feed that one reader holds, as whole chunks in order. */
export class LineBuffer {
  blocks: Block[] = [];
  /** How many lines it holds, apart from those of the streams that are shown only when asked for. */
  lineCount = 0;
  unlistedCount = 0;
  /** The ranges of earlier lines that have been loaded, in the order of loading. */
  readonly insertions: SeqRange[] = [];
  /** The present search's hits in lines that are not held, in the order in which they were found. */
  found: FoundChunk[] = [];
  private readonly foundBySeq = new Map<number, FoundChunk>();
  private size = 0;
  private split: { chunk: Chunk; lines: string[] } | undefined;

  constructor(private readonly maxSize = MAX_CHARACTERS) {}

  get hasRoom(): boolean {
    return this.size < this.maxSize * KEPT_SHARE;
  }

  get newest(): number {
    const last = this.blocks.at(-1);
    return last ? lastSeqOf(last) : 0;
  }

  append(block: Block): void {
    this.blocks.push(block);
    this.count(block, 1);
  }

  /** Adds earlier lines, in order. Any that it holds already are left out. */
  insert(blocks: Block[]): void {
    const added = blocks.flatMap((block) => this.holesIn(block).map((hole) => partOf(block, hole)));
    const [first, last] = [added[0], added.at(-1)];
    if (!first || !last) return;
    const isAtFront = first.seq < (this.blocks[0]?.seq ?? 0) && this.indexOf(last.seq) === 0;
    this.blocks = added.concat(this.blocks);
    if (!isAtFront) this.blocks.sort((a, b) => a.seq - b.seq);
    this.insertions.push({ from: first.seq, to: lastSeqOf(last) });
    for (const block of added) this.count(block, 1);
  }

  addFound(chunk: FoundChunk): void {
    if (this.chunkOf(chunk.seq)) return;
    this.found.push(chunk);
    this.foundBySeq.set(chunk.seq, chunk);
  }

  clearFound(): void {
    this.found = [];
    this.foundBySeq.clear();
  }

  /** The first line from which all are held, up to the newest. */
  get wholeFrom(): number {
    const { blocks } = this;
    const follows = (block: Block, index: number): boolean =>
      index > 0 && lastSeqOf(blocks[index - 1] ?? block) + 1 === block.seq;
    return blocks.findLast((block, index) => !follows(block, index))?.seq ?? Infinity;
  }

  /** The place of the block that has `seq`, or else of the first one after it. */
  indexOf(seq: number): number {
    return firstIndexWhere(this.blocks, (block) => lastSeqOf(block) >= seq);
  }

  chunkOf(seq: number): Chunk | undefined {
    const block = this.blocks[this.indexOf(seq)];
    return block && isChunk(block) && block.seq <= seq ? block : this.foundBySeq.get(seq);
  }

  lineOf(chunk: Chunk, seq: number): string {
    if (this.split?.chunk !== chunk) this.split = { chunk, lines: chunk.text.split('\n') };
    return this.split.lines[seq - chunk.seq] ?? '';
  }

  /** The chunk before or after one in the same stream, if there are less than `withinMs` between them. */
  sameStream(
    { seq, source, stream, time }: Chunk,
    direction: 1 | -1,
    withinMs: number,
  ): Chunk | undefined {
    // Each line of telemetry is a whole record.
    if (isTelemetry({ stream })) return undefined;
    for (let place = this.indexOf(seq), block; (block = this.blocks[(place += direction)]);) {
      if (!isChunk(block) || isTelemetry(block)) continue;
      if ((block.time - time) * direction >= withinMs) break;
      if (block.source === source && block.stream === stream) return block;
    }
    return undefined;
  }

  /**
   * If it is over its size, cuts every source down to one common ceiling, oldest lines first, so
   * that a chatty source cannot push a quiet one out. What `kept` gives stays all the same,
   * while that is a small part. Gives the blocks that went, in order.
   */
  evict(kept: () => Gap[] = () => []): Block[] {
    if (this.size <= this.maxSize) return [];
    const sizes = new Map<string, number>();
    for (const block of this.blocks) {
      sizes.set(ownerOf(block), (sizes.get(ownerOf(block)) ?? 0) + sizeOf(block));
    }
    const ceiling = fairShare([...sizes.values()], this.maxSize * KEPT_SHARE);

    const evicted: Block[] = [];
    const ranges = kept();
    let keepingRoom = this.maxSize * MAX_PINNED_SHARE;
    this.blocks = this.blocks.filter((block) => {
      const size = sizes.get(ownerOf(block)) ?? 0;
      if (size <= ceiling) return true;
      const isPinned = ranges.some(
        (range) => range.seq <= lastSeqOf(block) && block.seq <= lastSeqOf(range),
      );
      if (isPinned && (keepingRoom -= sizeOf(block)) >= 0) return true;
      sizes.set(ownerOf(block), size - sizeOf(block));
      this.count(block, -1);
      evicted.push(block);
      return false;
    });
    return evicted;
  }

  /** The parts of a block that are not held. */
  private holesIn(block: Block): SeqRange[] {
    const holes: SeqRange[] = [];
    for (let from = block.seq, place = this.indexOf(from); from <= lastSeqOf(block); place++) {
      const held = this.blocks[place];
      const to = Math.min(lastSeqOf(block), (held?.seq ?? Infinity) - 1);
      if (from <= to) holes.push({ from, to });
      from = held ? lastSeqOf(held) + 1 : Infinity;
    }
    return holes;
  }

  private count(block: Block, sign: 1 | -1): void {
    this.size += sign * sizeOf(block);
    if (isChunk(block)) this[isListed(block) ? 'lineCount' : 'unlistedCount'] += sign * block.count;
  }
}

function partOf(block: Block, { from, to }: SeqRange): Block {
  if (from === block.seq && to === lastSeqOf(block)) return block;
  return isChunk(block)
    ? sliceChunk(block, from, to)
    : { ...block, seq: from, count: to - from + 1 };
}

/** The highest ceiling under which `sizes` add up to no more than `total`. */
function fairShare(sizes: number[], total: number): number {
  let left = total;
  for (const [index, size] of sizes.sort((a, b) => a - b).entries()) {
    const share = left / (sizes.length - index);
    if (size > share) return share;
    left -= size;
  }
  return Infinity;
}
