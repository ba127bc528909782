// Goes through history for some records: newest first, and then whatever has been written since.
import type { Client } from '../feed/client.ts';
import type { SeqRange } from '../log/chunk.ts';
import type { Finder } from '../query/streams.ts';
import type { Pipeline } from '../rules/pipeline.ts';
import { HitReader, type Hit } from '../search/hits.ts';

/** A step starts no further range after this long, so that the first results are shown early. */
const STEP_MS = 200;

export interface Wanted {
  /** A word that every wanted record contains. */
  word: string;
  finder: Finder;
  onHit(hit: Hit): void;
}

export class HistoryScan {
  /** The ranges that are still to be read, oldest first. */
  private left: SeqRange[] = [];
  private plannedTo = 0;

  constructor(
    private readonly client: Client,
    private readonly pipeline: Pipeline,
    private readonly wanted: Wanted,
  ) {}

  get isDone(): boolean {
    return this.left.length === 0;
  }

  /** Reads for a moment. It reads no line before `floor`, which a caller that has enough may raise. */
  async step(floor = 0): Promise<void> {
    const { word, finder, onHit } = this.wanted;
    const { ranges, sources } = await this.client.searchPlan();
    for (const { from, to } of ranges.filter((range) => range.to > this.plannedTo)) {
      this.left.push({ from: Math.max(from, this.plannedTo + 1), to });
      this.plannedTo = to;
    }
    const narrowing = sources.map((name) => ({
      name,
      words: [word],
      isInHouse: false,
      hidesRequests: false,
    }));
    const deadline = performance.now() + STEP_MS;
    for (
      let range;
      (range = this.left.at(-1)) && range.to >= floor && performance.now() < deadline;
    ) {
      const { from } = range;
      // Hits are handed over only once the range is complete, so that a failed range can be read
      // again.
      const hits: Hit[] = [];
      const reader = new HitReader(this.pipeline, finder, range, (hit) => {
        if (hit.shown.record.seq >= from) hits.push(hit);
      });
      await reader.readAll(this.client.search(range, narrowing));
      this.left.pop();
      for (const hit of hits.reverse()) onHit(hit);
    }
  }

  /** The newest line that it has yet to read. */
  get unreadTo(): number {
    return this.left.at(-1)?.to ?? 0;
  }
}
