import { lastSeqOf } from '../log/chunk.ts';
import { visibleText } from '../log/styled-text.ts';

import type { Query, QueryLine } from '../query/query.ts';
import { FOLDED, HIDDEN, RANK, REWRITTEN, type Digests } from './digests.ts';
import { isChunk, type Block } from './line-buffer.ts';
import { RowIndex } from './row-index.ts';
import { visitCandidates } from './search-text.ts';
import { VolumeCounter, type Volume } from './timeline.ts';

/** This many lines waiting to be looked at are a flood. */
const FLOOD_LINES = 20_000;

/** At least one line in so many makes a row. */
const DENSE_RATIO = 10;

export interface Criteria {
  query?: Query;
  shows(source: string): boolean;
  minimumRank: number;
  /** In milliseconds since 1970. */
  range?: [from: number, to: number];
  /** Lines up to this one have been cleared away. */
  after: number;
  /** No folding, and no records. */
  plain: boolean;
}

/** The rows that one set of criteria picks from a buffer. It is built in steps, newest lines first. */
export class Selection {
  readonly index = new RowIndex();
  /** Of what is picked, at any time, so that a time range can be chosen from it. */
  readonly volume = new VolumeCounter();
  /** How many lines the rules have hidden. */
  hidden = 0;
  /** How many are folded under the first line of a stack trace. */
  folded = 0;
  /** The lines from `oldest` to `newest` have been looked at. */
  private oldest: number;
  private newest: number;
  private lookedAt = 0;
  private readonly tallies = new Map<Block, { volume: Volume; hidden: number; folded: number }>();

  constructor(
    readonly digests: Digests,
    readonly criteria: Criteria,
  ) {
    const last = digests.buffer.blocks.at(-1);
    this.newest = last ? lastSeqOf(last) : 0;
    this.oldest = last ? this.newest + 1 : Infinity;
  }

  get isComplete(): boolean {
    return !this.nextNewer() && !this.nextOlder();
  }

  /** A flood has left it far behind, and most lines make a row, so the newest few will fill a screen. */
  get isOutrun(): boolean {
    return (
      this.digests.buffer.newest - this.newest > FLOOD_LINES &&
      this.index.length * DENSE_RATIO >= this.lookedAt
    );
  }

  /** The share of the buffer that has been looked at. */
  get progress(): number {
    const { buffer } = this.digests;
    const done = buffer.indexOf(this.newest + 1) - buffer.indexOf(this.oldest);
    return Math.max(0, done) / Math.max(1, buffer.blocks.length);
  }

  /** Looks at one more block at each end, so that a flood of new lines cannot starve a search. */
  step(): void {
    const newer = this.nextNewer();
    if (newer) {
      this.index.append(this.pick(newer));
      this.newest = lastSeqOf(newer);
      this.oldest = Math.min(this.oldest, newer.seq);
    }
    const older = this.nextOlder();
    if (older) {
      this.index.prepend(this.pick(older));
      this.oldest = older.seq;
    }
  }

  forget(evicted: Block[]): void {
    this.index.remove(evicted);
    for (const block of evicted) {
      const tally = this.tallies.get(block);
      if (!tally || !isChunk(block)) continue;
      this.hidden -= tally.hidden;
      this.folded -= tally.folded;
      this.volume.add(block.time, tally.volume, -1);
      this.tallies.delete(block);
    }
  }

  private nextNewer(): Block | undefined {
    const { buffer } = this.digests;
    return buffer.blocks[buffer.indexOf(this.newest + 1)];
  }

  private nextOlder(): Block | undefined {
    const { buffer } = this.digests;
    return this.oldest === Infinity ? undefined : buffer.blocks[buffer.indexOf(this.oldest) - 1];
  }

  private pick(block: Block): number[] {
    const { query, shows, minimumRank, range, after, plain } = this.criteria;
    if (block.seq <= after) return [];
    if (!isChunk(block)) return query || range ? [] : [block.seq];
    // Made for every source, since the counts of hits and errors come from it.
    const digest = this.digests.of(block);
    const { marks, hidden } = digest;
    this.lookedAt += block.count;
    if (!shows(block.source)) return [];

    const skipped = plain || query?.looksForText ? HIDDEN : HIDDEN | FOLDED;
    const picked: number[] = [];
    const volume: Volume = [0, 0, 0];
    const isEligible = (mark: number): boolean =>
      (mark & skipped) === 0 && (mark & RANK) >= minimumRank;
    const take = (index: number, rank: number): void => {
      picked.push(block.seq + index);
      volume[rank < 2 ? 0 : rank === 2 ? 1 : 2]++;
    };
    if (query) {
      let [at, mark] = [0, 0];
      const line: QueryLine = {
        source: block.source,
        stream: block.stream,
        rank: 0,
        text: '',
        original: () =>
          mark & REWRITTEN
            ? visibleText(this.digests.buffer.lineOf(block, block.seq + at))
            : line.text,
      };
      visitCandidates(digest, query.candidates, (index, text) => {
        at = index;
        mark = marks[index] ?? 0;
        line.rank = mark & RANK;
        line.text = text;
        if (isEligible(mark) && query.test(line)) take(index, line.rank);
      });
      if (digest.wide) picked.sort((a, b) => a - b);
    } else {
      marks.forEach((mark, index) => isEligible(mark) && take(index, mark & RANK));
    }

    const folded = plain || query ? 0 : digest.folded;
    if (hidden + folded + picked.length > 0) {
      this.tallies.set(block, { volume, hidden, folded });
      this.volume.add(block.time, volume, 1);
      this.hidden += hidden;
      this.folded += folded;
    }
    return !range || (block.time >= range[0] && block.time < range[1]) ? picked : [];
  }
}
