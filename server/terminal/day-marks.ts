import { formatDay, isSameDay } from '../../shared/log/clock.ts';
import { RESET } from '../../shared/log/style.ts';
import type { Appearance } from './line-format.ts';

/** A line has only the time of day, so the date is printed between two lines of different days. */
export class DayMarks {
  /** `last` is when the line before was written, if there is one. */
  constructor(
    private readonly appearance: Pick<Appearance, 'format' | 'color' | 'pretty'>,
    public last?: number,
  ) {}

  /** What to print before a line. For a person, an old log also begins with its date. */
  before(time: number): string {
    const { format, color, pretty } = this.appearance;
    const last = this.last ?? (pretty ? Date.now() : time);
    this.last = time;
    if (format !== 'log' || last === time || isSameDay(last, time)) return '';
    const mark = `── ${formatDay(time)} ──`;
    return color ? `\x1b[1m${mark}${RESET}\n` : `${mark}\n`;
  }
}
