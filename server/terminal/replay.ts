// Prints lines that are stored already, from our own history or from a teammate's.
import { streamKey, type ChunkHeader } from '../../shared/log/chunk.ts';
import { MAX_RECORD_LINES, SILENCE_MS } from '../../shared/records/limits.ts';
import { bytesOf, headerOf, takeBatch, withGaps, type Frame } from '../feed/frame.ts';
import type { HistoryReader } from '../feed/history/reader.ts';
import type { Printer } from './printer.ts';

/** A stretch of the feed that ends at a fixed line. It is read in batches, each in the feed's order. */
export interface Stored {
  newestFirst(): AsyncIterable<Frame[]> | Iterable<Frame[]>;
  after(seq: number): AsyncIterable<Frame[]> | Iterable<Frame[]>;
}

/** The history up to a sequence number, of all sources or `only` some. */
export function storedIn(
  history: HistoryReader,
  until: number,
  only: string[] | undefined,
): Stored {
  function* batches(
    frames: Iterator<Frame>,
    arrange: (batch: Frame[]) => Frame[],
  ): Generator<Frame[]> {
    for (let batch; (batch = arrange(takeBatch(frames))).length > 0;) yield batch;
  }
  return {
    newestFirst: () => batches(history.before(until + 1, only), (batch) => batch.reverse()),
    after(seq) {
      const frames = history.after(seq, only);
      // The lines of other sources are not missing.
      const whole = only ? frames : withGaps(frames, seq, until, history.losses());
      return batches(whole, (batch) => batch.filter((frame) => frame.seq <= until));
    },
  };
}

/** Gives false if standard output has closed. */
export async function printAll(printer: Printer, stored: Stored): Promise<boolean> {
  for await (const batch of stored.after(0)) {
    if (!(await printer.print(bytesOf(batch), 'any'))) return false;
  }
  const isOpen = await printer.finish();
  printer.reportMissing();
  return isOpen;
}

/** The last `count` lines that the rules leave, as printed. It reads back only as far as that takes. */
export async function lastLines(printer: Printer, stored: Stored, count: number): Promise<string> {
  if (count === 0) return '';
  const { after, context } = await findStart(printer, stored, count);
  let kept: string[] = [];
  const render = async (frames: Frame[], patience: 'any' | 'none'): Promise<void> => {
    const { lines = [] } = await printer.thread.render(bytesOf(frames), {
      patience,
      after,
      last: count,
    });
    kept = kept.concat(lines).slice(-count);
  };
  await render(context, 'any');
  for await (const batch of stored.after(after)) await render(batch, 'any');
  await render([], 'none');
  return kept.join('');
}

/**
 * Goes back until enough lines would be printed. A record may begin further back still, so this also
 * gathers each stream's earlier lines, as far as a silence or the length of the longest record.
 */
async function findStart(
  printer: Printer,
  stored: Stored,
  count: number,
): Promise<{ after: number; context: Frame[] }> {
  /** For each stream, when its oldest line so far was written, and how many more it may need. */
  const streams = new Map<string, { time: number; room: number }>();
  const isNeeded = (header: ChunkHeader, key = streamKey(header)): boolean => {
    const { time = Infinity, room = 0 } = streams.get(key) ?? {};
    return room > 0 && time - header.time < SILENCE_MS;
  };
  const context: Frame[] = [];
  const linesIn = async (batch: Frame[]): Promise<number> => {
    const options = { patience: 'none', last: count, isApart: true } as const;
    return (await printer.thread.render(bytesOf(batch), options)).lines?.length ?? 0;
  };
  let [after, found] = [0, 0];
  let newer: Frame[] = [];
  for await (const batch of stored.newestFirst()) {
    const isContext = found >= count;
    for (const frame of batch.toReversed()) {
      const header = headerOf(frame);
      if (!header || header.stream === 'event') continue;
      const key = streamKey(header);
      if (isContext && ![...streams.keys()].some((each) => isNeeded(header, each)))
        return { after, context };
      if (isContext && !isNeeded(header)) continue;
      const room = isContext ? (streams.get(key)?.room ?? 0) - header.count : 2 * MAX_RECORD_LINES;
      streams.set(key, { time: header.time, room });
      if (isContext) context.unshift(frame);
    }
    if (isContext) continue;
    const lines = await linesIn(batch);
    // A request may span two batches, so one is counted after the rules have read the one before it.
    found += printer.hidesRequests ? await linesIn(newer) : lines;
    newer = batch;
    after = (batch[0]?.seq ?? 1) - 1;
  }
  return { after, context };
}
