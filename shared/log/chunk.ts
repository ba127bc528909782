// This folder defines the log's basic data, which the server and every reader share. Start here: a
// chunk is a run of lines from one stream, and is the unit that is stored and sent. style.ts,
// link.ts and styled-text.ts handle the colours and links within lines, and level.ts names the
// levels.

import type { Level } from './level.ts';

/**
 * Output is decoded this much at a time, which is also about the size of a chunk. V8 maps fresh
 * pages for every string over 128 kB, and a flood read in larger pieces takes twice as long.
 */
export const PIECE_BYTES = 16 * 1024;

/**
 * - `event` has our own notes: started, exited and so on.
 * - `otel` and `span` have OpenTelemetry's logs and spans, each as one line of JSON.
 * - `echo` has those logs that the program has also printed.
 */
export const STREAMS = ['stdout', 'stderr', 'event', 'otel', 'span', 'echo'] as const;

export type Stream = (typeof STREAMS)[number];

export const isTelemetry = ({ stream }: Pick<Origin, 'stream'>): boolean =>
  stream === 'otel' || stream === 'span' || stream === 'echo';

export interface Origin {
  source: string;
  stream: Stream;
  /** Set when the producer knows the level, and the text need not be asked. */
  level?: Level;
}

/** Tells the streams of all sources apart. */
export const streamKey = ({ source, stream }: Origin): string => `${stream} ${source}`;

export interface ChunkHeader extends Origin {
  /** The sequence number of the first line; the others follow on. The feed starts at 1. */
  seq: number;
  count: number;
  /** In milliseconds since 1970: when it arrived, or for an OpenTelemetry log, its own time. */
  time: number;
}

/**
 * A run of whole lines from one stream, joined by `\n`. The only other control characters in it
 * are tabs and colour codes, and each line ends with its colours off.
 */
export interface Chunk extends ChunkHeader {
  text: string;
  /**
   * The lines as they were received, with `data: ` after each newline. If a chunk keeps them this
   * way, `text` is decoded anew at each read.
   */
  encoded?: Uint8Array;
}

/** Some lines of the feed, both ends included. */
export interface SeqRange {
  from: number;
  to: number;
}

export function lastSeqOf({ seq, count }: Pick<ChunkHeader, 'seq' | 'count'>): number {
  return seq + count - 1;
}

/** What begins each line of a server-sent event's data. */
export const DATA = 'data: ';

/**
 * Encodes the part of a chunk's event that comes before its lines. A chunk is sent as a server-sent
 * event whose data is the header as JSON, and then the lines.
 */
export function encodeHead({ seq, count, time, source, stream, level }: ChunkHeader): string {
  // History relies on the order: it reads `seq` and `count` without parsing the rest.
  const header: ChunkHeader = { seq, count, time, source, stream, level };
  return `id: ${lastSeqOf(header)}\nevent: chunk\n${DATA}${JSON.stringify(header)}\n`;
}

export function encodeChunk(chunk: Chunk): string {
  return `${encodeHead(chunk)}${DATA}${chunk.text.replaceAll('\n', `\n${DATA}`)}\n\n`;
}

/** The lines of a chunk from sequence number `first` to `last`. */
export function sliceChunk(chunk: Chunk, first: number, last = Infinity): Chunk {
  const seq = Math.max(first, chunk.seq);
  const lines = chunk.text.split('\n').slice(seq - chunk.seq, last - chunk.seq + 1);
  return { ...chunk, encoded: undefined, seq, count: lines.length, text: lines.join('\n') };
}

/** Visits each line. It avoids `split`, which takes three times as long on text with an emoji. */
export function eachLineOf(
  { text, seq: first }: Chunk,
  visit: (coded: string, seq: number) => void,
): void {
  for (let start = 0, seq = first; start <= text.length; seq++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    visit(text.slice(start, end), seq);
    start = end + 1;
  }
}

export function countLines(text: string): number {
  let count = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** A copy of a piece of a chunk's text. The piece itself would keep the whole chunk in memory. */
export const detached = (piece: string): string => JSON.parse(JSON.stringify(piece));
