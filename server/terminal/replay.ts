import { bytesOf, takeBatch, type Frame } from '../feed/frame.ts';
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
  const frames = history.after(0, only);
  let found = 0;
  for (;;) {
    const batch = takeBatch(frames).filter(({ seq }) => seq <= until);
    if (batch.length === 0) break;
    found += batch.reduce((total, { count }) => total + count, 0);
    if (!(await printer.print(bytesOf(batch)))) return false;
  }
  if (!only && found < until) printer.reportMissing(until - found);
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
