import type { Chunk } from '../log/chunk.ts';
import { LEVELS } from '../log/level.ts';
import type { Selection } from './selection.ts';

const ROWS_PER_PIECE = 5000;

/** What a selection shows, with every record whole, as plain text in pieces. */
export function* exportText({ index, digests }: Selection): Generator<string> {
  let stamped: { chunk: Chunk; prefix: string } | undefined;
  for (let from = 0; from < index.length; from += ROWS_PER_PIECE) {
    const lines: string[] = [];
    for (const seq of index.slice(from, from + ROWS_PER_PIECE)) {
      const chunk = digests.buffer.chunkOf(seq);
      if (!chunk) continue;
      if (stamped?.chunk !== chunk)
        stamped = { chunk, prefix: `${new Date(chunk.time).toISOString()} ${chunk.source}` };
      const level = LEVELS[digests.rankAt(seq)]?.toUpperCase();
      for (const text of digests.shownAt(chunk, seq).lines)
        lines.push(`${stamped.prefix} ${level} ${text}\n`);
    }
    yield lines.join('');
  }
}
