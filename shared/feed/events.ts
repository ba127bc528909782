import { createParser } from 'eventsource-parser';
import { decodeChunk, encodeChunk, lastSeqOf, PIECE_BYTES } from '../log/chunk.ts';
import type { FeedEvent } from '../protocol.ts';

const NEWLINE = 0x0a;

export function encodeEvent(event: FeedEvent): string {
  if (event.type === 'chunk') return encodeChunk(event.data);
  const id = event.type === 'gap' ? `id: ${lastSeqOf(event.data)}\n` : '';
  return `${id}event: ${event.type}\ndata: ${JSON.stringify(event.data)}\n\n`;
}

/** Turns the bytes of a feed, split anywhere, into its events. */
export class EventDecoder {
  private readonly decoder = new TextDecoder();
  private streaming = false;
  private events: FeedEvent[] = [];
  private readonly parser = createParser({
    onEvent: ({ event: type, data }) => {
      if (type === 'chunk') this.events.push({ type, data: decodeChunk(data) });
      else if (type === 'gap' || type === 'unfinished' || type === 'state' || type === 'pause') {
        this.events.push({ type, data: JSON.parse(data) });
      }
    },
  });

  decode(bytes: Uint8Array): FeedEvent[] {
    for (let start = 0; start < bytes.length;) {
      // A piece that ends a line splits no character, and Node decodes those much faster.
      const end = bytes.indexOf(NEWLINE, start + PIECE_BYTES) + 1 || bytes.length;
      this.streaming ||= bytes[end - 1] !== NEWLINE;
      this.parser.feed(this.decoder.decode(bytes.subarray(start, end), { stream: this.streaming }));
      start = end;
    }
    const { events } = this;
    this.events = [];
    return events;
  }
}
