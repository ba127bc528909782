import { bytesOf, takeBatch, withGaps, type Frame } from '../feed/frame.ts';
import type { HistoryReader } from '../feed/history/reader.ts';
import { writeOut } from './output.ts';
import type { Printer } from './printer.ts';

/** Prints the history up to a sequence number. Gives false if standard output has closed. */
export async function printAll(
  printer: Printer,
  history: HistoryReader,
  until: number,
  only: string[] | undefined,
): Promise<boolean> {
  const stored = history.after(0, only);
  // The lines of other sources are not missing.
  const frames = only ? stored : withGaps(stored, 0, until, history.losses());
  for (;;) {
    const batch = takeBatch(frames).filter(({ seq }) => seq <= until);
    if (batch.length === 0) break;
    if (!(await printer.print(bytesOf(batch)))) return false;
  }
  printer.reportMissing();
  return true;
}

/** Prints the last `count` lines that the rules leave, reading back only as far as that takes. */
export async function printLast(
  printer: Printer,
  newestFirst: Iterator<Frame>,
  count: number,
): Promise<boolean> {
  const outputs: Uint8Array[] = [];
  for (let wanted = count; wanted > 0;) {
    const batch = takeBatch(newestFirst).reverse();
    if (batch.length === 0) break;
    const { output, lines } = await printer.thread.render(bytesOf(batch), wanted);
    outputs.unshift(Buffer.from(output));
    wanted -= lines;
  }
  return writeOut(Buffer.concat(outputs));
}
