import { quoteValue } from '../../query/print.ts';
import { requestIdOf } from '../../records/ids.ts';
import { RecordText } from '../../records/record-text.ts';
import { REQUEST_LINES } from '../../rules/requests.ts';
import type { Digests } from '../held/digests.ts';

/** What it takes to hide every request like one that is in the log. */
export interface RequestOffer {
  id: string;
  source: string;
  path: string;
  /** A search for the records that open such requests. */
  query: string;
}

/** The offer for the request that a record belongs to. Its path may be in an earlier record. */
export function requestOfferAt(digests: Digests, seq: number): RequestOffer | undefined {
  const found = digests.recordAt(seq);
  if (!found) return undefined;
  const { source, stream } = found.chunk;
  const { inHouse } = digests.pipeline.readingOf(found.chunk);
  const id = requestIdOf(new RecordText(found.record.lines, inHouse));
  if (!id) return undefined;

  for (let at = found.record.seq; at >= seq - REQUEST_LINES; at--) {
    const chunk = digests.buffer.chunkOf(at);
    if (chunk?.source !== source || chunk.stream !== stream) continue;
    const { lines = [], seq: first = at } = digests.recordAt(at)?.record ?? {};
    at = first;
    if (!lines.some((line) => line.includes(id))) continue;
    const text = new RecordText(lines, inHouse);
    const path = requestIdOf(text) === id && text.field('path');
    if (path) return { id, source, path, query: `path=${quoteValue(path)}` };
  }
  return undefined;
}
