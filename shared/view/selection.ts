import { lastSeqOf, type Chunk } from '../log/chunk.ts';
import { readNote } from '../problems/notes.ts';
import type { Query } from '../query/query.ts';
import { isListed } from '../query/streams.ts';
import { HIDDEN, RANK, SEQUEL, sizeAt, type Digest, type Digests } from './held/digests.ts';
import { isChunk, isFound, type Block } from './held/line-buffer.ts';
import { recordsMatching } from './search/matching.ts';
import { RowIndex } from './rows/row-index.ts';
import type { SearchText } from './held/search-text.ts';
import { VolumeCounter, type Start, type Volume } from './timeline.ts';

/** This many lines waiting to be looked at are a flood. */
const FLOOD_LINES = 5000;

/** A selection is dense if at least one line in this many makes a row. */
const DENSE_RATIO = 10;

export interface Criteria {
  query?: Query;
  /** Tells quickly, from its lines as they were written, that no record in a chunk can match the query. */
  rulesOut?(chunk: Chunk, lines: SearchText): boolean;
  shows(source: string): boolean;
  minimumRank: number;
  /** The time range to show, in milliseconds since 1970. */
  range?: [from: number, to: number];
  /** Lines up to this one have been cleared away. */
  after: number;
  /** Lines are drawn as they were written, and none is folded. */
  plain: boolean;
  /** The fields whose values each row has beside its message. */
  columns?: string[];
}

/** What one chunk has added to the counts. */
interface Tally {
  volume: Volume;
  hidden: number;
  lines: number;
}

function tellsOfStart(chunk: Chunk): boolean {
  return (
    chunk.stream === 'event' &&
    chunk.text.split('\n').some((text) => readNote(text, chunk.level ?? 'info').kind === 'started')
  );
}

/** The rows that one set of criteria picks from a buffer, one for each record. It is built in steps, newest lines first. */
export class Selection {
  readonly index = new RowIndex();
  /**
   * Counts the picked records over time. It ignores the time range, so that another can be chosen.
   */
  readonly volume = new VolumeCounter(() => this.starts.values());
  /** How many lines the rules have hidden. */
  hidden = 0;
  /** How many lines its rows have, and how many of those a search of history has found. */
  lines = 0;
  foundLines = 0;
  /** The lines from `oldest` to `newest` have been looked at. */
  private oldest: number;
  private newest: number;
  private lookedAt = 0;
  private readonly tallies = new Map<Block, Tally>();
  /** The notes that a shown source has started. They count whatever the query and the level are. */
  private readonly starts = new Map<Block, Start>();
  /** Chunks that a search has ruled out without reading their records. They are read last, for the counts. */
  private readonly passedOver = new Set<Chunk>();
  /** Chunks that cannot be passed over, because a record of theirs goes on in one that was not. */
  private readonly needed = new WeakSet<Chunk>();
  /** The hits from history that have rows, by their first lines. */
  private readonly found = new Map<number, Chunk>();
  /** How many of the digests' revisions, and of the buffer's insertions and hits from history, it has acted on. */
  private readonly seen: Record<'revisions' | 'insertions' | 'found', number>;

  constructor(
    readonly digests: Digests,
    readonly criteria: Criteria,
  ) {
    this.seen = {
      revisions: digests.revised.length,
      insertions: digests.buffer.insertions.length,
      found: 0,
    };
    const last = digests.buffer.blocks.at(-1);
    this.newest = last ? lastSeqOf(last) : 0;
    this.oldest = last ? this.newest + 1 : Infinity;
  }

  /** Whether all rows have been found. The counts of hidden lines may not be final yet. */
  get hasAllRows(): boolean {
    const { revised, buffer } = this.digests;
    const { revisions, insertions, found } = this.seen;
    const hasNews =
      revisions < revised.length ||
      insertions < buffer.insertions.length ||
      found < buffer.found.length;
    return !hasNews && !this.nextNewer() && !this.nextOlder();
  }

  get isComplete(): boolean {
    return this.passedOver.size === 0 && this.hasAllRows;
  }

  /** How many rows it has, with the hits from history that it has yet to take in. */
  get expectedRows(): number {
    return this.index.length + this.digests.buffer.found.length - this.seen.found;
  }

  /** The sequence number from which all held lines have been looked at. */
  get walkedFrom(): number {
    return this.nextOlder() ? this.oldest : 0;
  }

  /** Whether enough lines make rows that the newest few will fill a screen. */
  get isDense(): boolean {
    return this.index.length * DENSE_RATIO >= this.lookedAt;
  }

  /** Whether a flood has left the selection so far behind that it should start over at the end. */
  get isOutrun(): boolean {
    return this.isDense && this.digests.buffer.newest - this.newest > FLOOD_LINES;
  }

  /** The share of the buffer that has been looked at. */
  get progress(): number {
    const { buffer } = this.digests;
    const done = buffer.indexOf(this.newest + 1) - buffer.indexOf(this.oldest);
    return Math.max(0, done) / Math.max(1, buffer.blocks.length);
  }

  /** Looks at one more block at each end, so that a flood of new lines cannot starve a search. */
  step(): void {
    this.followInsertions();
    const newer = this.nextNewer();
    if (newer) {
      this.visit(newer);
      this.newest = lastSeqOf(newer);
      this.oldest = Math.min(this.oldest, newer.seq);
    }
    const older = this.nextOlder();
    if (older) {
      this.visit(older);
      this.oldest = older.seq;
    }
    const [passed] = newer || older ? [] : this.passedOver;
    if (passed) this.put(passed);
    this.followRevisions();
    this.followFound();
  }

  forget(evicted: Block[]): void {
    this.index.remove(evicted);
    for (const block of evicted.filter(isChunk)) {
      this.untally(block);
      this.starts.delete(block);
      this.passedOver.delete(block);
    }
  }

  private visit(block: Block): void {
    const { digests, criteria } = this;
    if (!isChunk(block) || !criteria.rulesOut || !isListed(block, criteria.query))
      return this.put(block);
    const lines = this.needed.has(block) ? undefined : digests.undigested(block);
    if (lines && criteria.rulesOut(block, lines)) {
      this.lookedAt += block.count;
      return void this.passedOver.add(block);
    }
    this.put(block);
    const owner = digests.ownerOf(block);
    if (owner && this.passedOver.has(owner)) this.put(owner);
    else if (owner) this.needed.add(owner);
  }

  /** Makes a block's rows, in the place of any that its lines have had. */
  private put(block: Block): void {
    for (const seq of this.found.size > 0 ? this.index.within(block) : []) {
      const replaced = this.found.get(seq);
      if (replaced) this.untally(replaced);
      this.found.delete(seq);
    }
    if (isChunk(block)) {
      this.untally(block);
      this.passedOver.delete(block);
    }
    this.index.replace(block, this.pick(block));
  }

  /** Mends the rows of records that have gained lines since they were looked at. */
  private followRevisions(): void {
    const { revised, buffer } = this.digests;
    while (this.seen.revisions < revised.length) {
      const chunk = buffer.chunkOf(revised[this.seen.revisions++] ?? 0);
      if (chunk && !isFound(chunk) && chunk.seq >= this.oldest && chunk.seq <= this.newest)
        this.put(chunk);
    }
  }

  /** Looks at the lines that have been loaded into the stretch that it has been through. */
  private followInsertions(): void {
    const { buffer } = this.digests;
    for (let range; (range = buffer.insertions[this.seen.insertions]); this.seen.insertions++) {
      const [from, to] = [Math.max(range.from, this.oldest), Math.min(range.to, this.newest)];
      for (const block of buffer.blocks.slice(buffer.indexOf(from), buffer.indexOf(to + 1)))
        this.visit(block);
    }
  }

  private followFound(): void {
    const { buffer } = this.digests;
    const chunk = buffer.found[this.seen.found];
    if (!chunk) return;
    this.seen.found++;
    // Skip a hit whose lines have been loaded since it was found.
    if (buffer.chunkOf(chunk.seq) !== chunk) return;
    this.put(chunk);
    this.found.set(chunk.seq, chunk);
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
    const { query, shows, range, after } = this.criteria;
    if (block.seq <= after) return [];
    if (!isChunk(block)) return query || range ? [] : [block.seq];
    if (!isListed(block, query)) return [];
    // Hidden sources are digested too, because the counts of rule hits and errors come from that.
    const digest = this.digests.of(block);
    this.lookedAt += block.count;
    if (!shows(block.source)) return [];
    if (tellsOfStart(block)) this.starts.set(block, { source: block.source, time: block.time });

    const isInRange = !range || (block.time >= range[0] && block.time < range[1]);
    const tally: Tally = { volume: [0, 0, 0], hidden: digest.hidden, lines: 0 };
    const picked = this.placesIn(block, digest).map((place) => {
      const rank = (digest.marks[place] ?? 0) & RANK;
      tally.volume[rank < 2 ? 0 : rank === 2 ? 1 : 2]++;
      if (isInRange) tally.lines += sizeAt(digest, place);
      return block.seq + place;
    });
    if (tally.hidden + picked.length > 0) {
      this.tallies.set(block, tally);
      this.count(block, tally, 1);
    }
    return isInRange ? picked : [];
  }

  /** Where in a chunk the records that it wants begin. */
  private placesIn(chunk: Chunk, digest: Digest): number[] {
    const { query, minimumRank } = this.criteria;
    const isEligible = (mark: number): boolean =>
      (mark & (HIDDEN | SEQUEL)) === 0 && (mark & RANK) >= minimumRank;
    if (query) return recordsMatching(query, this.digests, chunk, isEligible);
    const places: number[] = [];
    for (let place = 0; place < chunk.count; place++)
      if (isEligible(digest.marks[place] ?? 0)) places.push(place);
    return places;
  }

  private untally(chunk: Chunk): void {
    const tally = this.tallies.get(chunk);
    if (tally) this.count(chunk, tally, -1);
    this.tallies.delete(chunk);
  }

  private count(chunk: Chunk, { volume, hidden, lines }: Tally, sign: 1 | -1): void {
    this.volume.add(chunk.time, volume, sign);
    if (isFound(chunk)) this.foundLines += sign * lines;
    else this.hidden += sign * hidden;
    this.lines += sign * lines;
  }
}
