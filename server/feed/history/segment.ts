import { closeSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { codeOf } from '../../../shared/wording/errors.ts';
import { lastSeqOf } from '../../../shared/log/chunk.ts';
import type { Frame } from '../frame.ts';

/**
 * A file of one source's records, named `<first sequence number>-<source>.log`. A record is a frame
 * after a comment line with its CRC-32, so a whole file is itself a valid event stream.
 */
export interface Segment {
  path: string;
  source: string;
  firstSeq: number;
}

export interface SegmentContents {
  frames: Frame[];
  /** Where the last sound record ends. */
  soundLength: number;
  /** Whether anything before that is damaged. */
  damaged: boolean;
  /** The last line that any record, sound or not, credibly says it has. */
  lastClaimed: number;
}

const FILE_NAME = /^(\d{16})-(.+)\.log$/;
const SUM_LENGTH = ': 00000000\n'.length;
const FRAME_START = /^id: (\d+)\nevent: chunk\ndata: \{"seq":(\d+),"count":(\d+),/;

export function segmentFor(directory: string, source: string, firstSeq: number): Segment {
  const name = `${String(firstSeq).padStart(16, '0')}-${source.replaceAll('/', '%')}.log`;
  return { path: join(directory, name), source, firstSeq };
}

/** Each source's segments, oldest first. */
export function listSegments(directory: string): Map<string, Segment[]> {
  const bySource = new Map<string, Segment[]>();
  for (const name of ignoringMissing(() => readdirSync(directory).sort()) ?? []) {
    const [, firstSeq, escaped] = FILE_NAME.exec(name) ?? [];
    if (!escaped) continue;
    const source = escaped.replaceAll('%', '/');
    const segments = bySource.get(source) ?? [];
    segments.push({ path: join(directory, name), source, firstSeq: Number(firstSeq) });
    bySource.set(source, segments);
  }
  return bySource;
}

export function sumLine(frameBytes: Buffer): string {
  return `: ${crc32(frameBytes).toString(16).padStart(8, '0')}\n`;
}

/** A file's bytes. They are read into `room` if they fit, which is many times quicker than fresh memory. */
export function bytesOfSegment({ path }: Segment, room?: Buffer): Buffer {
  const read = (): Buffer => {
    const descriptor = openSync(path, 'r');
    try {
      const length = room && readSync(descriptor, room, 0, room.length, 0);
      return room && length !== room.length ? room.subarray(0, length) : readFileSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
  };
  return ignoringMissing(read) ?? Buffer.alloc(0);
}

export const readSegment = (segment: Segment): SegmentContents =>
  parseSegment(bytesOfSegment(segment));

export const describeDamage = ({ path }: Segment): string =>
  `${path} has damaged records. They are skipped, and the rest is read.`;

/**
 * Whether a file has damaged records. While a server writes the history, an incomplete last record
 * does not count.
 */
export function isDamaged(
  { frames, damaged, lastClaimed }: SegmentContents,
  isBeingWritten: boolean,
): boolean {
  return (
    damaged || (!isBeingWritten && lastClaimed > lastSeqOf(frames.at(-1) ?? { seq: 0, count: 1 }))
  );
}

/**
 * Parses a file's records. Only a frame's first line begins with `id:`, so parsing can resume after
 * any damage.
 */
export function parseSegment(file: Buffer): SegmentContents {
  const contents: SegmentContents = { frames: [], soundLength: 0, damaged: false, lastClaimed: 0 };
  for (let from = 0; ;) {
    const start = file.indexOf('\nid: ', from) + 1;
    if (start === 0) return contents;
    const [, id, seq, count] = FRAME_START.exec(file.toString('latin1', start, start + 128)) ?? [];
    if (Number(id) === Number(seq) + Number(count) - 1) contents.lastClaimed = Number(id);
    const end = file.indexOf('\n\n', start);
    if (end < 0) return contents;

    const bytes = file.subarray(start, end + 2);
    const sound = count && file.toString('latin1', start - SUM_LENGTH, start) === sumLine(bytes);
    from = sound ? end + 2 : start;
    if (!sound) continue;
    contents.frames.push({ seq: Number(seq), count: Number(count), bytes });
    contents.damaged ||= start - SUM_LENGTH !== contents.soundLength;
    contents.soundLength = from;
  }
}

/**
 * Runs a read, and returns undefined if the path is missing. The running server may evict a segment
 * at any moment, and a new project has no history.
 */
function ignoringMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
