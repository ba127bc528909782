import { createParser } from 'eventsource-parser';
import { decodeChunk, encodeChunk, lastSeqOf } from '../log/chunk.ts';
import type { FeedEvent } from '../protocol.ts';

export function encodeEvent(event: FeedEvent): string {
  if (event.type === 'chunk') return encodeChunk(event.data);
  const id = event.type === 'gap' ? `id: ${lastSeqOf(event.data)}\n` : '';
  return `${id}event: ${event.type}\ndata: ${JSON.stringify(event.data)}\n\n`;
}

/** Turns the bytes of a feed, split anywhere, into its events. */
export class EventDecoder {
  private readonly decoder = new TextDecoder();
  private events: FeedEvent[] = [];
  private readonly parser = createParser({
    onEvent: ({ event: type, data }) => {
      if (type === 'chunk') this.events.push({ type, data: decodeChunk(data) });
      else if (type === 'gap' || type === 'unfinished' || type === 'state') {
        this.events.push({ type, data: JSON.parse(data) });
      }
    },
  });

  /** `whole` says that the bytes end with an event, which lets Node decode them much faster. */
  decode(bytes: Uint8Array, whole = false): FeedEvent[] {
    this.parser.feed(this.decoder.decode(bytes, { stream: !whole }));
    const { events } = this;
    this.events = [];
    return events;
  }
}
