import { lastSeqOf } from '../../shared/log/chunk.ts';
import { readNote } from '../../shared/problems/notes.ts';
import type { ProblemDetails } from '../../shared/problems/problem.ts';
import { chunkIn, headerOf, joinFrames, takeBatch } from '../feed/frame.ts';
import type { HistoryReader } from '../feed/history/reader.ts';
import { REPLACED } from '../guarded-worker.ts';
import type { FinderSettings } from './settings.ts';
import { ProblemThread } from './thread.ts';

/** Of a longer run, only this much of the end is read. */
const MAX_BYTES = 128 * 1024 * 1024;

/** The line just before a source's last run, or before the crash loop that it was part of. */
function beforeLastRun(history: HistoryReader, source: string, floor: number): number {
  let [isInRun, bytes] = [false, 0];
  for (const frame of history.before(Infinity, [source])) {
    if (frame.seq <= floor) break;
    if ((bytes += frame.bytes.length) > MAX_BYTES) return lastSeqOf(frame);
    const chunk = headerOf(frame)?.stream === 'event' ? chunkIn(frame) : undefined;
    const note = chunk && readNote(chunk.text, chunk.level ?? 'info');
    // The last run begins after this end if anything of a later run follows it, unless it is a
    // failure that was restarted.
    if (note?.kind === 'ended' && isInRun && !(note.failure && note.restarts))
      return lastSeqOf(frame);
    isInRun ||= !note || note.kind === 'started';
  }
  return floor;
}

/** The problems of each source's last run, with no server. Lines up to `floor` are of earlier times. */
export async function problemsInHistory(
  history: HistoryReader,
  sources: string[],
  floor: number,
  settings: FinderSettings,
): Promise<ProblemDetails[]> {
  const thread = new ProblemThread();
  const readAll = async (): Promise<ProblemDetails[] | typeof REPLACED> => {
    await thread.configure(settings);
    for (const source of sources) {
      const frames = history.after(beforeLastRun(history, source, floor), [source]);
      for (let batch, isLast = false; !isLast;) {
        isLast = (batch = takeBatch(frames)).length === 0;
        const events = joinFrames(batch);
        if (
          (await thread.call((remote) => remote.read(events, isLast ? 'none' : 'any'))) === REPLACED
        )
          return REPLACED;
      }
    }
    return thread.call((remote) => remote.details());
  };
  for (;;) {
    const problems = await readAll();
    if (problems !== REPLACED) return problems;
  }
}
