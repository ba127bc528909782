// The reader's half of a search of history: it makes records of the chunks that the server has let
// through, and applies the rules and the query to them.
import {
  eachLineOf,
  lastSeqOf,
  streamKey,
  type Chunk,
  type ChunkHeader,
  type SeqRange,
} from '../log/chunk.ts';
import type { FeedEvent } from '../protocol.ts';
import { isFoundBy, isListed, type Finder } from '../query/streams.ts';
import { RecordBuilder, type LogRecord } from '../records/record.ts';
import type { Pipeline, Show } from '../rules/pipeline.ts';
import { RequestIndex } from '../rules/requests.ts';
import type { ShownRecord } from '../rules/shown-record.ts';

/** A record that the rules leave and the query finds. */
export interface Hit {
  shown: ShownRecord;
  /** The chunks that its lines are in. */
  chunks: [ChunkHeader, ...ChunkHeader[]];
}

/** Visits each of a record's lines, hidden ones too. */
export function eachLine(
  { shown: { record }, chunks }: Hit,
  visit: (chunk: ChunkHeader, seq: number, place: number) => void,
): void {
  let place = 0;
  for (const chunk of chunks) {
    for (
      let seq = Math.max(chunk.seq, record.seq);
      seq <= lastSeqOf(chunk) && place < record.lines.length;
    )
      visit(chunk, seq++, place++);
  }
}

interface Stream {
  builder: RecordBuilder;
  /** The record that may still grow, and how to show it. */
  open?: { record: LogRecord; chunks: Hit['chunks']; show: Show };
}

/**
 * Reports the hits that begin within a range or reach into it, each once it has ended. Lines outside the range
 * only serve to make its records whole.
 */
export class HitReader {
  private readonly streams = new Map<string, Stream>();
  private readonly requests = new RequestIndex();

  constructor(
    private readonly pipeline: Pipeline,
    private readonly query: Finder | undefined,
    private readonly range: SeqRange,
    private readonly onHit: (hit: Hit) => void,
  ) {}

  /** Every hit that has a line before this one has been reported. */
  get settledBefore(): number {
    return Math.min(...[...this.streams.values()].map(({ open }) => open?.record.seq ?? Infinity));
  }

  /** Chunks come in the feed's order. */
  add(chunk: Chunk): void {
    const { pipeline } = this;
    if (!isListed(chunk, this.query)) return;
    const stream = this.streams.get(streamKey(chunk)) ?? {
      builder: new RecordBuilder(pipeline.readingOf(chunk)),
    };
    this.streams.set(streamKey(chunk), stream);
    pipeline.prepare(() => [chunk]);
    const show = pipeline.showFor(chunk, undefined, this.requests);
    const chunks: Hit['chunks'] = [chunk];
    eachLineOf(chunk, (coded, seq) => {
      const record = stream.builder.add(chunk, seq, coded);
      const { open } = stream;
      if (record !== open?.record) {
        this.finish(stream, seq - 1);
        stream.open = { record, chunks, show };
      } else if (open.chunks.at(-1) !== chunk) {
        open.chunks = [...open.chunks, chunk];
      }
    });
    // A note of a restart has to be known before the records that follow it are shown.
    if (!stream.builder.isOpen) this.finish(stream, Infinity);
  }

  /** Reads the whole of a server's answer to a search. */
  async readAll(answer: AsyncIterable<FeedEvent[]>): Promise<void> {
    for await (const events of answer)
      for (const { type, data } of events) if (type === 'chunk') this.add(data);
    this.end();
  }

  /** Ends the open records, or only those that have had no line from `quietFrom` on. */
  end(quietFrom = Infinity): void {
    for (const stream of this.streams.values()) {
      if ((stream.open?.chunks.at(-1)?.seq ?? 0) < quietFrom) this.finish(stream, Infinity);
    }
  }

  /** Ends a stream's open record, and reports it if it is a hit. It has no line after `limit`. */
  private finish(stream: Stream, limit: number): void {
    if (!stream.open) return;
    const { record, chunks, show } = stream.open;
    stream.open = undefined;
    const last = Math.min(limit, lastSeqOf(chunks[chunks.length - 1] ?? chunks[0]));
    const isInRange = record.seq <= this.range.to && last >= this.range.from;
    if (!isInRange && !this.pipeline.hidesRequests) return;
    const shown = show(record);
    if (isInRange && shown && isFoundBy(this.query, shown)) this.onHit({ shown, chunks });
  }
}
