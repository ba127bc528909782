import { encodeEvent, EventDecoder } from '../../shared/feed/events.ts';
import {
  encodeHead,
  lastSeqOf,
  sliceChunk,
  type Chunk,
  type ChunkHeader,
} from '../../shared/log/chunk.ts';
import type { Losses } from './history/losses.ts';

/** A chunk or a gap as a server-sent event. The same bytes go to disk and to every reader. */
export interface Frame {
  seq: number;
  count: number;
  bytes: Buffer;
}

export function frameOf(chunk: Chunk): Frame {
  const bytes = Buffer.from(encodeEvent({ type: 'chunk', data: chunk }));
  return { seq: chunk.seq, count: chunk.count, bytes };
}

const BLANK_LINE = Buffer.from('\n');

/** The frame of a chunk whose lines are in the form of an event's data already. */
export function frameAround(header: ChunkHeader, data: Buffer): Frame {
  const bytes = Buffer.concat([Buffer.from(encodeHead(header)), data, BLANK_LINE]);
  return { seq: header.seq, count: header.count, bytes };
}

/** Makes a gap, which stands for the lines from `first` to `last` that are gone. */
function gapFrame(first: number, last: number, losses: Losses): Frame {
  const gap = { seq: first, count: last - first + 1 };
  const data = { ...gap, cause: losses.causeAt(last) };
  return { ...gap, bytes: Buffer.from(encodeEvent({ type: 'gap', data })) };
}

/** The lines of a frame, or nothing if it is a gap. */
export function chunkIn({ bytes }: Frame): Chunk | undefined {
  const [event] = new EventDecoder().decode(bytes);
  return event?.type === 'chunk' ? event.data : undefined;
}

/** The header of a frame's chunk, read without decoding its lines. A gap has none. */
export function headerOf({ bytes }: Frame): ChunkHeader | undefined {
  const start = bytes.indexOf('{');
  if (!bytes.toString('latin1', 0, start).includes('event: chunk')) return undefined;
  return JSON.parse(bytes.toString('utf8', start, bytes.indexOf('\n', start)));
}

/** Cuts a chunk down to the lines from `first` to `last`, for a reader that stops in its middle. */
function trimFrame(frame: Frame, first: number, last: number): Frame {
  if (frame.seq >= first && lastSeqOf(frame) <= last) return frame;
  const chunk = chunkIn(frame);
  return chunk ? frameOf(sliceChunk(chunk, first, last)) : frame;
}

/** The lines after `after` and up to `until`, with a gap for whatever `frames` lack. */
export function* withGaps(
  frames: Iterable<Frame>,
  after: number,
  until: number,
  losses: Losses,
): Generator<Frame> {
  let position = after;
  for (const frame of frames) {
    if (frame.seq > until) break;
    if (lastSeqOf(frame) <= position) continue;
    if (frame.seq > position + 1) yield gapFrame(position + 1, frame.seq - 1, losses);
    const trimmed = trimFrame(frame, position + 1, until);
    position = lastSeqOf(trimmed);
    yield trimmed;
  }
  if (position < until) yield gapFrame(position + 1, until, losses);
}

/**
 * The size of a batch: large enough that a flood costs few writes and messages, and small enough to
 * hold for each reader.
 */
const BATCH_BYTES = 512 * 1024;

/** Takes about one batch of frames. */
export function takeBatch(frames: Iterator<Frame>): Frame[] {
  const batch: Frame[] = [];
  for (let size = 0; size < BATCH_BYTES;) {
    const next = frames.next();
    if (next.done) break;
    batch.push(next.value);
    size += next.value.bytes.length;
  }
  return batch;
}

export const bytesOf = (frames: Frame[]): Buffer[] => frames.map(({ bytes }) => bytes);

export const joinFrames = (frames: Frame[]): Buffer => Buffer.concat(bytesOf(frames));
