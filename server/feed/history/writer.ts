import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  rmSync,
  statSync,
  truncateSync,
  writevSync,
} from 'node:fs';

import { lastSeqOf } from '../../../shared/log/chunk.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import type { Frame } from '../frame.ts';
import { forgetHistoryId, readHistoryId, writeHistoryId } from './format.ts';
import { listSegments, readSegment, segmentFor, sumLine, type Segment } from './segment.ts';

/** Readers take a segment whole, and eviction drops one whole. */
const MAX_SEGMENT_BYTES = 1024 * 1024;
const MIN_SEGMENTS = 16;

/** One source's part of the history. */
interface Share {
  segments: (Segment & { size: number })[];
  size: number;
  /** Open on the last segment. */
  descriptor?: number;
}

/**
 * Appends frames to segment files. It writes before it returns, so whatever a reader has seen
 * survives the death of the server, and a reader that falls behind always finds it on disk.
 */
export class HistoryWriter {
  readonly id: string;
  /** The last sequence number of earlier runs. */
  readonly lastSeq: number;
  private readonly shares = new Map<string, Share>();
  private size = 0;
  private hasLostLines = false;

  constructor(
    private readonly directory: string,
    public maxBytes: number,
    private readonly warn: (message: string) => void,
    private readonly disk: DiskTrouble,
  ) {
    const known = readHistoryId(directory);
    this.id = known ?? randomUUID();
    if (!known) this.prepare();
    this.lastSeq = Math.max(
      0,
      ...[...listSegments(directory)].map(([source, segments]) => this.adopt(source, segments)),
    );
  }

  append(source: string, frame: Frame): void {
    const share = this.shares.get(source) ?? { segments: [], size: 0 };
    this.shares.set(source, share);
    const isStored = this.disk.tolerate(() => {
      this.write(share, source, frame);
      this.evict(share);
      return true;
    });
    if (isStored) return;
    closeShare(share);
    // The next run may give out these numbers again. A new id tells its readers to start over.
    if (!this.hasLostLines) this.disk.tolerate(() => forgetHistoryId(this.directory));
    this.hasLostLines = true;
  }

  /** Starts afresh if the folder has been deleted. Readers keep their places, so the id stays. */
  restore(): void {
    if (existsSync(this.directory)) return;
    this.close();
    this.shares.clear();
    this.size = 0;
    this.prepare();
  }

  close(): void {
    this.shares.forEach(closeShare);
  }

  private prepare(): void {
    this.disk.tolerate(() => {
      mkdirSync(this.directory, { recursive: true, mode: 0o700 });
      writeHistoryId(this.directory, this.id);
    });
  }

  /** Takes over a source's files, drops a record that a crash tore, and gives its last line. */
  private adopt(source: string, found: Segment[]): number {
    const segments = found.map((segment) => ({ ...segment, size: statSync(segment.path).size }));
    const last = segments.at(-1);
    if (!last) return 0;
    const { frames, soundLength, lastClaimed } = readSegment(last);
    if (soundLength < last.size) {
      this.warn(`${last.path} ended in a torn record. It is dropped, and the rest is kept.`);
      this.disk.tolerate(() => truncateSync(last.path, (last.size = soundLength)));
    }
    const size = segments.reduce((total, segment) => total + segment.size, 0);
    this.shares.set(source, { segments, size });
    this.size += size;
    // Readers may have seen what was dropped, so its numbers are not used again.
    return Math.max(lastClaimed, lastSeqOf(frames.at(-1) ?? { seq: last.firstSeq, count: 0 }));
  }

  private write(share: Share, source: string, frame: Frame): void {
    let segment = share.segments.at(-1);
    if (!segment || segment.size >= Math.min(MAX_SEGMENT_BYTES, this.maxBytes / MIN_SEGMENTS)) {
      closeShare(share);
      segment = { ...segmentFor(this.directory, source, frame.seq), size: 0 };
      share.segments.push(segment);
    }
    share.descriptor ??= openSync(segment.path, 'a', 0o600);
    const sum = Buffer.from(sumLine(frame.bytes));
    const written = writevSync(share.descriptor, [sum, frame.bytes]);
    segment.size += written;
    share.size += written;
    this.size += written;
    if (written < sum.length + frame.bytes.length)
      throw Object.assign(new Error('the disk is full'), { code: 'ENOSPC' });
  }

  /** Takes from whichever source has most, so that a chatty one cannot push a quiet one out. */
  private evict(current: Share): void {
    while (this.size > this.maxBytes) {
      // The newest record stays, because the next run's sequence numbers go on from it.
      const largest = [...this.shares.values()]
        .filter((share) => share.segments.length > (share === current ? 1 : 0))
        .sort((a, b) => b.size - a.size)[0];
      if (!largest || (current.segments.length === 1 && current.size > largest.size)) return;
      const oldest = largest.segments.shift();
      if (!oldest) return;
      if (largest.segments.length === 0) closeShare(largest);
      largest.size -= oldest.size;
      this.size -= oldest.size;
      rmSync(oldest.path, { force: true });
    }
  }
}

function closeShare(share: Share): void {
  if (share.descriptor !== undefined) closeSync(share.descriptor);
  share.descriptor = undefined;
}
