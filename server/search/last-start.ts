import { readNote } from '../../shared/problems/notes.ts';
import { chunkIn, headerOf } from '../feed/frame.ts';
import type { HistoryReader } from '../feed/history/reader.ts';

/** The line just before a source last started, for a project that is not running. Its last run began after `floor`. */
export function lastStartOf(history: HistoryReader, source: string, floor: number): number {
  for (const frame of history.before(Infinity, [source])) {
    if (frame.seq <= floor) break;
    const note = headerOf(frame)?.stream === 'event' ? chunkIn(frame) : undefined;
    if (note && readNote(note.text, note.level ?? 'info').kind === 'started') return frame.seq - 1;
  }
  return floor;
}
