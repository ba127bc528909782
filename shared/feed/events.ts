import { DATA, encodeChunk, lastSeqOf, type Chunk, type ChunkHeader } from '../log/chunk.ts';
import type { FeedEvent } from '../protocol.ts';

const NEWLINE = 0x0a;

/** The smallest chunk that is kept as bytes. A smaller one takes less memory as text. */
const SMALLEST_KEPT = 2048;

const HEAD = /^(?:id: \d+\n)?event: (\w+)\ndata: /;

/** How much of an event is decoded to match `HEAD`, which is always shorter than this. */
const HEAD_BYTES = 64;

const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export function encodeEvent(event: FeedEvent): string {
  if (event.type === 'chunk') return encodeChunk(event.data);
  const id = event.type === 'gap' ? `id: ${lastSeqOf(event.data)}\n` : '';
  return `${id}event: ${event.type}\n${DATA}${JSON.stringify(event.data)}\n\n`;
}

/**
 * The position just after the next blank line, or 0. A blank line is two newlines in a row, so
 * checking every second byte is enough.
 */
function endOfEvent(bytes: Uint8Array, from: number): number {
  for (let at = from + 1; at < bytes.length; at += 2) {
    if (bytes[at] !== NEWLINE) continue;
    if (bytes[at - 1] === NEWLINE) return at + 1;
    if (bytes[at + 1] === NEWLINE) return at + 2;
  }
  return 0;
}

function join(pieces: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((total, { length }) => total + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

const linesIn = (data: Uint8Array): string => utf8.decode(data).replaceAll(`\n${DATA}`, '\n');

function keptAsBytes(header: ChunkHeader, data: Uint8Array): Chunk {
  return {
    ...header,
    encoded: data,
    get text() {
      return linesIn(data);
    },
  };
}

/**
 * Turns the bytes of a feed, split anywhere, into its events. A general parser of server-sent events
 * would make a string of each line; this reads only what `encodeEvent` writes, a chunk at a time.
 */
export class EventDecoder {
  /** The start of an event whose end has not come. */
  private pieces: Uint8Array[] = [];

  /** With `keepsBytes`, large chunks stay encoded: one emoji makes a whole string twice the size. */
  constructor(private readonly keepsBytes = false) {}

  *decode(bytes: Uint8Array): Generator<FeedEvent> {
    let start = 0;
    const endsAtOnce = bytes[0] === NEWLINE && this.pieces.at(-1)?.at(-1) === NEWLINE;
    for (let end = endsAtOnce ? 1 : endOfEvent(bytes, 0); end > 0; end = endOfEvent(bytes, start)) {
      const last = bytes.subarray(start, end);
      const event = this.read(
        this.pieces.length > 0 ? join([...this.pieces.splice(0), last]) : last,
      );
      if (event) yield event;
      start = end;
    }
    if (start < bytes.length) this.pieces.push(new Uint8Array(bytes.subarray(start)));
  }

  private read(event: Uint8Array): FeedEvent | undefined {
    const [head = '', type] = HEAD.exec(utf8.decode(event.subarray(0, HEAD_BYTES))) ?? [];
    const headerEnd = event.indexOf(NEWLINE, head.length);
    // The feed is our own, and history checks each record's sum before it gets here.
    const data = type && JSON.parse(utf8.decode(event.subarray(head.length, headerEnd)));
    if (type === 'gap' || type === 'unfinished' || type === 'state' || type === 'pause')
      return { type, data };
    if (type !== 'chunk') return undefined;

    const lines = event.subarray(headerEnd + 1 + DATA.length, -2);
    const isKept = this.keepsBytes && lines.length >= SMALLEST_KEPT;
    if (isKept) return { type, data: keptAsBytes(data, new Uint8Array(lines)) };
    // A spread would give each chunk a shape of its own, which slows all that reads one for each line.
    data.text = linesIn(lines);
    return { type, data };
  }
}
