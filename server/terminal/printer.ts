import type { Cursor } from '../feed/cursor.ts';
import { warn, writeOut } from './output.ts';
import { RenderThread } from './render-thread.ts';
import type { Lens } from './renderer.ts';

/** A reader of the feed that writes to standard output. */
export class Printer {
  readonly thread: RenderThread;

  constructor(lens: Lens) {
    this.thread = new RenderThread(lens, ({ rule, message }) =>
      warn(`${rule} failed, and left the line as it was. ${message}`),
    );
  }

  /** Prints whole events. Gives false once standard output is closed. */
  async print(events: Uint8Array): Promise<boolean> {
    const { output, missing } = await this.thread.render(events);
    if (missing > 0) this.reportMissing(missing);
    return writeOut(output);
  }

  reportMissing(count: number): void {
    const lines = count === 1 ? '1 line is' : `${count.toLocaleString('en')} lines are`;
    warn(`${lines} no longer in the history. history { max_size } sets how much it keeps.`);
  }

  /** Prints until the feed ends, or with false, until standard output closes. */
  async follow(cursor: Cursor): Promise<boolean> {
    for (let events; (events = await cursor.next());) {
      if (!(await this.print(events))) return false;
    }
    return true;
  }
}
