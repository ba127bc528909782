import { firstIndexWhere } from '../../../shared/log/binary-search.ts';
import { lastSeqOf } from '../../../shared/log/chunk.ts';
import type { Frame } from '../frame.ts';
import { readHistoryId } from './format.ts';
import { Losses } from './losses.ts';
import { describeDamage, isDamaged, listSegments, readSegment, type Segment } from './segment.ts';

/** Reads the history in a folder, whether or not a server is writing it. */
export class HistoryReader {
  private readonly reported = new Set<string>();

  readonly id: string | undefined;

  constructor(
    private readonly directory: string,
    private readonly warn: (message: string) => void,
    /**
     * Whether a server is writing the history. If so, an incomplete last record is unfinished, not
     * damaged.
     */
    private readonly isBeingWritten = false,
  ) {
    this.id = readHistoryId(directory);
  }

  /** Why lines are missing, as far as the writer has noted it down. */
  losses(): Losses {
    return new Losses(this.directory);
  }

  sources(): string[] {
    return [...listSegments(this.directory).keys()];
  }

  lastSeq(): number {
    const [newest] = this.before(Infinity);
    return newest ? lastSeqOf(newest) : 0;
  }

  /** The frames that have a line after `seq`, oldest first. */
  after(seq: number, sources?: readonly string[]): Generator<Frame> {
    const streams = this.segmentsOf(sources).map((segments) => {
      const next = firstIndexWhere(segments, ({ firstSeq }) => firstSeq > seq + 1);
      return this.frames(segments.slice(Math.max(0, next - 1)), (frames) =>
        frames.filter((frame) => lastSeqOf(frame) > seq),
      );
    });
    return merge(streams, (a, b) => a.seq < b.seq);
  }

  /** The frames that have a line before `seq`, newest first. */
  before(seq: number, sources?: readonly string[]): Generator<Frame> {
    const streams = this.segmentsOf(sources).map((segments) =>
      this.frames(segments.filter(({ firstSeq }) => firstSeq < seq).reverse(), (frames) =>
        frames.filter((frame) => frame.seq < seq).reverse(),
      ),
    );
    return merge(streams, (a, b) => a.seq > b.seq);
  }

  private segmentsOf(sources: readonly string[] | undefined): Segment[][] {
    return [...listSegments(this.directory)]
      .filter(([source]) => sources?.includes(source) ?? true)
      .map(([, segments]) => segments);
  }

  /**
   * Yields the frames that `select` picks from each segment, with only one segment in memory at a
   * time.
   */
  private *frames(segments: Segment[], select: (frames: Frame[]) => Frame[]): Generator<Frame> {
    for (const segment of segments) {
      const contents = readSegment(segment);
      if (isDamaged(contents, this.isBeingWritten) && !this.reported.has(segment.path)) {
        this.reported.add(segment.path);
        this.warn(describeDamage(segment));
      }
      yield* select(contents.frames);
    }
  }
}

function* merge(
  streams: Iterator<Frame>[],
  precedes: (a: Frame, b: Frame) => boolean,
): Generator<Frame> {
  const heads = new Map<Iterator<Frame>, Frame>();
  const advance = (stream: Iterator<Frame>): void => {
    const next = stream.next();
    if (next.done) heads.delete(stream);
    else heads.set(stream, next.value);
  };
  streams.forEach(advance);
  while (heads.size > 0) {
    const [stream, frame] = [...heads].reduce((best, head) =>
      precedes(head[1], best[1]) ? head : best,
    );
    yield frame;
    advance(stream);
  }
}
