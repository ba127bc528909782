import { join } from 'node:path';
import * as z from 'zod/mini';
import type { Feed } from '../../feed/feed.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import { readJsonFile, writeJsonFile } from '../../runtime/json-file.ts';

const Stored = z.object({ history: z.string(), positions: z.record(z.string(), z.number()) });

/** `exports.json`: how far each export has got, so that the next run goes on from there. */
export class Positions {
  private readonly file: string;
  private readonly positions: Map<string, number>;

  constructor(
    folder: string,
    private readonly feed: Feed,
    private readonly disk: DiskTrouble,
  ) {
    this.file = join(folder, 'exports.json');
    const stored = readJsonFile(this.file, Stored);
    this.positions = new Map(
      stored?.history === feed.position.id ? Object.entries(stored.positions) : [],
    );
  }

  /** The last line that an export has dealt with. A new export begins at the start of this run. */
  get(key: string): number {
    const { runStart, lastSeq } = this.feed.position;
    const position = Math.min(this.positions.get(key) ?? runStart, lastSeq);
    this.set(key, position);
    return position;
  }

  set(key: string, position: number): void {
    if (this.positions.get(key) === position) return;
    this.positions.set(key, position);
    const stored = {
      history: this.feed.position.id,
      positions: Object.fromEntries(this.positions),
    };
    this.disk.tolerate(() => writeJsonFile(this.file, stored));
  }
}
