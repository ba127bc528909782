import { mkdirSync, appendFileSync } from 'node:fs';
import { frameOf } from '../../server/feed/frame.ts';
import { writeHistoryId } from '../../server/feed/history/format.ts';
import { segmentFor, sumLine } from '../../server/feed/history/segment.ts';
import type { Chunk } from '../../shared/log/chunk.ts';

export interface Written {
  source?: string;
  stream?: Chunk['stream'];
  time?: number;
  lines: string[];
}

/** Writes a history with any times, in files of `fileBytes`, and gives its chunks. */
export function writeHistory(directory: string, written: Written[], fileBytes = 1024 * 1024) {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
  writeHistoryId(directory, 'written-by-a-test');
  const open = new Map<string, { path: string; size: number }>();
  let seq = 1;
  return written.map(({ source = 'api', stream = 'stdout', time = Date.now(), lines }) => {
    const chunk: Chunk = { seq, count: lines.length, time, source, stream, text: lines.join('\n') };
    const { bytes } = frameOf(chunk);
    let file = open.get(source);
    if (!file || file.size >= fileBytes)
      open.set(source, (file = { path: segmentFor(directory, source, seq).path, size: 0 }));
    appendFileSync(file.path, Buffer.concat([Buffer.from(sumLine(bytes)), bytes]));
    file.size += bytes.length;
    seq += lines.length;
    return chunk;
  });
}
