import {
  closeSync,
  constants,
  ftruncateSync,
  openSync,
  rmSync,
  statSync,
  truncateSync,
  writevSync,
} from 'node:fs';
import { lastSeqOf } from '../../../shared/log/chunk.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import type { Frame } from '../frame.ts';
import type { Losses } from './losses.ts';
import { listSegments, readSegment, segmentFor, sumLine, type Segment } from './segment.ts';

/**
 * The size at which a new file is begun. It is small because readers load a file whole, and
 * eviction drops one whole.
 */
const MAX_SEGMENT_BYTES = 1024 * 1024;
const MIN_SEGMENTS = 16;

type SizedSegment = Segment & { size: number };

/** One source's part of the history. */
interface Share {
  segments: SizedSegment[];
  size: number;
}

interface Options {
  directory: string;
  disk: DiskTrouble;
  warn(message: string): void;
}

/** The files of a history, kept within its size. None stays open, so a deletion is noticed at once. */
export class SegmentFiles {
  /** The last line that was in the files when they were taken over. */
  readonly lastSeq: number;
  private readonly shares = new Map<string, Share>();
  private size = 0;

  constructor(
    private readonly options: Options,
    private readonly losses: Losses,
  ) {
    const found = [...listSegments(options.directory)];
    this.lastSeq = Math.max(0, ...found.map(([source, segments]) => this.adopt(source, segments)));
  }

  /** Stores a frame, or throws. The error is `ENOENT` if the source's file has been deleted. */
  append(source: string, frame: Frame, maxBytes: number): void {
    const share = this.shares.get(source) ?? { segments: [], size: 0 };
    const last = share.segments.at(-1);
    const hasRoom = last && last.size < Math.min(MAX_SEGMENT_BYTES, maxBytes / MIN_SEGMENTS);
    const segment = hasRoom
      ? last
      : { ...segmentFor(this.options.directory, source, frame.seq), size: 0 };
    const written = writeRecord(segment, frame, !hasRoom);
    if (!hasRoom) share.segments.push(segment);
    this.shares.set(source, share);
    segment.size += written;
    share.size += written;
    this.size += written;
    this.options.disk.tolerate(() => this.evict(share, maxBytes, frame.seq));
  }

  areAllThere(): boolean {
    const found = listSegments(this.options.directory);
    return [...this.shares].every(([source, { segments }]) => {
      const present = new Set(found.get(source)?.map(({ firstSeq }) => firstSeq));
      return segments.every(({ firstSeq }) => present.has(firstSeq));
    });
  }

  /** Takes over a source's files, drops a record that a crash tore, and gives its last line. */
  private adopt(source: string, found: Segment[]): number {
    const { disk, warn } = this.options;
    const segments = found.map((segment) => ({ ...segment, size: statSync(segment.path).size }));
    const last = segments.at(-1);
    if (!last) return 0;
    const { frames, soundLength, lastClaimed } = readSegment(last);
    if (soundLength < last.size) {
      warn(`${last.path} ended in a torn record. It is dropped, and the rest is kept.`);
      disk.tolerate(() => truncateSync(last.path, (last.size = soundLength)));
    }
    const size = segments.reduce((total, segment) => total + segment.size, 0);
    this.shares.set(source, { segments, size });
    this.size += size;
    // Readers may have seen what was dropped, so its numbers are not used again.
    return Math.max(lastClaimed, lastSeqOf(frames.at(-1) ?? { seq: last.firstSeq, count: 0 }));
  }

  /**
   * Deletes old files until the history fits. It takes from the source that has most, so that a
   * chatty one cannot push a quiet one out.
   */
  private evict(current: Share, maxBytes: number, newestSeq: number): void {
    while (this.size > maxBytes) {
      // The newest record stays, because the next run's sequence numbers go on from it.
      const largest = [...this.shares.values()]
        .filter((share) => share.segments.length > (share === current ? 1 : 0))
        .sort((a, b) => b.size - a.size)[0];
      if (!largest || (current.segments.length === 1 && current.size > largest.size)) return;
      const oldest = largest.segments.shift();
      if (!oldest) return;
      largest.size -= oldest.size;
      this.size -= oldest.size;
      this.losses.add('evicted', oldest.firstSeq, (largest.segments[0]?.firstSeq ?? newestSeq) - 1);
      rmSync(oldest.path, { force: true });
    }
  }
}

/** Writes all of a record or none of it, and gives its length. */
function writeRecord(segment: SizedSegment, frame: Frame, isNew: boolean): number {
  const flags = constants.O_WRONLY | constants.O_APPEND | (isNew ? constants.O_CREAT : 0);
  const descriptor = openSync(segment.path, flags, 0o600);
  try {
    const sum = Buffer.from(sumLine(frame.bytes));
    const written = writevSync(descriptor, [sum, frame.bytes]);
    if (written === sum.length + frame.bytes.length) return written;
    ftruncateSync(descriptor, segment.size);
    throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
  } finally {
    closeSync(descriptor);
  }
}
