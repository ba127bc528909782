import { join } from 'node:path';
import * as z from 'zod/mini';
import { GAP_CAUSES, type GapCause } from '../../../shared/protocol.ts';
import { readJsonFile, writeJsonFile } from '../../runtime/json-file.ts';

const Stored = z.partialRecord(
  z.enum(GAP_CAUSES),
  z.object({ first: z.number(), last: z.number() }),
);

/** Why a history lacks lines: for each cause, the first and the last line that it may have taken. */
export class Losses {
  private readonly file: string;
  private readonly ranges: z.infer<typeof Stored>;
  private isSaved = true;

  constructor(directory: string) {
    this.file = join(directory, 'losses.json');
    this.ranges = readJsonFile(this.file, Stored) ?? {};
  }

  add(cause: GapCause, first: number, last: number): void {
    const known = this.ranges[cause] ?? { first, last };
    this.ranges[cause] = { first: Math.min(first, known.first), last: Math.max(last, known.last) };
    this.isSaved = false;
  }

  /** Why a line is missing. Nothing, if it was none of Jaffle's doing and Jaffle did not see it happen. */
  causeAt(seq: number): GapCause | undefined {
    return GAP_CAUSES.find((cause) => {
      const range = this.ranges[cause];
      return range && range.first <= seq && seq <= range.last;
    });
  }

  save(): void {
    if (!this.isSaved) writeJsonFile(this.file, this.ranges);
    this.isSaved = true;
  }
}
