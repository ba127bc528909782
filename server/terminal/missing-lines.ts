import { formatCount } from '../../shared/wording/format.ts';
import type { Gap, GapCause } from '../../shared/protocol.ts';
import { warn } from './output.ts';

const EXPLANATIONS: Record<GapCause | 'unknown', string> = {
  evicted: 'history { max_size } sets how much it keeps.',
  deleted: 'Its files were deleted.',
  unwritten: 'It could not be written at the time.',
  unknown: 'Some of its files are missing or damaged.',
};

/** Adds up the lines that a reader has found to be gone from the history, by cause. */
export class MissingLines {
  private readonly counts = new Map<GapCause | 'unknown', number>();

  add(gaps: Gap[]): void {
    for (const { count, cause = 'unknown' } of gaps)
      this.counts.set(cause, (this.counts.get(cause) ?? 0) + count);
  }

  /** Says how many have been added since it last did, and why they are gone. */
  report(): void {
    for (const [cause, count] of this.counts) {
      const lines = count === 1 ? '1 line is' : `${formatCount(count)} lines are`;
      warn(`${lines} no longer in the history. ${EXPLANATIONS[cause]}`);
    }
    this.counts.clear();
  }
}
