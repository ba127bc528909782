import { firstIndexWhere } from '../binary-search.ts';
import { lastSeqOf, type Chunk } from '../log/chunk.ts';
import type { Gap } from '../protocol.ts';

export type Block = Chunk | Gap;

/** About two million usual lines. */
const MAX_CHARACTERS = 320 * 1024 * 1024;

/** What a block costs apart from its text, in characters. */
const BLOCK_OVERHEAD = 200;

/** Evicting goes through every block, so it makes room for a good while. */
const KEPT_SHARE = 0.9;

/** Rows that a search has picked may lie far apart, with most of the buffer between them. */
const MAX_PINNED_SHARE = 0.5;

export const isChunk = (block: Block): block is Chunk => 'text' in block;

const sizeOf = (block: Block): number =>
  BLOCK_OVERHEAD + (isChunk(block) ? (block.encoded ?? block.text).length : 0);

/** Gaps count as a source of their own, which no real one can be named. */
const ownerOf = (block: Block): string => (isChunk(block) ? block.source : '');

/** The raw feed that one reader holds, as whole chunks in order. */
export class LineBuffer {
  blocks: Block[] = [];
  lineCount = 0;
  /** How many times earlier lines have been loaded. */
  prepends = 0;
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

  prepend(blocks: Block[]): void {
    this.prepends++;
    this.blocks = blocks.concat(this.blocks);
    for (const block of blocks) this.count(block, 1);
  }

  /** The place of the block that has `seq`, or else of the first one after it. */
  indexOf(seq: number): number {
    return firstIndexWhere(this.blocks, (block) => lastSeqOf(block) >= seq);
  }

  chunkOf(seq: number): Chunk | undefined {
    const block = this.blocks[this.indexOf(seq)];
    return block && isChunk(block) && block.seq <= seq ? block : undefined;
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
    for (let place = this.indexOf(seq), block; (block = this.blocks[(place += direction)]);) {
      if (!isChunk(block)) continue;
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

  private count(block: Block, sign: 1 | -1): void {
    this.size += sign * sizeOf(block);
    if (isChunk(block)) this.lineCount += sign * block.count;
  }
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
