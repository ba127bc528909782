import type { Chunk } from '../log/chunk.ts';
import { LEVELS } from '../log/level.ts';
import { RANK } from './digests.ts';
import { framesAfter } from './rows.ts';

import type { Selection } from './selection.ts';

const LINES_PER_PIECE = 5000;

/** What a selection shows, with its stack traces unfolded, as plain text in pieces. */
export function* exportText(selection: Selection): Generator<string> {
  const { index, digests, criteria } = selection;
  let stamped: { chunk: Chunk; prefix: string } | undefined;
  const print = (chunk: Chunk, seq: number): string => {
    if (stamped?.chunk !== chunk)
      stamped = { chunk, prefix: `${new Date(chunk.time).toISOString()} ${chunk.source}` };
    const level = LEVELS[(digests.of(chunk).marks[seq - chunk.seq] ?? 0) & RANK] ?? 'info';
    return `${stamped.prefix} ${level.toUpperCase()} ${digests.textOf(chunk, seq)}\n`;
  };
  const unfolds = !criteria.plain && !criteria.query?.looksForText;
  for (let from = 0; from < index.length; from += LINES_PER_PIECE) {
    const lines: string[] = [];
    for (const seq of index.slice(from, from + LINES_PER_PIECE)) {
      const chunk = digests.buffer.chunkOf(seq);
      if (!chunk) continue;
      lines.push(print(chunk, seq));
      if (unfolds)
        for (const frame of framesAfter(selection, chunk, seq)) lines.push(print(...frame));
    }
    yield lines.join('');
  }
}
